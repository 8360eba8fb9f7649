# The drawing calls that some code makes, by name, with their arguments.
drawing <- function(code) {
  grDevices::pdf(NULL, 7, 5)
  on.exit(grDevices::dev.off())
  grDevices::dev.control("enable")
  before <- graphics::par("mfrow", "mar", "mgp")
  force(code)
  testthat::expect_equal(graphics::par("mfrow", "mar", "mgp"), before)
  calls <- lapply(
    grDevices::recordPlot()[[1]], function(item) as.list(item[[2]])
  )
  structure(
    stats::setNames(
      calls, vapply(calls, function(call) toString(call[[1]]$name), "")
    ),
    aspect = graphics::xinch() / graphics::yinch()
  )
}

count_of <- function(calls, name) sum(names(calls) == paste0("C_", name))

model <- cov_exponential(3, anisotropy = anisotropy(30, 0.5))

test_that("a field is an image at true aspect", {
  calls <- drawing(plot(rfield(1, model, field_grid(c(30, 10), c(1, 2)))))
  expect_equal(attr(calls, "aspect"), 1)
  expect_equal(count_of(calls, "plot_new"), 1)
})

test_that("several fields and slices get a panel each, on one scale", {
  z <- rfield(4, model, square(8))
  calls <- drawing(plot(z))
  expect_equal(count_of(calls, "plot_new"), 4)
  expect_length(unique(lapply(calls[names(calls) == "C_text"], `[[`, 3)), 1)
  cube <- rfield(2, model, field_grid(6:4))
  expect_equal(count_of(drawing(plot(cube)), "plot_new"), 6)
  expect_equal(
    count_of(drawing(plot(cube, which = 2, slices = 1:2)), "plot_new"), 2
  )
  expect_refused(plot(z, which = 5), "argument", "`which`")
})

test_that("every other plot draws its panels", {
  line <- field_grid(20)
  sampler <- field_sampler(model, square(8))
  optimal <- circulant_embedding(model, square(8), method_optimal(18))
  panels <- function(x, ...) count_of(drawing(plot(x, ...)), "plot_new")
  expect_equal(panels(rfield(3, cov_gaussian(), line), xlab = "time"), 1)
  expect_equal(panels(rfield(2, model, cbind(1:5, c(2, 7, 1, 8, 3)))), 2)
  expect_equal(panels(rfield(1, model, square(1))), 1)
  expect_equal(panels(model + cov_nugget(1)), 1)
  expect_equal(panels(variogram_fbm(0.3), to = 5), 1)
  expect_equal(panels(sampler), 1)
  expect_equal(panels(optimal, c("covariance", "eigenvalues", "trace")), 3)
  expect_equal(
    panels(circulant_embedding(cov_gaussian(9), line, method_standard(40))), 2
  )
  expect_equal(panels(field_summary(sampler, 5, 0:1)), 4)
  expect_equal(panels(empirical_variogram(simulate(sampler)), model), 1)
})

calls_to <- function(calls, name) {
  unname(calls[names(calls) == paste0("C_", name)])
}

palette <- grDevices::hcl.colors(128)

# Each image's `edges`, and its `shade` from 0 to 1 with x along the rows and y
# upwards.
images <- function(calls) {
  lapply(calls_to(calls, "raster"), function(call) {
    colours <- as.matrix(call[[2]])
    shade <- (match(colours, palette) - 0.5) / 128
    list(
      shade = t(matrix(shade, nrow(colours))[rev(seq_len(nrow(colours))), ]),
      edges = unname(unlist(call[3:6]))
    )
  })
}

expect_shades <- function(shade, values, limits = range(values, na.rm = TRUE)) {
  testthat::expect_equal(which(is.na(shade)), which(is.na(values)))
  wanted <- (values - limits[1]) / diff(limits)
  testthat::expect_lt(max(abs(shade - wanted), na.rm = TRUE), 0.51 / 128)
}

# The x and y of the points ("p") or lines ("l") that are drawn.
marks <- function(calls, type) {
  found <- Filter(function(call) call[[3]] == type, calls_to(calls, "plotXY"))
  lapply(found, function(call) c(call[[2]][c("x", "y")], list(col = call[[6]])))
}

test_that("each cell is drawn in its place, in the colour of its value", {
  set.seed(1)
  grid <- field_grid(c(7, 4), c(2, 3), c(10, 50), mask = 1:28 != 9)
  z <- rfield(2, model, grid)
  calls <- drawing(plot(z))
  for (i in 1:2) {
    expect_shades(images(calls)[[i]]$shade, z[, , i], range(z, na.rm = TRUE))
    expect_equal(images(calls)[[i]]$edges, c(9, 48.5, 23, 60.5))
  }
  for (window in calls_to(calls, "plot_window")) {
    expect_gt(min(diff(window[[2]]), diff(window[[3]])), 0)
  }
  clamped <- images(drawing(plot(z, which = 2, zlim = c(0, 1))))[[1]]
  expect_shades(clamped$shade, pmin(pmax(z[, , 2], 0), 1), 0:1)
  cube <- rfield(2, model, field_grid(6:4))
  slice <- images(drawing(plot(cube, which = 2, slices = 3)))[[1]]
  expect_shades(slice$shade, cube[, , 3, 2], range(cube[, , , 2]))
})

test_that("the colour bar's labels stand beside their colours", {
  calls <- drawing(plot(position_field(field_grid(3:2)), zlim = c(0, 2000)))
  bar <- Find(function(call) length(call[[3]]) == 128, calls_to(calls, "rect"))
  expect_equal(bar$col, palette)
  labels <- calls_to(calls, "text")[[1]]
  height <- (labels[[2]]$y - bar[[3]][1]) / (bar[[5]] - bar[[3]][1])
  expect_equal(2000 * height, as.numeric(labels[[3]]))
})

test_that("points and curves are drawn at their coordinates", {
  set.seed(1)
  points <- cbind(1:5, c(2, 7, 1, 8, 3))
  z <- rfield(1, model, points)
  dots <- marks(drawing(plot(z)), "p")[[1]]
  expect_equal(unname(cbind(dots$x, dots$y)[order(dots$x), ]), points)
  expect_shades((match(dots$col, palette) - 0.5) / 128, z[dots$x])

  z <- rfield(2, cov_gaussian(), c(3, 1, 2))
  curve <- marks(drawing(plot(z)), "l")[[2]]
  expect_equal(curve[1:2], list(x = 1:3, y = z[c(2, 3, 1), 2]))
  curve <- marks(drawing(plot(cov_exponential(2, 3))), "l")[[1]]
  expect_equal(curve$y, 3 * exp(-curve$x / 2))

  v <- empirical_variogram(rfield(1, model, square(12)), azimuth = 30)
  calls <- drawing(plot(v, model))
  expect_equal(marks(calls, "p")[[1]][1:2], list(x = v$distance, y = v$gamma))
  curve <- marks(calls, "l")[[1]]
  expect_equal(curve$y, 1 - exp(-curve$x / 3))
})

test_that("an embedding shows lag 0 in the corner, frequency 0 in the middle", {
  long <- cov_exponential(30, anisotropy = anisotropy(30, 0.5))
  e <- circulant_embedding(long, field_grid(5:4), method_standard(c(9, 8)))
  calls <- drawing(plot(e))
  expect_shades(images(calls)[[1]]$shade, as.array(e))
  centred <- Re(fft(as.array(e)))[-4:4 %% 9 + 1, -4:3 %% 8 + 1]
  expect_shades(images(calls)[[2]]$shade, log10(abs(centred)))
  red <- marks(calls, "p")[[1]]
  expect_equal(which(centred < 0), red$x + 5 + 9 * (red$y + 4))
})
