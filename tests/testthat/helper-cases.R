# Models with formulas that are written here, independently of the package.

lag_length <- function(h, metric = NULL) {
  sqrt(rowSums(h * if (is.null(metric)) h else h %*% metric))
}

matern_formula <- function(t, nu) {
  ifelse(t == 0, 1, 2^(1 - nu) * t^nu * besselK(t, nu) / gamma(nu))
}

correlations <- list(
  exponential = function(t) exp(-t),
  gaussian = function(t) exp(-t^2),
  powered_exponential = function(t, alpha) exp(-t^alpha),
  matern = matern_formula,
  cauchy = function(t, alpha, beta) (1 + t^alpha)^(-beta / alpha),
  spherical = function(t) (t < 1) * (1 - 1.5 * t + 0.5 * t^3),
  wendland = function(t, k) {
    pmax(1 - t, 0)^(2 * k + 2) * switch(k + 1,
      1,
      4 * t + 1,
      (35 * t^2 + 18 * t + 3) / 3,
      32 * t^3 + 25 * t^2 + 8 * t + 1
    )
  },
  bessel = function(t, nu) {
    ifelse(t == 0, 1, gamma(nu + 1) * (2 / t)^nu * besselJ(t, nu))
  }
)

# A model together with its formula.
case <- function(family, ..., scale = 1, variance = 1, metric = NULL) {
  tilt <- if (!is.null(metric)) anisotropy(metric = metric)
  shape <- list(...)
  list(
    model = get(paste0("cov_", family))(
      ..., scale = scale, variance = variance, anisotropy = tilt
    ),
    formula = function(h) {
      t <- lag_length(h, metric) / scale
      variance * do.call(correlations[[family]], c(list(t), shape))
    }
  )
}

nugget_case <- function(variance) {
  list(
    model = cov_nugget(variance),
    formula = function(h) variance * (rowSums(h != 0) == 0)
  )
}

combine_cases <- function(operator, ...) {
  Reduce(function(a, b) {
    list(
      model = operator(a$model, b$model),
      formula = function(h) operator(a$formula(h), b$formula(h))
    )
  }, list(...))
}

log_uniform <- function(low, high, n = 1) {
  exp(stats::runif(n, log(low), log(high)))
}

random_metric <- function(axes, ratio = 0.3) {
  turn <- qr.Q(qr(matrix(stats::rnorm(axes^2), axes)))
  crossprod(turn / c(1, stats::runif(axes - 1, ratio, 1)))
}

random_case <- function(axes, scale, families = names(correlations)) {
  family <- sample(families, 1)
  shape <- switch(family,
    powered_exponential = list(stats::runif(1, 0.2, 2)),
    matern = list(log_uniform(0.1, 6)),
    cauchy = list(stats::runif(1, 0.2, 2), log_uniform(0.1, 4)),
    wendland = list(sample(0:3, 1)),
    bessel = list(stats::runif(1, 0.5, 3))
  )
  metric <- if (axes > 1 && stats::runif(1) < 0.6) random_metric(axes)
  do.call(case, c(
    family, shape,
    list(scale = scale, variance = log_uniform(0.1, 10), metric = metric)
  ))
}

square <- function(n, ...) field_grid(c(n, n), ...)

w1 <- matrix(c(1, 1, 1, 2), 2)
w2 <- matrix(c(1.6388, -1.489, -1.489, 1.3712), 2)

# The examples of Helgason, Kechagias and Pipiras.
figures <- list(
  list(
    model = case("powered_exponential", 0.5, scale = 100, metric = w1)$model,
    grid = square(200), torus = 479
  ),
  list(
    model = case("powered_exponential", 0.5, scale = 100, metric = w2)$model,
    grid = square(100), torus = 359
  ),
  list(model = cov_cauchy(1.3, 0.01, 100), grid = square(200), torus = 479)
)
