# Binding a model to some axes makes a kernel; see model-kernel.R.

#' The dimensions in which a factor is valid
#' @param factor List, from new_factor().
#' @noRd
factor_dims <- function(factor) {
  if (is.null(factor$anisotropy) || !is.null(factor[["axis"]]) ||
    identical(factor[["role"]], "time")) {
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

#' Bind a model to a number of axes of space
#' @param model A `cov_model`.
#' @param axes Integer.
#' @param seconds `NULL`, or a number: how long a unit of the times is.
#' @noRd
bind_model <- function(model, axes, seconds = NULL) {
  kernel <- list(axes = axes, terms = lapply(model$terms, without_void))
  if (!has_components(model)) {
    return(map_factors(kernel, function(factor) bind_factor(factor, axes)))
  }
  kernel$axes <- axes + 1
  if (has_time(model)) {
    kernel$terms <- lapply(kernel$terms, with_time_nugget)
  }
  kernel <- map_factors(kernel, function(f) bind_widened(f, axes, seconds))
  if (has_time(model)) kernel else standardised(kernel, model$variables)
}

#' A term that, if its variance is 0, is a nugget, which every method can draw
#' @param term A term of a model.
#' @noRd
without_void <- function(term) {
  if (term$variance > 0) {
    return(term)
  }
  term$tied <- NULL
  term$factors <- list(new_factor("nugget", NULL, 1, NULL))
  term
}

#' A term whose nugget, if it is one of space and time, is one of each
#' @param term A term of a model.
#' @noRd
with_time_nugget <- function(term) {
  both <- vapply(term$factors, function(factor) {
    role <- factor[["role"]] %||% "joint"
    trait(factor, "white") && is.null(factor[["axis"]]) && role == "joint"
  }, NA)
  if (any(both)) {
    nugget <- new_factor("nugget", NULL, 1, NULL)
    term$factors <- c(
      term$factors[!both], list(nugget, c(nugget, role = "time"))
    )
  }
  term
}

#' Bind a factor to some axes of space and one of components
#' @inheritParams bind_factor
#' @inheritParams bind_model
#' @noRd
bind_widened <- function(factor, axes, seconds) {
  role <- factor[["role"]] %||% "space"
  # A unit of the times, in the factor's own unit.
  tick <- if (is.null(seconds) || is.null(factor[["unit"]])) {
    1
  } else {
    unname(seconds / unit_seconds[factor$unit])
  }
  if (role == "time") {
    factor$dims <- 1
    bound <- bind_factor(factor, 1)
    bound$map <- (tick * bound$map) %*% c(numeric(axes), 1)
    return(bound)
  }
  bound <- bind_factor(factor, axes)
  rate <- switch(role,
    joint = factor$speed / factor$scale,
    stretched = 1 / factor$stretch[["time_scale"]]
  )
  bound$map <- rbind(
    cbind(bound$map, 0), if (!is.null(rate)) c(numeric(axes), tick * rate)
  )
  if (role == "stretched") {
    bound$of <- "stretched"
    bound$alpha <- factor$stretch[["alpha"]]
    bound$beta <- factor$stretch[["beta"]]
  }
  bound
}

#' A kernel of some variables in units of their standard deviations, `sd`
#' @param kernel A kernel whose terms have sills.
#' @param variables Character vector.
#' @noRd
standardised <- function(kernel, variables) {
  kernel$sd <- rep(1, length(variables))
  at_origin <- variables_at_origin(length(variables), kernel$axes - 1)
  variance <- diag(kernel_matrix(kernel, at_origin))
  if (!all(variance >= smallest_scale)) {
    abort(
      "argument", "The model gives ", variables[which.min(variance)],
      " the variance ", min(variance), ", which must be positive."
    )
  }
  kernel$sd <- sqrt(variance)
  kernel$terms <- lapply(kernel$terms, function(term) {
    term$sill <- term$sill / tcrossprod(kernel$sd)
    term
  })
  kernel
}

#' Bind one factor
#' @param factor List, from new_factor().
#' @param axes Integer.
#' @noRd
bind_factor <- function(factor, axes) {
  if (!is.null(factor[["unknown"]])) {
    abort_about(
      factor$unknown[1], "is missing in ", format_factor(factor), ". Give it, ",
      "or estimate it with fit_cov_model()."
    )
  }
  dims <- factor_dims(factor)
  if (!axes %in% dims) {
    abort(
      "dimension", format_factor(factor), " is not valid in ", axes,
      " dimension", if (axes > 1) "s", "; it is valid in ",
      if (length(dims) > 0) paste(dims, collapse = " or ") else "none",
      factor_fault(factor, axes), "."
    )
  }
  map <- diag(axes)[factor[["axis"]] %||% seq_len(axes), , drop = FALSE]
  if (!is.null(factor$anisotropy)) {
    kept <- seq_len(nrow(map))
    rows <- if (nrow(map) %in% factor$anisotropy$dims) kept else 1:3
    map <- factor$anisotropy$map[rows, kept, drop = FALSE] %*% map
    # A singular metric has fewer rows, by which methods know it.
    last_row <- max(1, which(rowSums(map != 0) > 0))
    map <- map[seq_len(last_row), , drop = FALSE]
  }
  list(
    family = factor$family, parameters = factor$parameters,
    map = map / factor$scale, of = factor[["of"]] %||% "distance",
    call = if (trait(factor, "user")) guard_function(factor$f, factor$of)
  )
}

#' Why a factor is not valid in so many dimensions, to end a sentence with
#' @inheritParams bind_factor
#' @noRd
factor_fault <- function(factor, axes) {
  fault <- factor[["faults"]][axes]
  if (!is.null(fault) && nzchar(fault)) paste0(". In ", axes, "-D, ", fault)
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
