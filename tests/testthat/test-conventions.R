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
  spatstat.random = m$var - log(spatstatClusterModelInfo("LGCP")$pcf(
    c(sigma2 = m$var, alpha = m$scale), sqrt(rowSums(h^2)),
    model = m$model, margs = m[-(1:3)]
  ))
)

# In a process of its own, since RandomFields can corrupt R's heap.
their_values <- function(package, models) {
  files <- tempfile(c("script", "values"))
  on.exit(unlink(files))
  writeLines(con = files[1], deparse(bquote({
    library(.(package), character.only = TRUE)
    saveRDS(file = .(files[2]), lapply(.(models), function(model) {
      values <- .(shared)
      values$m <- eval(str2lang(model), values)
      as.vector(eval(quote(.(semivariograms[[package]])), values))
    }))
  }), control = "all"))
  system2(
    file.path(R.home("bin"), "Rscript"), shQuote(files[1]),
    stdout = FALSE, stderr = FALSE, env = "R_TESTS="
  )
  readRDS(files[2])
}

for (rows in split(conventions, conventions$package)) {
  package <- rows$package[1]
  test_that(paste("the conventions of", package), {
    skip_on_cran()
    # Some versions of spatstat take their Matern from RandomFields.
    needed <- c(package, if (package == "spatstat.random") "RandomFields")
    skip_if_not(all(needed %in% .packages(all.available = TRUE)), "not installed")
    ours <- lapply(rows$ours, function(model) {
      semivariogram(eval(str2lang(model), shared), lags)
    })
    expect_equal(their_values(package, rows$theirs), ours, tolerance = 1e-6)
  })
}
