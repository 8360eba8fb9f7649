# The same calls in circembed and in RandomFields: their models' values, the
# shapes of their results, calls drawn at random, and their speed.

heading("RandomFields' names")

# The value of each call in one package, in a new process, or NULL.
evaluated <- function(calls, peer, describe = identity) {
  environment(describe) <- globalenv()
  run <- function(calls, peer, describe) {
    if (peer) use_randomfields() else library(sp)
    # RandomFields' direct method aborts R in this build.
    model <- function() if (peer) RPspectral(RMgauss()) else RMexp()
    lapply(calls, function(call) {
      set.seed(1)
      tryCatch(describe(eval(call)), error = function(e) NULL)
    })
  }
  isolated(run, calls, peer, describe)
}

models <- expression(
  RMexp(2, 3), RMgauss(scale = 2), RMspheric(var = 2, scale = 4),
  RMwhittle(1.3), RMwhittle(2.5, FALSE), RMmatern(0.7, scale = 2),
  RMmatern(2, FALSE, 3, 2),
  RMbessel(1.5, 2), RMstable(1.4, 2, 3), RMgencauchy(1.2, 0.6), RMcauchy(0.8),
  RMgneiting(scale = 2), RMgneiting(FALSE), RMfbm(0.6, 2, 3), RMnugget(var = 3),
  RMexp(Aniso = matrix(c(1, 0.3, -2, 0.7), 2)),
  RMgauss(Aniso = RMangle(0.4, ratio = 3), scale = 2),
  RMfbm(1.5, Aniso = RMangle(2, diag = c(2, 0.5))), RMexp(proj = 2),
  RMexp(Aniso = t(1:2)), RMexp(proj = 1) * RMgauss(proj = 2, scale = 3),
  RMexp() + RMnugget(var = 0.2) + RMtrend(3), RMfbm(1) + RMexp(2),
  RMmult(RMplus(RMexp(), RMgauss(2), scale = 2), RMcauchy(1), var = 3),
  RMplus(RMexp(Aniso = diag(1:2)), RMgauss(), Aniso = RMangle(1, ratio = 2)),
  RMparswm(c(0.5, 1.5, 2), scale = 2), RMparswm(1:2) + RMnugget(vdim = 2),
  RMbiwm(c(0.5, 1), 1.5, s = c(1, 0.7, 2), cdiag = 2:3, rhored = -0.8),
  RMbiwm(c(0.5, 2), 1, s = c(1, 2, 3), cdiag = 2:3, rhored = 1, var = 2),
  RMbiwm(nu = c(1, 2, 2), s = c(1, 1, 1), c = c(1, 0.1, 2), notinvnu = TRUE),
  RMnsst(RMgauss(), RMfbm(1), 2)
)
in_time <- expression(
  RMexp(scale = 2), RMexp(Aniso = RMangle(0.3, 0.5, diag = 1:3)),
  RMexp(proj = "space") * RMgauss(2, 3, proj = "time"),
  RMnsst(RMexp(scale = 2), RMfbm(1.5, 2, 3), 2, 3, 2),
  RMnsst(RMgauss(), RMstable(1), 3) + RMnugget()
)
points <- cbind(c(0, 1, 0.5, 3, -1), c(0, 0.2, -1, 2, 0.7))
calls <- unlist(lapply(c("RFcovmatrix", "RFvariogram"), function(name) {
  c(
    lapply(models, function(model) call(name, model, points)),
    lapply(in_time, function(model) call(name, model, points, T = c(0, 0.7, 4)))
  )
}))
ours <- evaluated(calls, FALSE)
theirs <- evaluated(calls, TRUE)
gaps <- mapply(function(a, b) {
  if (is.null(b)) NA else if (identical(dim(a), dim(b)) && length(a) > 0) {
    max(abs(a - b))
  } else {
    Inf
  }
}, ours, theirs)
paragraph(
  "`RFcovmatrix()` and `RFvariogram()` of ", length(calls) / 2,
  " models, with ",
  "anisotropies, sums, products, variables and time, at five places. ",
  "RandomFields answers ", sum(!is.na(gaps)), " of the calls, and the largest ",
  "difference is ", sprintf("%.0e", max(gaps, na.rm = TRUE)), ". ",
  toString(sprintf("`%s` differs.", calls[which(gaps > 1e-8)]))
)

# All of a result but its values. Each value of `@data` is looked up in the
# array, which shows the order.
shape_of <- function(z) {
  if (!isS4(z)) {
    return(list(dim(z), length(z)))
  }
  values <- as.array(z)
  list(
    c(class(z)), names(z@data), sp::coordinates(z), dim(values),
    match(unlist(z@data), values), match(as.vector(z), values),
    match(unlist(as.data.frame(z)), values), names(as.data.frame(z)),
    z@.RFparams[c("n", "vdim", "T")], if (methods::is(z, "Spatial")) z@bbox
  )
}
places <- expression(
  list(1:60, seq(2, by = 0.5, length.out = 50)), list(1:30, 1:20, 1:10),
  list(1:30, 1:20, T = c(1, 2, 10)), list(1:60, T = 1:50), list(1:3000),
  list(list(x = 1:60, y = 1:50)),
  list(cbind(c(0, 1, 60), c(0, 2, 50)), grid = TRUE),
  list(GridTopology(1:2, c(1, 0.5), c(60, 50))),
  list(SpatialGrid(GridTopology(1:2, c(1, 0.5), c(60, 50)))),
  list(as.matrix(expand.grid(1:60, 1:50))), list(runif(90), runif(90)),
  list(runif(90)), list(data.frame(a = runif(90), b = runif(90))),
  list(SpatialPoints(cbind(runif(90), runif(90)))),
  list(runif(90), runif(90), T = 1:4), list(1:60, 1:60, grid = FALSE)
)
calls <- unlist(lapply(expression(list(), list(n = 2), list(spConform = FALSE),
  list(n = 2, spConform = FALSE)
), function(more) {
  lapply(places, function(where) {
    bquote(do.call(RFsimulate, c(list(model()), .(where), .(more))))
  })
}))
pair <- quote(RMparswm(c(0.5, 1), scale = 2))
calls <- c(calls, lapply(list(c(1, 1), c(3, 1), c(3, 0)), function(x) {
  bquote(RFsimulate(.(pair), 1:60, 1:50, n = .(x[1]), spConform = .(x[2] > 0)))
}))
theirs <- evaluated(calls, TRUE, shape_of)
same <- mapply(function(a, b) {
  if (is.null(b)) NA else isTRUE(all.equal(a, b))
}, evaluated(calls, FALSE, shape_of), theirs)
# The mean squared step along each diagonal of the map, as raster shows it.
slant <- quote({
  model <- RMexp(scale = 8, Aniso = RMangle(pi / 4, ratio = 5))
  z <- raster::as.matrix(raster::raster(RFsimulate(model, 1:150, 1:100)))
  c(mean((z[-1, -1] - z[-100, -150])^2), mean((z[-1, -150] - z[-100, -1])^2))
})
slants <- vapply(c(FALSE, TRUE), function(peer) {
  toString(number(evaluated(list(slant), peer)[[1]]))
}, "")
paragraph(
  "`RFsimulate()` in ", length(calls), " forms of places and of result. ",
  "RandomFields answers ", sum(!is.na(same)), ", and in ",
  sum(same, na.rm = TRUE),
  " the class, dimensions, names, coordinates and order are the same. ",
  toString(sprintf("`%s` differs. ", calls[which(!same)])),
  "An anisotropic field's mean squared steps to the south-east and the ",
  "north-east are ", slants[1], " here, and ", slants[2], " there."
)

source(bench_file("randomfields-calls"))
source(bench_file("randomfields-compare"))
report_calls(compare_calls(1000, seed = 1), seed = 1)

paragraph(
  "The same script in a new process, with default options and sp loaded on ",
  "both sides, in ms, as the median of nine turns. The model is ",
  "`RMexp(scale = 0.05)` on the unit square."
)
markdown_table(Map(function(side, count) {
  script <- bquote({
    x <- seq(0, 1, length.out = .(side))
    seconds(for (i in seq_len(.(count))) RFsimulate(RMexp(scale = 0.05), x, x))
  })
  r <- medians(list(
    ours = function() evaluated(list(script), FALSE)[[1]],
    peer = function() evaluated(list(script), TRUE)[[1]]
  ), 9)
  c(
    Grid = size(c(side, side)), Calls = number(count), circembed = ms(r$ours),
    RandomFields = ms(r$peer), Gain = times(r$peer / r$ours)
  )
}, c(64, 1024), c(1000, 1)))
