# RandomFields' sums and products of models, and its names of methods.

# nolint start: object_name_linter.

#' The tree of a model that becomes a part of another
#' @inheritParams rf_tree
#' @noRd
rf_part <- function(model, name = "model") {
  tree <- rf_tree(model, name)
  if (!is.null(rf_boxcox(tree[["options"]][["boxcox"]]))) {
    rf_refuse("`boxcox` within a model", "it in RFsimulate()")
  }
  tree
}

#' The arguments of a sum or a product
#'
#' R matches no abbreviation to an argument that follows `...`, so this does.
#' @param dots List: the user's `...`.
#' @param settings List of `var`, `scale`, `Aniso` and `proj`.
#' @param given Character vector: the names in the user's call.
#' @return `settings`, with the models and numbers as its `parts`.
#' @noRd
rf_operands <- function(dots, settings, given) {
  labels <- list_names(dots)
  is_part <- grepl("^(C[0-9])?$", labels) | vapply(dots, is.object, NA)
  for (i in which(!is_part)) {
    name <- names(settings)[pmatch(labels[i], names(settings))]
    if (is.na(name)) {
      abort_about(labels[i], "is none of `var`, `scale`, `Aniso` and `proj`.")
    }
    if (name %in% given) {
      abort_about(name, "is given twice.")
    }
    given <- c(given, name)
    settings[name] <- dots[i]
  }
  c(settings, list(parts = unname(dots[is_part])))
}

#' @rdname RFsimulate
#' @export
RMplus <- function(..., var = 1, scale = 1, Aniso = NULL, proj = NULL) {
  settings <- list(var = var, scale = scale, Aniso = Aniso, proj = proj)
  operands <- rf_operands(list(...), settings, names(match.call()))
  operands$parts <- lapply(operands$parts, function(x) {
    rf_part(if (is.numeric(x)) RMtrend(x) else x)
  })
  rf_object(do.call(rf_node, c("+", operands), quote = TRUE))
}

#' @rdname RFsimulate
#' @export
RMmult <- function(..., var = 1, scale = 1, Aniso = NULL, proj = NULL) {
  settings <- list(var = var, scale = scale, Aniso = Aniso, proj = proj)
  operands <- rf_operands(list(...), settings, names(match.call()))
  plain <- vapply(operands$parts, is.numeric, NA)
  gains <- c(operands$parts[plain], operands["var"])
  operands$var <- prod(vapply(gains, check_number, 0, "var", 0))
  operands$parts <- lapply(operands$parts[!plain], rf_part)
  rf_object(do.call(rf_node, c("*", operands), quote = TRUE))
}

#' A function that names a method for a model
#' @param method String.
#' @noRd
rf_method <- function(method) {
  function(phi, ...) {
    rf_object(rf_node(
      "method", parts = list(rf_part(phi, "phi")), method = method,
      options = rf_settings(list(...))
    ))
  }
}

#' @rdname RFsimulate
#' @export
RPgauss <- rf_method("auto")

#' @rdname RFsimulate
#' @export
RPcirculant <- rf_method("standard")

#' @rdname RFsimulate
#' @export
RPcutoff <- rf_method("cutoff")

#' @rdname RFsimulate
#' @export
RPintrinsic <- rf_method("intrinsic")

#' @rdname RFsimulate
#' @export
RPdirect <- rf_method("cholesky")

#' @rdname RFsimulate
#' @export
RPtbm <- rf_method("bands")

# The arithmetic of models hands over to this when either side is of this class.
#' @export
combined_models.rf_model <- function(lead, operator, e1, e2) {
  switch(operator,
    "+" = RMplus(e1, e2), "*" = RMmult(e1, e2),
    "/" = RMmult(e1, 1 / check_positive(e2, "the divisor"))
  )
}

# nolint end
