# Every function that takes a sampler takes what check_sampler() returns.

#' Check a sampler, and bring it to today's format
#' @param sampler Any R object.
#' @param name String.
#' @noRd
check_sampler <- function(sampler, name = "sampler") {
  if (!missing(sampler) &&
    .Call(C_sound_sampler, list(sampler = sampler, format = object_format))) {
    return(sampler)
  }
  sampler <- check_object(
    sampler, name, "field_sampler", "a field_sampler()",
    list(sampler_from_1, sampler_from_2)
  )
  sampler$where <- check_places(sampler[["where"]], name)
  sampler
}

#' A sampler of format 2. A conditional one had the data as they were `given`,
#' their `drift`, and the same `data` with their solution, in place of
#' `observations`, a `design` and a `system`.
#' @param sampler A `field_sampler`.
#' @noRd
sampler_from_2 <- function(sampler) {
  data <- sampler[["data"]]
  if (is.null(data)) {
    return(sampler)
  }
  drift <- with_inputs(sampler$drift)
  sampler$system <- list(
    data = list(
      points = data$points, sample = NULL,
      error_variance = data[["error_variance"]], drift = data[["drift"]]
    ),
    basis = drift$basis,
    back_end = if (is.null(data[["system"]])) "iterative" else "dense",
    factor = data[["system"]],
    solution = if (!is.null(data[["dual"]])) {
      data[c("dual", "coefficients", "vcov")]
    }
  )
  sampler$design <- drift[["design"]]
  drift[c("basis", "design", "places")] <- NULL
  if (!is.null(sampler[["given"]])) {
    sampler$observations <- observations_from_2(sampler$given, drift)
  }
  sampler[c("data", "drift", "given")] <- NULL
  sampler
}

#' The observations of a conditional sampler of format 2
#' @param given List: its data, as they were given.
#' @param drift A drift.
#' @noRd
observations_from_2 <- function(given, drift) {
  # Data of earlier tables have lost their rows, so each is a sample by itself.
  rows <- given[["rows"]]
  sample <- ifelse(is.na(rows), -seq_along(rows), rows)
  list(
    coords = given$coords, values = given$values,
    error_variance = given$error_variance, drift = drift, design = given$design,
    rows = rows, sample = as.integer(sample),
    units = given[["units"]], converted = isTRUE(given[["converted"]]),
    known_mean = 0, outline = NULL
  )
}

#' A drift that names its `inputs`. Early ones of format 2 named only the
#' `constants` among their formula's variables.
#' @param drift A drift.
#' @noRd
with_inputs <- function(drift) {
  if (is.language(drift[["terms"]]) && is.null(drift[["inputs"]])) {
    drift$inputs <- setdiff(all.vars(drift$terms), names(drift[["constants"]]))
  }
  drift$each <- if (is.list(drift[["each"]])) lapply(drift$each, with_inputs)
  drift
}

#' A sampler of format 1, which had a flat list of `parts`, with a tree
#' @param sampler A `field_sampler`.
#' @noRd
sampler_from_1 <- function(sampler) {
  sampler$tree <- tree_from_1(sampler$parts, field_size(sampler$where))
  sampler$parts <- NULL
  if (!is.null(sampler$data)) {
    sampler[c("data", "drift")] <- data_from_1(sampler$data)
  }
  sampler
}

#' The `data` and `drift` of a conditional sampler of format 1
#'
#' It kept neither the data's values nor its own prior mean, so it has no
#' `prior`.
#' @param old List with the data's `points`, and their `system`.
#' @noRd
data_from_1 <- function(old) {
  count <- nrow(old$points)
  terms <- as.integer(old$system$ordinary)
  system <- list(
    pivots = seq_len(terms), rest = terms + seq_len(count - terms),
    base = diag(1, terms), ties = matrix(1, count - terms, terms),
    first = matrix(old$system$first[seq_len(count * terms)], count, terms),
    upper = old$system$upper
  )
  list(
    list(points = old$points, system = system),
    list(names = rep("(Intercept)", terms), basis = diag(1, terms))
  )
}

#' The tree that draws the same from the same normals as some parts of format 1
#' @param parts List.
#' @param size Number of values that they make.
#' @noRd
tree_from_1 <- function(parts, size) {
  sum_part(lapply(parts, function(old) {
    switch(old$kind,
      torus = c(old, size = size),
      white = white_part(size, old$sd),
      tensor = tensor_from_1(old),
      bands = bands_part(
        tree_from_1(old$parts, old$nodes), old$points, old$directions
      ),
      residual = residual_from_1(old),
      stop("it has a part of an unknown kind.")
    )
  }))
}

#' Dense blocks, or else white noise, times any basis per axis
#' @param old A part of format 1.
#' @noRd
tensor_from_1 <- function(old) {
  size <- prod(unlist(lapply(old$bases, ncol)) %||% old$dim)
  if (length(old$blocks) > 0 || length(old$bases) == 0) {
    return(expanded_part(c(old, size = size)) %||% dense_part(size, list()))
  }
  mapped_part(axes_operator(old$bases), white_part(size))
}

#' A kriging residual, with a matrix of weights or on a grid
#' @param old A part of format 1.
#' @noRd
residual_from_1 <- function(old) {
  nodes <- old$nodes
  sums <- sparse_operator(
    nodes, old$data$position, old$data$weight, old$data$width
  )
  stopifnot(sums$rows == length(old$on_node))
  # A nugget joins the field only after the sums, which it would blur. The data
  # that lie on a node take it up.
  first <- sums$column[sums$start[-1] - old$data$width + 1]
  on_node <- sparse_operator(nodes, first, old$on_node, 1)
  white <- white_part(
    c(ncol(old$scatter), if (old$nugget > 0) nodes else 0),
    c(1, sqrt(old$nugget))
  )
  inputs <- function(smooth, scatter, nugget) {
    bound_operators(list(smooth, scatter, if (old$nugget > 0) nugget), FALSE)
  }
  places <- pick_operator(nodes, old$keep)
  predicted <- chain_operator(
    inputs(sums, matrix_operator(old$scatter), on_node),
    pick_operator(sums$rows, gain = -1),
    predictor_from_1(old, sums, on_node, places)
  )
  unused <- pick_operator(ncol(old$scatter), integer())
  mapped_part(
    sum_operator(list(predicted, inputs(places, unused, places))),
    stack_part(list(tree_from_1(old$parts, nodes), white))
  )
}

#' The operator from the data of a residual of format 1 to its places
#' @param old List: the residual.
#' @param sums,on_node,places Operators from its nodes: to the data, to the data
#'   that are nodes, and to the places.
#' @noRd
predictor_from_1 <- function(old, sums, on_node, places) {
  if (!is.null(old$weights)) {
    return(matrix_operator(old$weights))
  }
  grid <- old$grid
  root <- matrix_operator(grid$root)
  smooth <- convolution_operator(grid$dim, grid)
  nugget <- pick_operator(old$nodes, gain = old$nugget)
  spread <- sum_operator(list(
    chain_operator(transpose_operator(sums), smooth),
    chain_operator(transpose_operator(on_node), nugget)
  ))
  level <- matrix_operator(rbind(grid$level))
  sum_operator(list(
    chain_operator(transpose_operator(root), root, spread, places),
    chain_operator(level, repeat_operator(places$rows))
  ))
}
