# A field that tells where each of its values belongs.
position <- function(x, y) x + 1000 * y
position_field <- function(where, n = 1) {
  rfield(n, cov_nugget(1e-20), where, mean = position)
}

masked_raster <- function() {
  testthat::skip_if_not_installed("terra")
  raster <- terra::rast(
    ncols = 7, nrows = 4, xmin = 100, xmax = 170, ymin = 20, ymax = 40,
    crs = "EPSG:28992", vals = 1
  )
  raster[c(1, 2, 9, 28)] <- NA
  raster
}

# The mean of a sampler, as a field.
centre_of <- function(sampler) {
  simulate(sampler, noise = numeric(noise_length(sampler)))
}

mean_table <- function(where, mean, ...) {
  as.data.frame(centre_of(field_sampler(cov_nugget(), where, mean = mean, ...)))
}

# The value of `code`, which must warn of a guess.
guessed <- function(code, pattern = NULL) {
  testthat::expect_warning(value <- code, pattern, class = "circembed_warning")
  value
}

without_guesses <- function(code) {
  suppressWarnings(code, classes = "circembed_warning")
}

need <- function(...) {
  for (package in c(...)) testthat::skip_if_not_installed(package)
}

# The cells of meuse.grid in a window at its south end, with data in and around.
some_meuse_cells <- function(cells) {
  which(cells$x > 179000 & cells$x < 179900 & cells$y < 330700)
}
