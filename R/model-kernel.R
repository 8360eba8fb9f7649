# A kernel is a model bound to a number of axes, in the form that C reads: each
# factor's scale, anisotropy and axis have become one matrix, `map`.

#' The dimensions in which a factor is valid
#' @param factor List, from new_factor().
#' @noRd
factor_dims <- function(factor) {
  if (is.null(factor$anisotropy) || !is.null(factor[["axis"]])) {
    return(factor$dims)
  }
  # In the plane, angles and ratios in space give their horizontal section.
  tilt <- factor$anisotropy
  intersect(factor$dims, if (is.null(tilt$settings)) tilt$dims else 2:3)
}

#' The dimensions in which a model is valid
#' @param model A `cov_model`.
#' @noRd
model_dims <- function(model) {
  Reduce(intersect, lapply(all_factors(model), factor_dims))
}

#' Bind a model to a number of axes
#' @param model A `cov_model`.
#' @param axes Whole number.
#' @noRd
bind_model <- function(model, axes) {
  terms <- lapply(model$terms, function(term) {
    term$factors <- lapply(term$factors, bind_factor, axes)
    term
  })
  list(axes = axes, terms = terms)
}

#' Bind one factor
#' @param factor List, from new_factor().
#' @param axes Whole number.
#' @noRd
bind_factor <- function(factor, axes) {
  dims <- factor_dims(factor)
  if (!axes %in% dims) {
    abort(
      "dimension", format_factor(factor), " is not valid in ", axes,
      " dimension", if (axes > 1) "s", "; it is valid in ",
      if (length(dims) > 0) paste(dims, collapse = " or ") else "none", "."
    )
  }
  own <- diag(axes)[factor[["axis"]] %||% seq_len(axes), , drop = FALSE]
  if (!is.null(factor$anisotropy)) {
    kept <- seq_len(nrow(own))
    rows <- if (nrow(own) %in% factor$anisotropy$dims) kept else 1:3
    own <- factor$anisotropy$map[rows, kept, drop = FALSE] %*% own
    # A singular metric has fewer rows, by which methods know it.
    own <- own[seq_len(max(1, which(rowSums(own != 0) > 0))), , drop = FALSE]
  }
  list(
    family = factor$family, parameters = factor$parameters,
    map = own / factor$scale, of = factor[["of"]] %||% "distance",
    call = if (trait(factor, "user")) guard_function(factor$f, factor$of)
  )
}

#' Wrap a user's function for C, which hands it a matrix
#' @param f Function.
#' @param of String: "distance" or "lag".
#' @noRd
guard_function <- function(f, of) {
  name <- "The function given to cov_function()"
  function(x) {
    values <- with_user_errors(name, f(if (of == "lag") x else x[, 1]))
    if (anyNA(values) && is.logical(values)) {
      values <- as.double(values)
    }
    if (!is.numeric(values) || length(values) != nrow(x)) {
      abort(
        "function", name, " must be vectorised and return one number per ", of,
        ": for ", nrow(x), " it returned ", describe(values), "."
      )
    }
    bad <- which(is.na(values) | abs(values) > largest_scale)
    if (length(bad) > 0) {
      abort(
        "function", name, " returned ", values[bad[1]], " at ", of, " ",
        describe(signif(x[bad[1], ], 6)), "."
      )
    }
    as.double(values)
  }
}

#' The kernel of g, where the old lag is `basis %*% g`
#' @param kernel A kernel.
#' @param basis Numeric matrix with a row per old axis.
#' @noRd
change_basis <- function(kernel, basis) {
  terms <- lapply(kernel$terms, function(term) {
    term$factors <- lapply(term$factors, function(factor) {
      factor$map <- factor$map %*% basis
      factor
    })
    term
  })
  list(axes = ncol(basis), terms = terms)
}

#' Some of a kernel's terms
#' @param kernel A kernel.
#' @param which Logical or integer vector.
#' @noRd
keep_terms <- function(kernel, which) {
  list(axes = kernel$axes, terms = kernel$terms[which])
}

#' Which terms vanish at every lag but 0?
#' @param kernel A kernel.
#' @noRd
is_white <- function(kernel) {
  vapply(kernel$terms, function(term) {
    nuggets <- Filter(function(f) trait(f, "white"), term$factors)
    maps <- do.call(rbind, lapply(nuggets, `[[`, "map"))
    length(nuggets) > 0 && all(colSums(maps != 0) > 0)
  }, NA)
}

#' The nugget of a kernel
#' @param kernel A kernel.
#' @noRd
white_terms <- function(kernel) {
  keep_terms(kernel, is_white(kernel))
}

#' Is the kernel unchanged by reversing any one axis?
#' @param kernel A kernel.
#' @noRd
is_even <- function(kernel) {
  kernel$axes == 1 || all(vapply(all_factors(kernel), is_even_factor, NA))
}

#' Is a factor known to be so?
#' @param factor A factor of a kernel.
#' @noRd
is_even_factor <- function(factor) {
  metric <- crossprod(factor$map)
  allowed <- 4 * .Machine$double.eps * tcrossprod(sqrt(diag(metric)))
  factor$of == "distance" && all((abs(metric) <= allowed)[upper.tri(metric)])
}

#' Is the kernel a product of one function per axis?
#' @param kernel A kernel.
#' @noRd
is_separable <- function(kernel) {
  splits <- vapply(all_factors(kernel), function(factor) {
    sum(colSums(factor$map != 0) > 0) <= 1 ||
      (trait(factor, "separates") && is_even_factor(factor))
  }, NA)
  length(kernel$terms) == 1 && all(splits) && !is_intrinsic(kernel)
}

#' Does every term vanish beyond some distance?
#' @param kernel A kernel.
#' @noRd
all_compact <- function(kernel) {
  all(is_white(kernel) | vapply(kernel$terms, function(term) {
    any(vapply(term$factors, trait, NA, "compact"))
  }, NA))
}

#' The kernel between two sets of points
#' @param kernel A kernel.
#' @param from,to Double matrices with one point per row.
#' @noRd
kernel_matrix <- function(kernel, from, to = from) {
  values <- .Call(
    C_kernel_matrix, request(kernel = kernel, from = from, to = to)
  )
  dim(values) <- c(nrow(from), nrow(to))
  values
}

#' Weighted sums of the kernel, with a row per sum and a column per point
#' @param kernel A kernel.
#' @param from,to Double matrices with one point per row.
#' @param weights Double vector, one per row of `from`.
#' @param width Whole number: the rows of `from` in each sum.
#' @noRd
kernel_sums <- function(kernel, from, weights, to, width = nrow(from)) {
  values <- .Call(C_kernel_sums, request(
    kernel = kernel, from = from, weights = weights, to = to, width = width,
    progress = new_progress("Kriging")
  ))
  dim(values) <- c(nrow(from) / width, nrow(to))
  values
}

#' The kernel at some lags
#' @param kernel A kernel.
#' @param lags Double matrix with one lag per row.
#' @noRd
kernel_values <- function(kernel, lags) {
  origin <- numeric(kernel$axes)
  .Call(C_kernel_matrix, request(kernel = kernel, from = lags, to = origin))
}

#' The kernel at lag 0
#' @param kernel A kernel.
#' @noRd
kernel_origin <- function(kernel) {
  kernel_values(kernel, numeric(kernel$axes))
}

#' One factor at values of t
#' @param factor A factor of a kernel.
#' @param t Double vector.
#' @noRd
factor_values <- function(factor, t) {
  factor$map <- matrix(1)
  term <- list(variance = 1, factors = list(factor))
  kernel_values(list(axes = 1, terms = list(term)), t)
}
