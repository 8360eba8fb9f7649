nonsense <- list(
  NULL, NA, NA_real_, NA_character_, NaN, Inf, -Inf, 0, -1, 0.5, 2L, 1e-300,
  1e-59,
  1e9, 1e59, 1e300, "", "a", TRUE, 1i, as.raw(1), numeric(), character(),
  c(1, NA),
  c(3, 2), 1:7, matrix(0.5, 2, 2), matrix(0, 0, 2), matrix("a", 2, 2),
  array(1, c(2, 2, 2)), list(), list(1, "a"), list(x = numeric(), y = 1),
  factor("a"),
  data.frame(), data.frame(x = "a", y = 1), Sys.Date(), sum, function(...) NA,
  quote(x), y ~ x, emptyenv(), cov_nugget(0), variogram_fbm(0.5), field_grid(1)
)

# "" if a call ends as it should: in a result with no NaN, or a classed error.
misbehaviour <- function(f, arguments) {
  on.exit(setTimeLimit())
  setTimeLimit(elapsed = 120, transient = TRUE)
  tryCatch(
    {
      result <- without_guesses(do.call(f, arguments, quote = TRUE))
      if (inherits(result, "field_sampler")) {
        result <- simulate(result)
      }
      bad <- is.numeric(result) && any(is.nan(result) | is.infinite(result))
      if (bad) "not finite" else ""
    },
    circembed_error = function(e) {
      if (grepl("time limit", e$message)) "hangs" else ""
    },
    error = conditionMessage,
    warning = conditionMessage
  )
}

valid_calls <- function() {
  model <- cov_exponential(2)
  grid <- field_grid(c(6, 5))
  sampler <- field_sampler(model, grid, "standard")
  z <- simulate(sampler, 2)
  wells <- list(
    model = model, coords = cbind(1:30, 30:1 %% 4), values = sin(1:30)
  )
  rm <- list(model = RMexp(), x = 1:3)
  list(
    fit_cov_model = wells, cross_validate = wells,
    RFcov = rm, RFcovmatrix = rm, RFvariogram = rm, RFsimulate = rm,
    RFoptions = list(), RMangle = list(angle = 1, ratio = 2),
    RMbessel = list(nu = 1), RMcauchy = list(gamma = 1), RMexp = list(),
    RMbiwm = list(
      nudiag = 1:2, nured12 = 1, cdiag = c(1, 1), rhored = 0.5, s = c(1, 1, 1)
    ),
    RMfbm = list(alpha = 1), RMgauss = list(), RMgneiting = list(),
    RMgencauchy = list(alpha = 1, beta = 1), RMmatern = list(nu = 1),
    RMmult = list(RMexp(), RMgauss()), RMplus = list(RMexp(), RMgauss()),
    RMnsst = list(phi = RMexp(), psi = RMexp(), delta = 2), RMnugget = list(),
    RMparswm = list(nudiag = 1:2), RMspheric = list(),
    RMstable = list(alpha = 1), RMtrend = list(mean = 1),
    RMwhittle = list(nu = 1), RPcirculant = list(phi = RMexp()),
    RPcutoff = list(phi = RMexp()), RPdirect = list(phi = RMexp()),
    RPgauss = list(phi = RMexp()), RPintrinsic = list(phi = RMfbm(1)),
    RPtbm = list(phi = RMexp()),
    anisotropy = list(), as_cov_model = list(x = model),
    as_field_grid = list(x = grid),
    as_spatraster = list(x = z),
    circulant_embedding = list(model = model, grid = grid),
    condition_on = list(
      sampler = sampler, coords = cbind(1:2, 1.5), values = 1:2
    ),
    cov_bessel = list(nu = 1), cov_cauchy = list(alpha = 1, beta = 1),
    cov_exponential = list(), cov_fgn = list(hurst = 0.3),
    cov_function = list(f = function(t) exp(-t)), cov_gaussian = list(),
    cov_matern = list(nu = 1), cov_nugget = list(),
    cov_powered_exponential = list(alpha = 1), cov_separable = list(a = model),
    cov_spherical = list(), cov_wendland = list(k = 1),
    covariance = list(model = model, h = 1),
    covariance_error = list(sampler = sampler),
    eigenvalues = list(x = circulant_embedding(model, grid)),
    embedding_efficiency = list(model = model, torus = 9),
    empirical_variogram = list(x = z),
    field_apply = list(sampler = sampler, nsim = 2, FUN = max),
    field_grid = list(dim = 3:2),
    field_sampler = list(model = model, where = grid),
    field_summary = list(sampler = sampler, nsim = 2),
    is_exact = list(sampler = sampler),
    method_auto = list(), method_bands = list(n = 5), method_cholesky = list(),
    method_cutoff = list(), method_eigen = list(), method_intrinsic = list(),
    method_optimal = list(), method_split = list(), method_standard = list(),
    method_neighbours = list(nodes = 50), normal_score = list(values = 1:2),
    method_multilevel = list(), method_block = list(),
    cov_coregionalised = list(models = list(model), sills = list(diag(2))),
    cov_multi_matern = list(nu = 1:2, correlation = 0.5), cov_gneiting = list(),
    cov_space_time = list(space = model, time = model),
    method_window = list(), noise_length = list(sampler = sampler),
    rfield = list(n = 1, model = model, where = grid),
    rlgcp = list(n = 1, sampler = sampler),
    semivariogram = list(model = model, h = 1),
    simulate_cluster = list(sampler = sampler),
    variogram_fbm = list(hurst = 0.3),
    window_weights = list(dim = 3:2, torus = 9),
    simulate = list(object = sampler),
    predict = list(object = condition_on(sampler, cbind(1, 1), 1))
  )
}

# Models, grids and methods that are accepted must also be fit for use.
put_to_use <- function(name) {
  function(...) {
    made <- get(name)(...)
    switch(class(made)[1],
      cov_model = field_sampler(
        made, field_grid(rep(4, summary(made)$dimensions[1])),
        times = if (name %in% c("cov_gneiting", "cov_space_time")) 1:2
      ),
      anisotropy = field_sampler(
        cov_matern(1, 2, 1, made), field_grid(rep(4, made$dims[1]))
      ),
      RMmodel = RFsimulate(made, 1:3, 1:2, spConform = FALSE),
      field_grid = field_sampler(cov_exponential(), made),
      field_method = field_sampler(
        cov_exponential(), field_grid(c(4, 3)), made
      ),
      made
    )
  }
}

# What goes wrong when each argument of a function is given each nonsense.
misbehaviours_of <- function(name, valid) {
  generic <- name %in% c("simulate", "predict")
  f <- if (generic) getS3method(name, "field_sampler") else get(name)
  arguments <- union(names(valid), names(formals(f)))
  arguments <- setdiff(arguments, c("", "...", if (generic) "object"))
  # A billion fields in constant memory is a fair request, but a long one.
  values <- Filter(function(value) {
    name != "field_summary" || !identical(value, 1e9)
  }, nonsense)
  unlist(lapply(arguments, function(argument) {
    lapply(values, function(value) {
      given <- replace(valid, argument, list(value))
      found <- misbehaviour(put_to_use(name), given)
      if (nzchar(found)) paste(name, argument, deparse(value)[1], found)
    })
  }))
}

test_that("the calls that the nonsense spoils are valid, and print", {
  need("terra", "spatstat.geom")
  calls <- valid_calls()
  for (name in names(calls)) {
    expect_silent(do.call(put_to_use(name), calls[[name]]))
    expect_true(withVisible(do.call(name, calls[[name]]))$visible, label = name)
  }
})

test_that("every argument of every export survives nonsense", {
  set.seed(1)
  calls <- valid_calls()
  expect_setequal(
    c(getNamespaceExports("circembed"), "simulate", "predict"), names(calls)
  )
  problems <- with_options(
    list(circembed.memory = 2e7), Map(misbehaviours_of, names(calls), calls)
  )
  expect_null(unlist(problems))
})

test_that("every method survives extreme models", {
  set.seed(2)
  methods <- c(
    "auto", "standard", "cutoff", "intrinsic", "window", "optimal", "split",
    "cholesky", "eigen", "bands"
  )
  extreme <- function() 10^sample(c(-59, -20, -3, 0, 3, 20, 59), 1)
  problems <- character()
  for (method in rep(methods, 15)) {
    axes <- sample(3, 1)
    model <- extreme() / 10 * random_case(axes, extreme())$model
    grid <- field_grid(sample(5, axes, TRUE), replicate(axes, extreme()))
    found <- with_options(
      list(circembed.memory = 1e7),
      misbehaviour(field_sampler, list(model, grid, method, approximate = TRUE))
    )
    problems <- c(
      problems,
      if (nzchar(found)) paste(method, format(model), format(grid), found)
    )
  }
  expect_equal(problems, character())
})

# The index paths of all that a list holds, at any depth.
paths_in <- function(x) {
  if (is.list(x)) {
    unlist(recursive = FALSE, lapply(seq_along(x), function(i) {
      c(list(i), lapply(paths_in(x[[i]]), function(path) c(i, path)))
    }))
  }
}

damage <- function(value) {
  changes <- sample(nonsense, 4)
  if (is.numeric(value) && length(value) > 0) {
    spoilt <- lapply(
      list(NA, 0L, -1L, 2147483647L, 1e300), replace, x = value,
      list = length(value)
    )
    changes <- c(
      changes, spoilt, list(value[-1], c(value, value[1]), value + 1L)
    )
  }
  c(changes, list(NULL))
}

test_that("a damaged sampler draws a finite field or raises a classed error", {
  set.seed(3)
  problems <- character()
  files <- dir(test_path("fixtures"), "^format", full.names = TRUE)
  for (sampler in do.call(c, lapply(files, function(f) readRDS(f)$samplers))) {
    sampler$attempts <- sampler$model <- NULL
    for (path in paths_in(sampler)) {
      for (value in damage(sampler[[path]])) {
        damaged <- sampler
        damaged[[path]] <- value
        found <- misbehaviour(simulate, list(damaged, 2))
        problems <- c(
          problems,
          if (nzchar(found)) paste(sampler$method, toString(path), found)
        )
      }
    }
  }
  expect_equal(unique(problems), character())
})

test_that("so does nonsense for several variables, time or the sphere", {
  grid <- field_grid(c(4, 3))
  data <- data.frame(x = c(1, 2.5), y = 1, time = 1:2, a = 1:2, b = c(0, NA))
  settings <- list(
    list(model = cov_multi_matern(c(a = 1, b = 2), 1, 1, 0.5), where = grid),
    list(model = cov_gneiting(beta = 0.5), where = grid, times = 1:2),
    list(model = cov_exponential(500), where = grid, geometry = "sphere")
  )
  for (given in settings) {
    sampler <- do.call(field_sampler, given)
    asked <- list(sampler = sampler, coords = data, values = "a")
    calls <- list(
      list(field_sampler, given, c("where", "mean", "times", "mask")),
      list(condition_on, asked, c("coords", "values", "error_variance")),
      list(predict, list(do.call(condition_on, asked)), c("newdata", "times"))
    )
    for (call in calls) {
      for (name in call[[3]]) {
        faults <- vapply(nonsense, function(value) {
          misbehaviour(call[[1]], replace(call[[2]], name, list(value)))
        }, "")
        wrong <- nzchar(faults)
        expect_equal(
          paste(name, nonsense[wrong], faults[wrong], recycle0 = TRUE),
          character()
        )
      }
    }
  }
})

test_that("limits that only keep the arithmetic safe are named only if broken",
  {
  expect_refused(cov_gaussian(-1), "argument", "a positive number, not -1")
  expect_refused(field_grid(2.5), "argument", "numbers of at least 1, not 2.5")
  expect_refused(cov_gaussian(1e-70), "argument", "1e-60")
  expect_refused(cov_gaussian(1e70), "argument", "1e\\+60")
})
