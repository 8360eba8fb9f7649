# Random calls of RFsimulate(), RFcov() and RFcovmatrix(), for
# randomfields-compare.R.
#
# A piece of a call is a list of `arguments` and of `marks`. A mark names a
# difference from RandomFields that ?RFsimulate lists, and that the piece may
# show.

piece <- function(..., marks = NULL) list(arguments = list(...), marks = marks)
one_of <- function(...) ...elt(sample.int(...length(), 1))
chance <- function(p) stats::runif(1) < p
between <- function(low, high, count = 1) {
  round(stats::runif(count, low, high), 2)
}

# Models ----------------------------------------------------------------------

draw_family <- function(axes) {
  model <- one_of(
    quote(RMexp()), quote(RMgauss()), quote(RMspheric()), quote(RMgneiting()),
    call("RMwhittle", between(0.4, 2)), call("RMcauchy", between(0.5, 2)),
    call("RMmatern", between(0.4, 2), notinvnu = chance(0.5)),
    call("RMstable", between(0.5, 2)), call("RMbessel", between(1, 2)),
    call("RMgencauchy", between(0.5, 2), between(0.5, 2))
  )
  if (chance(0.5)) model[[one_of("var", "v")]] <- between(0.5, 3)
  if (chance(0.7)) model[[one_of("scale", "sc")]] <- between(0.7, 3)
  if (chance(0.25)) model$Aniso <- diag(axes) + between(-0.3, 0.3, axes^2)
  model
}

draw_pair <- function() {
  one_of(
    call("RMparswm", between(0.5, 2, 2)),
    call(
      "RMbiwm", nudiag = between(0.5, 2, 2), nured12 = between(1.1, 1.5),
      s = between(0.7, 2, 3), cdiag = between(1, 2, 2), rhored = between(-1, 1)
    )
  )
}

draw_single_model <- function(axes, timed) {
  a <- draw_family(axes)
  b <- draw_family(axes)
  setting <- one_of(
    list(s = 2), list(v = 3), list(sc = 0.5, va = 2), list(A = 2 * diag(axes)),
    list(scale = 2), list(sclae = 2)
  )
  nugget <- call("RMnugget", var = between(0.5, 2))
  gneiting <- call(
    "RMnsst", one_of(quote(RMexp(scale = 2)), quote(RMgauss(2))),
    one_of(quote(RMfbm(1.2)), quote(RMexp())), 3
  )
  one_of(
    piece(a), piece(a), piece(call("+", a, nugget)), piece(call("+", a, b)),
    piece(call("*", a, b)), piece(call("+", a, call("RMtrend", between(1, 3)))),
    piece(as.call(c(as.name(one_of("RMplus", "RMmult")), a, b, setting))),
    if (timed) piece(gneiting) else piece(call("RMexp", proj = axes)),
    if (timed) {
      piece(quote(RMexp(proj = "space") * RMgauss(proj = "time")))
    } else {
      piece(call("+", a, call("RMnugget", Aniso = diag(axes))))
    },
    one_of(
      piece(call("RMplus", a, nugget, scale = 2), marks = "nugget"),
      piece(call("RMplus", a, 2), marks = "more")
    )
  )
}

draw_model <- function(axes, timed, vdim) {
  if (vdim == 1) {
    return(draw_single_model(axes, timed))
  }
  pair <- draw_pair()
  inverted <- quote(RMbiwm(
    c(0.5, 2), 1, s = c(1, 1, 1), cdiag = 1:2, rhored = 0.5, notinvnu = FALSE
  ))
  one_of(
    piece(pair), piece(call("+", pair, quote(RMnugget(var = 2)))),
    piece(call("+", pair, quote(RMnugget(var = 2, vdim = 2)))),
    piece(call("+", pair, quote(RMexp()))),
    piece(call("*", pair, quote(RMgauss(scale = 2)))),
    one_of(
      piece(call("+", quote(RMnugget()), pair), marks = "variables"),
      piece(inverted, marks = "notinvnu")
    )
  )
}

# Places ----------------------------------------------------------------------

draw_axis <- function(count = one_of(1, 2, 2, 3, 4)) {
  one_of(0, 1, -2) + one_of(1, 1, 0.5, -1) * (seq_len(count) - 1)
}

draw_points <- function(space, count = one_of(2, 3, 4, 5)) {
  matrix(between(0, 3, count * space), count)
}

as_vectors <- function(columns) {
  stats::setNames(columns, c("x", "y", "z")[seq_along(columns)])
}

draw_table <- function(space) {
  even <- function(count) replicate(space, draw_axis(count))
  points <- draw_points(space)
  labels <- one_of(
    c("x", "y", "z"), c("b", "a", "c"), c("y", "x", "z"), c("lat", "lon", "h"),
    c("Long", "Lat", "h")
  )
  named <- points
  colnames(named) <- labels[seq_len(space)]
  triples <- rbind(between(0, 1, space), one_of(0.5, -1), one_of(2, 3))
  one_of(
    piece(x = points), piece(x = named), piece(x = even(one_of(2, 4))),
    piece(x = as.data.frame(named), marks = if (space == 1) "more"),
    piece(x = even(4), grid = chance(0.5)), piece(x = triples, grid = TRUE),
    piece(x = even(3), marks = "three rows"),
    piece(x = points[c(1, 2, 2, 1), , drop = FALSE], marks = "repeats"),
    piece(
      x = rbind(points, points[1, ]), allow_duplicated_locations = TRUE
    )
  )
}

draw_sp <- function(space) {
  topology <- bquote(sp::GridTopology(
    .(between(0, 1, space)), .(between(0.5, 1, space)), .(c(4, 2, 2)[1:space])
  ))
  one_of(
    piece(x = topology), piece(x = bquote(sp::SpatialGrid(.(topology)))),
    piece(x = bquote(sp::SpatialPoints(.(draw_points(space))))),
    piece(x = bquote(sp::SpatialPoints(.(replicate(space, draw_axis(4))))))
  )
}

draw_places <- function(space) {
  axes <- as_vectors(replicate(space, draw_axis(), simplify = FALSE))
  scattered <- as_vectors(asplit(draw_points(space, 4), 2))
  scattered <- lapply(scattered, as.vector)
  transect <- as_vectors(replicate(space, draw_axis(4), simplify = FALSE))
  degenerate <- replace(transect, space, list(rep(1, 4)))
  one_of(
    do.call(piece, axes), do.call(piece, axes), do.call(piece, scattered),
    do.call(piece, c(transect, grid = chance(0.5))), piece(x = axes),
    do.call(piece, c(degenerate, marks = if (space == 1) "repeats")),
    draw_table(space), draw_table(space), draw_table(space),
    if (space > 1) draw_sp(space) else draw_table(space)
  )
}

draw_times <- function() {
  one_of(
    piece(T = 1:2), piece(T = 1:2), piece(T = c(0, 0.5, 2)), piece(T = 3),
    piece(T = 4:1), piece(T = 1:3), piece(T = 1:3, Ttriple = chance(0.5))
  )
}

draw_distances <- function(space) {
  points <- draw_points(space, 4)
  one_of(
    piece(distances = stats::dist(points), dim = space),
    piece(distances = between(0, 2, 3), dim = space),
    piece(distances = unname(as.matrix(stats::dist(points))), dim = space)
  )
}

# Data and options ------------------------------------------------------------

draw_data <- function(space, timed, vdim) {
  axes <- space + timed
  coords <- draw_points(axes, 4)
  values <- matrix(between(1, 6, 4 * vdim), 4)
  table <- function(coordinates, variables = c("v", "w")) {
    labels <- c(coordinates[seq_len(axes)], variables[seq_len(vdim)])
    stats::setNames(data.frame(coords, values), labels)
  }
  # The values go first or last, and the first two coordinates may be swapped.
  mixed <- function(data) {
    places <- seq_len(axes)
    if (axes > 1 && chance(0.5)) places[1:2] <- 2:1
    data[one_of(c(places, axes + 1:vdim), c(axes + 1:vdim, places))]
  }
  xyz <- c("x", "y", "z")
  ours <- table(paste0("coords.x", 1:3), c("variable1", "variable2"))
  one_of(
    piece(data = mixed(table(xyz))), piece(data = mixed(table(toupper(xyz)))),
    piece(data = as.matrix(mixed(table(c("Xkm", "Ykm", "Zkm"))))),
    piece(data = mixed(ours)),
    piece(data = mixed(table(letters, c("data1", "data2")))),
    piece(data = values, given = coords),
    piece(data = table(c("lat", "lon", "h")), marks = "columns"),
    if (axes > 1) {
      piece(marks = if (vdim > 1) "columns", data = bquote(
        sp::SpatialPointsDataFrame(.(coords), .(data.frame(v = values)))
      ))
    } else {
      piece(data = c(values), given = c(coords))
    },
    one_of(
      piece(data = table(letters), marks = "columns"),
      piece(data = cbind(coords, values), marks = "columns"),
      piece(data = table(xyz, c("zinc", "yield")), marks = "columns"),
      piece(data = table(xyz), err.model = quote(RMnugget()), marks = "error")
    )
  )
}

draw_option <- function() {
  one_of(
    piece(boxcox = one_of(c(0, 0), 0, c(0, 1), c(1, 2), c(Inf, 1))),
    piece(boxcox = c(0, 0)), piece(seed = 3), piece(storing = FALSE),
    piece(newAniso = FALSE), piece(circulant.trials = 4), piece(cores = 1),
    piece(tbm.grid = TRUE), piece(practicalrange = chance(0.5)),
    piece(paired = chance(0.5)), piece(coord_system = "cartesian"),
    piece(exactness = TRUE), piece(gridtol = 1e-4), piece(var = 2),
    piece(vdim_close_together = chance(0.5)), piece(dim = 2)
  )
}

# Calls -----------------------------------------------------------------------

# The fields from which each side's means and covariances are estimated.
many_fields <- 2000

# The pieces that only RFsimulate() takes.
draw_simulation <- function(space, timed, vdim) {
  list(
    if (chance(0.4)) draw_data(space, timed, vdim),
    piece(n = if (chance(0.85)) many_fields else 1),
    if (chance(0.4)) piece(spConform = FALSE)
  )
}

draw_call <- function() {
  name <- one_of("RFsimulate", "RFsimulate", "RFcov", "RFcovmatrix")
  simulates <- name == "RFsimulate"
  space <- one_of(1, 2, 2, 2, 3)
  timed <- space < 3 && chance(0.2)
  vdim <- if (chance(0.2)) 2 else 1
  by_distance <- !simulates && !timed && chance(0.12)
  places <- if (by_distance) draw_distances(space) else draw_places(space)
  times <- if (timed) draw_times()
  pieces <- c(
    list(draw_model(space + timed, timed, vdim), places, times),
    if (simulates) draw_simulation(space, timed, vdim),
    list(if (chance(0.3)) draw_option())
  )
  arguments <- do.call(c, lapply(pieces, `[[`, "arguments"))
  arguments <- arguments[!duplicated(names(arguments))]
  marks <- c(
    unlist(lapply(pieces, `[[`, "marks")),
    joint_marks(name, arguments, space + timed)
  )
  list(call = as.call(c(as.name(name), arguments)), marks = marks)
}

# Rounded random numbers may be equal.
repeats_by_chance <- function(arguments) {
  others <- c("y", "grid", "allow_duplicated_locations")
  listed <- arguments[names(arguments) %in% c("x", "distances")][[1]]
  (is.numeric(listed) || is.data.frame(listed)) &&
    !any(others %in% names(arguments)) && anyDuplicated(listed) > 0
}

# The marks that several pieces of a call earn together.
joint_marks <- function(name, arguments, axes) {
  has <- function(...) all(c(...) %in% names(arguments))
  uses <- function(model) model %in% all.names(arguments[[1]])
  listed_x <- identical(class(arguments[["x"]]), "list")
  earned <- c(
    times = has("T") && (has("data") || listed_x),
    cauchy = name == "RFsimulate" && axes > 1 && uses("RMcauchy"),
    repeats = repeats_by_chance(arguments),
    boxcox = has("data", "boxcox"),
    nugget = name == "RFcov" && has("allow_duplicated_locations") &&
      uses("RMnugget")
  )
  names(which(earned))
}
