# A sampler is a tree of parts, each a linear map of standard normals. They are
# plain lists, which C draws from; see src/draw/part.h.

#' The corner of a stationary field on a torus
#' @param dim Numeric vector: the nodes of the corner.
#' @param embedding List with a `torus`, whether it is `even`, and a `spectrum`.
#' @noRd
torus_part <- function(dim, embedding) {
  torus <- embedding$torus
  even <- embedding$even
  c(
    list(
      kind = "torus", size = prod(dim), dim = dim, torus = torus, even = even
    ),
    .Call(C_amplitudes, list(
      spectrum = embedding$spectrum, torus = torus, even = even
    ))
  )
}

#' Dense factors of independent blocks of values; any others are 0
#' @param size Integer.
#' @param blocks List of lists, each with an integer `index` and a `factor`.
#' @noRd
dense_part <- function(size, blocks) {
  list(kind = "dense", size = size, blocks = blocks)
}

#' Runs of independent normals
#' @param size,sd Numeric vectors: the length and standard deviation of each.
#' @noRd
white_part <- function(size, sd = 1) {
  list(kind = "white", size = size, sd = sd)
}

#' How many values a part makes
#' @param part A part.
#' @noRd
part_size <- function(part) {
  sum(part$size)
}

#' The sum of independent parts of one size
#' @param parts List of parts.
#' @noRd
sum_part <- function(parts) {
  if (length(parts) == 1) {
    return(parts[[1]])
  }
  list(kind = "sum", size = part_size(parts[[1]]), parts = parts)
}

#' The parts that a part is the sum of, which may be itself alone
#' @param part A part.
#' @noRd
summands <- function(part) {
  if (part$kind == "sum") part$parts else list(part)
}

#' Independent parts, whose values follow each other
#' @param parts List of parts.
#' @noRd
stack_part <- function(parts) {
  list(kind = "stack", size = sum(vapply(parts, part_size, 0)), parts = parts)
}

#' Independent copies of a part, whose values follow each other
#' @param part A part.
#' @param count Integer.
#' @noRd
copies_part <- function(part, count) {
  list(
    kind = "copies", size = count * part_size(part), part = part, count = count
  )
}

#' An operator applied to a part
#' @param operator An operator.
#' @param part A part.
#' @noRd
mapped_part <- function(operator, part) {
  list(kind = "mapped", size = operator$rows, operator = operator, part = part)
}

#' Some of a part's values
#' @param part A part.
#' @param index `NULL` for all of them, or a numeric vector.
#' @noRd
picked_part <- function(part, index) {
  if (is.null(index)) {
    return(part)
  }
  mapped_part(pick_operator(part_size(part), index), part)
}

#' Independent copies of a line, projected on some points and added up
#' @param line A part.
#' @param points,directions Double matrices; see `bands` in src/draw/part.h.
#' @noRd
bands_part <- function(line, points, directions) {
  list(
    kind = "bands", size = nrow(points), part = line, points = points,
    directions = directions
  )
}

#' Draw from a tree, as one plain vector
#' @param tree A part.
#' @param source List: `noise`, or `key` and `first`.
#' @param count Number of fields.
#' @param size Number: the values that the tree must make.
#' @param ... For a sampler: `progress`, and a `mask`.
#' @param anchored Logical: subtract the value at the first place?
#' @param mean Double vector: one value, or one per place.
#' @noRd
draw_tree <- function(tree, source, count, size = part_size(tree), ...,
                      anchored = FALSE, mean = 0) {
  .Call(C_draw, list(
    tree = tree, size = size, anchored = anchored, mean = mean, count = count,
    noise = source$noise, key = source$key, first = source$first, ...
  ))
}

#' A dense core times a basis along each axis, or `NULL` if it has neither
#' @param expansion List with the `bases`, and the `size` and `blocks` of the
#'   core, which may hold several variables in turn.
#' @noRd
expanded_part <- function(expansion) {
  core <- dense_part(expansion$size, expansion$blocks)
  if (length(expansion$bases) == 0) {
    return(if (length(core$blocks) > 0) core)
  }
  expand <- axes_operator(expansion$bases)
  count <- core$size / expand$columns
  mapped_part(if (count == 1) expand else each_operator(expand, count), core)
}

#' A part on a sheared box, at the nodes of the grid; see src/kernel/metric.h
#' @param part A part.
#' @param box List with the `dim` of the box, the `steps` in its index along the
#'   grid's axes, and the `first` node's index from 0.
#' @param dim Numeric vector: the grid.
#' @noRd
unsheared_part <- function(part, box, dim) {
  same <- prod(box$dim) == prod(dim) && all(box$steps == grid_strides(dim))
  picked_part(
    part, if (!same) box$first + strided_index(axis_nodes(dim), box$steps)
  )
}
