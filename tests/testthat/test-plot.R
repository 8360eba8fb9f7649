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
    aspect = graphics::xinch(1, FALSE) / graphics::yinch(1, FALSE)
  )
}

count_of <- function(calls, name) sum(names(calls) == paste0("C_", name))

model <- cov_exponential(3, anisotropy = anisotropy(30, 0.5))

test_that("a field is an image at true aspect", {
  calls <- drawing(plot(rfield(1, model, field_grid(c(30, 10), c(1, 2)))))
  expect_equal(attr(calls, "aspect"), 1)
  expect_equal(count_of(calls, "plot_new"), 1)
})

calls_to <- function(calls, name) {
  unname(calls[names(calls) == paste0("C_", name)])
}

texts <- function(calls) unlist(lapply(calls_to(calls, "text"), `[[`, 3))

colour_bars <- function(calls) {
  Filter(function(call) length(call[[3]]) == 128, calls_to(calls, "rect"))
}

test_that("several fields and slices get a map each, and one titled bar", {
  z <- rfield(4, model, square(8))
  calls <- drawing(plot(z, zlab = "zinc"))
  expect_equal(count_of(calls, "raster"), 4)
  expect_length(colour_bars(calls), 1)
  expect_equal(sum(texts(calls) == "zinc"), 1)
  cube <- rfield(2, model, field_grid(6:4))
  expect_equal(count_of(drawing(plot(cube)), "raster"), 6)
  expect_equal(
    count_of(drawing(plot(cube, which = 2, slices = 1:2)), "raster"), 2
  )
  expect_refused(plot(z, which = 5), "argument", "`which`")
})

# The left, right, bottom and top of each map, in inches from the plot's corner.
map_boxes <- function(z) {
  calls <- drawing(plot(z))
  page <- c(7, 5) - 0.4 * 0.8 * 0.2
  t(vapply(calls_to(calls, "plot_window"), function(call) {
    edges <- c(-0.5, nrow(z) - 0.5, -0.5, ncol(z) - 0.5)
    limits <- rbind(call[[2]], call[[3]])[c(1, 1, 2, 2), ]
    (edges - limits[, 1]) / (limits[, 2] - limits[, 1]) * page[c(1, 1, 2, 2)]
  }, numeric(4)))
}

test_that("maps fill the page, and a short row is centred", {
  for (count in 2:9) {
    boxes <- map_boxes(rfield(count, model, square(8)))
    expect_gte(min(boxes), 0)
    used <- c(diff(range(boxes[, 1:2])) / 7, diff(range(boxes[, 3:4])) / 5)
    expect_gt(max(used), 0.75)
    rows <- split(boxes[, 1] + boxes[, 2], round(boxes[, 3], 6))
    expect_lt(diff(range(vapply(rows, mean, 0))), 1e-6)
  }
})

test_that("the labels of neighbouring maps do not meet", {
  z <- rfield(2, model, field_grid(c(50, 50), extent = 1))
  last_label <- function(...) {
    rev(calls_to(drawing(plot(...)), "axis")[[1]][[4]])[1]
  }
  expect_equal(c(last_label(z), last_label(z, which = 1)), c("", "1.0"))
})

test_that("maps take the arguments of plot()", {
  z <- rfield(1, model, square(8))
  calls <- expect_silent(drawing(plot(z, axes = FALSE, ann = FALSE, asp = 1)))
  expect_equal(count_of(calls, "axis"), 0)
  expect_false("x coordinate" %in% texts(calls))
  calls <- expect_silent(drawing(plot(
    z, main = quote(mu^2), col.main = "blue", las = 1, sub = "below"
  )))
  expect_true(all(c("blue", "below") %in% rapply(calls, c, "character")))
  downward <- drawing(plot(z, ylim = c(7.5, -0.5)))
  expect_equal(attr(downward, "aspect"), -1)
  expect_gt(diff(calls_to(downward, "plot_window")[[1]][[2]]), 0)
  expect_refused(drawing(plot(z, xlim = c(1, 1))), "argument", "`xlim`")
})

test_that("every other plot draws its panels", {
  line <- field_grid(20)
  sampler <- field_sampler(model, square(8))
  optimal <- circulant_embedding(model, square(8), method_optimal(18))
  panels <- function(x, ...) count_of(drawing(plot(x, ...)), "plot_new")
  expect_equal(panels(rfield(3, cov_gaussian(), line), xlab = "time"), 1)
  points <- drawing(plot(rfield(2, model, cbind(1:5, c(2, 7, 1, 8, 3)))))
  expect_equal(count_of(points, "plotXY"), 2)
  expect_equal(panels(rfield(1, model, square(1))), 1)
  expect_equal(panels(model + cov_nugget(1)), 1)
  expect_equal(panels(variogram_fbm(0.3), to = 5), 1)
  expect_equal(panels(sampler), 1)
  expect_equal(panels(optimal, c("covariance", "eigenvalues", "trace")), 3)
  expect_equal(
    panels(circulant_embedding(cov_gaussian(9), line, method_standard(40))), 2
  )
  expect_length(colour_bars(drawing(plot(field_summary(sampler, 5, 0:1)))), 4)
  expect_equal(panels(empirical_variogram(simulate(sampler)), model), 1)
})

test_that("a model's legend lists only the curves that can be seen", {
  calls <- drawing(plot(model))
  expect_equal(texts(calls), c("azimuth 30", "azimuth 75, 165", "azimuth 120"))
  expect_null(texts(drawing(plot(cov_gaussian(1, 1, anisotropy(30, 1))))))
})

palette <- colour_bars(drawing(image(model)))[[1]]$col

test_that("the colours grow lighter by even steps, with no false contour", {
  rgb <- t(grDevices::col2rgb(palette)) / 255
  lab <- grDevices::convertColor(rgb, "sRGB", "Lab")[seq(1, 128, 4), ]
  expect_gt(min(diff(lab[, 1])), 0)
  steps <- sqrt(rowSums(diff(lab)^2))
  expect_lt(max(abs(diff(log(steps)))), log(1.5))
})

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
  bar <- colour_bars(calls)[[1]]
  expect_equal(bar$col, palette)
  labels <- Find(function(call) length(call[[3]]) > 1, calls_to(calls, "text"))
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
  expect_equal(
    rev(marks(calls, "p"))[[1]][1:2], list(x = v$distance, y = v$gamma)
  )
  curve <- marks(calls, "l")[[1]]
  expect_equal(curve$y, 1 - exp(-curve$x / 3))
})

red_cells <- function(calls) {
  colours <- as.matrix(rev(calls_to(calls, "raster"))[[1]][[2]])
  t(matrix(colours %in% "red", nrow(colours))[rev(seq_len(nrow(colours))), ])
}

test_that("an embedding shows lag 0 in the corner, frequency 0 in the middle", {
  long <- cov_exponential(30, anisotropy = anisotropy(30, 0.5))
  e <- circulant_embedding(long, field_grid(5:4), method_standard(c(9, 8)))
  calls <- drawing(plot(e))
  expect_shades(images(calls)[[1]]$shade, as.array(e))
  centred <- Re(fft(as.array(e)))[-4:4 %% 9 + 1, -4:3 %% 8 + 1]
  expect_shades(images(calls)[[2]]$shade, log10(abs(centred)))
  expect_equal(red_cells(calls), centred < 0)
})

test_that("red covers the share of the eigenvalues that is negative", {
  tilted <- cov_exponential(100, anisotropy = anisotropy(metric = w1))
  e <- circulant_embedding(tilted, square(100), method_standard(240))
  negative <- eigenvalues(e)[-120:119 %% 240 + 1, -120:119 %% 240 + 1] < 0
  calls <- drawing(plot(e, "eigenvalues"))
  red <- red_cells(calls)
  expect_lt(abs(mean(red) - mean(negative)), 0.01)
  expect_lt(abs(mean(red[1:30, 1:30]) - mean(negative[1:60, 1:60])), 0.03)
  title <- paste0(round(100 * mean(negative)), "% negative, in red")
  expect_true(title %in% texts(calls))
})

test_that("a conditional sampler's plot has each datum in its own panel", {
  data <- data.frame(x = c(1, 4.5, 6), y = c(2, 3, 7), time = c(2, 1, 2))
  data$v <- c(-1, 0, 1)
  rings <- function(where, ..., own = model) {
    columns <- c("x", "y", if (nargs() > 1) "time", "v")
    given <- condition_on(field_sampler(own, where, ...), data[columns], "v")
    lapply(marks(drawing(plot(given)), "p"), function(dots) sort(dots$x))
  }
  expect_equal(rings(square(8)), list(data$x))
  expect_equal(rings(cbind(1:2, 4:3)), list(1:2, data$x))
  expect_equal(
    rings(square(8), times = 1:2, own = cov_gneiting()), list(4.5, c(1, 6))
  )
  line <- condition_on(field_sampler(cov_gaussian(), field_grid(9)), 2.5, 7)
  expect_equal(marks(drawing(plot(line)), "p")[[1]][1:2], list(x = 2.5, y = 7))
})

test_that("kriging and quantile maps have titles, and one scale for a kind", {
  given <- condition_on(field_sampler(model, square(8)), c(1, 2), 3)
  kriged <- predict(given, variance = TRUE)
  calls <- drawing(plot(kriged))
  expect_shades(images(calls)[[2]]$shade, kriged$variance[, , 1])
  expect_true(all(c("mean", "variance") %in% texts(calls)))
  maps <- field_summary(given, 20, probs = c(0.1, 0.9), seed = 1)
  calls <- drawing(plot(maps))
  expect_shades(
    images(calls)[[3]]$shade, maps$quantile[, , 1], range(maps$quantile)
  )
  expect_true("90% quantile" %in% texts(calls))
})

test_that("a plot says what it leaves out", {
  z <- rfield(2, cov_gneiting(), square(4), times = 1:12)
  expect_message(drawing(plot(z, which = 1)), "9 of 12 times")
  expect_message(drawing(plot(z, components = 1:9)), "1 of 2 fields")
  expect_silent(drawing(plot(z, which = 2, components = 3)))
})

test_that("image(), contour() and persp() take a field at its coordinates", {
  z <- rfield(1, model, field_grid(c(7, 4), c(2, 3), c(10, 50)))
  lines <- calls_to(drawing(contour(z)), "contour")[[1]]
  expect_equal(
    unname(lines[2:4]), list(seq(10, 22, 2), seq(50, 59, 3), z[, , 1])
  )
  expect_equal(calls_to(drawing(image(z)), "image")[[1]][[2]], seq(9, 23, 2))
  expect_equal(count_of(drawing(persp(z, theta = 0)), "persp"), 1)
  expect_message(drawing(image(rfield(2, model, square(3)))), "first of 2")
})

test_that("the variogram of several fields lies in their band", {
  v <- empirical_variogram(rfield(20, model, square(12), seed = 1))
  band <- calls_to(drawing(plot(v[-1, ])), "polygon")[[1]]
  expect_equal(band[[2]], c(v$distance[-1], rev(v$distance[-1])))
  count <- nrow(v) - 1
  expect_true(all(band[[3]][1:count] < v$gamma[-1]))
  expect_true(all(rev(band[[3]])[1:count] > v$gamma[-1]))
})

test_that("a model's image has each lag in its place", {
  shown <- images(drawing(image(model, to = 6)))[[1]]
  lags <- expand.grid(x = -150:150 / 25, y = -150:150 / 25)
  along <- lags$x * sinpi(1 / 6) + lags$y * cospi(1 / 6)
  across <- lags$x * cospi(1 / 6) - lags$y * sinpi(1 / 6)
  expect_shades(shown$shade, exp(-sqrt(along^2 + (across / 0.5)^2) / 3))
  expect_equal(shown$edges, c(-6.02, -6.02, 6.02, 6.02))
  expect_refused(image(cov_gneiting()), "argument", "one variable")
})

test_that("curves take a logarithmic axis, a line type and a width", {
  decaying <- cov_exponential(1, anisotropy = anisotropy(30, 0.5))
  calls <- expect_no_warning(
    drawing(plot(decaying, to = 4, log = "y", lty = 2, lwd = 3))
  )
  window <- calls_to(calls, "plot_window")[[1]]
  expect_equal(window[[3]][1], exp(-8))
  curves <- Filter(function(call) call[[3]] == "l", calls_to(calls, "plotXY"))
  expect_length(curves, 3)
  styles <- lapply(curves, function(call) c(call[[5]], call[[9]]))
  expect_equal(unique(styles), list(c(2, 3)))
  expect_no_warning(drawing(plot(cov_spherical(1), log = "xy")))
  gamma <- empirical_variogram(rfield(1, model, square(16)))
  expect_no_warning(drawing(plot(gamma, model, log = "xy")))
  dots <- calls_to(drawing(plot(gamma, pch = 2, col = "red")), "plotXY")[[2]]
  expect_equal(c(unique(dots[[4]]), unique(dots[[6]])), c(2, "red"))
  expect_refused(drawing(plot(model, log = TRUE)), "argument", "`log`")
})
