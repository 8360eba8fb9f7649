# The table of the vignette "Coming from other packages", against those of the
# packages that are installed. Most are not in Suggests, so they are named only
# in strings.
conventions <- read.csv2(
  system.file("figures", "conventions.csv", package = "circembed"),
  quote = ""
)
lags <- rbind(c(0.3, 0), c(1, 2), c(-1.5, 0.5))
shared <- list(A = matrix(c(1, 0.5, -0.3, 2), 2), h = lags)

# Code for each package's semivariogram of the model `m` at the lags `h`.
semivariograms <- expression(
  RandomFields = RFvariogram(m, x = h[, 1], y = h[, 2], grid = FALSE),
  fields = 1 - do.call(stationary.cov, c(list(h, cbind(0, 0)), m)),
  gstat = apply(h, 1, function(lag) {
    size <- sqrt(sum(lag^2))
    variogramLine(m, dist_vector = size, dir = c(lag / size, 0))$gamma
  }),
  geoR = {
    if (!is.null(m$aniso.pars)) h <- coords.aniso(h, m$aniso.pars)
    m$aniso.pars <- NULL
    m$cov.pars[1] - do.call(cov.spatial, c(list(sqrt(rowSums(h^2))), m))
  },
  spatstat.random = {
    info <- spatstatClusterModelInfo("LGCP")
    shape <- do.call(info$resolveshape, m[-(2:3)])$covmodel
    m$var - log(info$pcf(
      c(m$var, m$scale), sqrt(rowSums(h^2)),
      model = shape$model, margs = shape$margs
    ))
  }
)

# In a process of its own, since RandomFields can corrupt R's heap.
their_values <- function(package, models) {
  in_new_process(
    {
      library(package, character.only = TRUE)
      lapply(models, function(model) {
        m <- eval(str2lang(model))
        as.vector(eval(code))
      })
    },
    c(shared, package = package, list(
      models = models, code = semivariograms[[package]]
    ))
  )
}

for (rows in split(conventions, conventions$package)) {
  package <- rows$package[1]
  test_that(paste("the conventions of", package), {
    skip_on_cran()
    # Some versions of spatstat take their Matern from RandomFields.
    needed <- c(package, if (package == "spatstat.random") "RandomFields")
    skip_if_not(
      all(needed %in% .packages(all.available = TRUE)), "not installed"
    )
    ours <- lapply(rows$ours, function(model) {
      semivariogram(eval(str2lang(model), shared), lags)
    })
    expect_equal(their_values(package, rows$theirs), ours, tolerance = 1e-6)
  })
}
