# One long table of `x`, `y`, `time` and a value, written as each class.

shuffled <- function(n) sample.int(n)

# The same days, as other people would hold them.
calendars <- list(
  identity,
  function(days) as.POSIXct(format(days), "UTC"),
  function(days) as.POSIXct(format(days), "Australia/Sydney"),
  function(days) as.POSIXct(format(days), "America/Denver"),
  function(days) .POSIXct(86400 * as.numeric(days), "Asia/Kolkata")
)

of <- function(x, unit) units::set_units(x, unit, mode = "standard")

# A layer per time, in any order, and all of one name.
as_stack <- function(long, crs) {
  name <- names(long)[4]
  times <- unique(long$time)
  stack <- terra::rast(lapply(seq_along(times), function(i) {
    layer <- long[long$time == times[i], c(1, 2, 4)]
    terra::rast(sapply(layer, as.numeric), type = "xyz", crs = crs)
  }))
  names(stack) <- rep(name, length(times))
  terra::time(stack) <- times
  terra::units(stack) <- units::deparse_unit(long[[4]])
  stack
}

as_cube <- function(long, crs, order = 1:3) {
  long$time <- match(long$time, times <- unique(long$time))
  cube <- stars::st_as_stars(long, dims = c("x", "y", "time"))
  cube <- aperm(stars::st_set_dimensions(cube, "time", times), order)
  cube[[1]] <- of(cube[[1]], units::deparse_unit(long[[4]]))
  sf::st_set_crs(cube, crs)
}

as_points <- function(long, crs) sf::st_as_sf(long, coords = 1:2, crs = crs)

as_full <- function(long, crs) {
  long <- long[order(long$time, sin(99 * long$x + long$y)), ]
  times <- unique(long$time)
  sites <- as_points(long[long$time == times[1], 1:2], crs)
  spacetime::STFDF(sf::as_Spatial(sites$geometry), times, long[4])
}

# Each takes such a table, whose value has a unit, and a reference system.
forms <- list(
  data.frame = function(long, crs) long[shuffled(4)],
  renamed = function(long, crs) {
    names(long)[1:3] <- c(
      if (crs == "OGC:CRS84") c("lon", "lat") else c("Easting", "Northing"),
      "Date"
    )
    tibble::as_tibble(long[shuffled(4)])
  },
  measured = function(long, crs) {
    flat <- crs != "OGC:CRS84"
    long[1:2] <- lapply(long[1:2], function(x) {
      of(of(x, if (flat) "m" else "degree"), if (flat) "mile" else "rad")
    })
    data.table::as.data.table(long[shuffled(4)])
  },
  sf = as_points,
  sftime = function(long, crs) {
    names(long)[3] <- "sampled"
    sftime::st_as_sftime(as_points(long, crs), time_column_name = "sampled")
  },
  sp = function(long, crs) sf::as_Spatial(as_points(long, crs)),
  STFDF = as_full,
  STSDF = function(long, crs) methods::as(as_full(long, crs), "STSDF"),
  STIDF = function(long, crs) methods::as(as_full(long, crs), "STIDF"),
  terra = as_stack,
  raster = function(long, crs) {
    long[[4]] <- of(long[[4]], "m") # it has no units
    brick <- raster::brick(as_stack(long, crs))
    names(brick) <- rep(names(long)[4], raster::nlayers(brick))
    raster::setZ(brick, unique(long$time))
  },
  stars = as_cube,
  stars_turned = function(long, crs) as_cube(long, crs, shuffled(3)),
  stars_points = function(long, crs) {
    full <- as_full(long, crs)
    along <- list(
      site = sf::st_as_sfc(full@sp), time = stats::time(full@time)
    )
    values <- lapply(full@data, `dim<-`, lengths(along))
    stars::st_as_stars(
      values, dimensions = do.call(stars::st_dimensions, along)
    )
  }
)

# One column of a table in a form, with whatever should not matter changed.
disguised <- function(table, column, form, crs) {
  long <- table[shuffled(nrow(table)), c("x", "y", "time", column)]
  long$time <- sample(calendars, 1)[[1]](long$time)
  long[[4]] <- of(of(long[[4]], "m"), sample(c("m", "km", "ft"), 1))
  long$x <- long$x + (crs == "OGC:CRS84") * sample(c(-360, 360), 1)
  forms[[form]](long, crs)
}
