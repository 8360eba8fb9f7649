# A tree of RandomFields' models as the object that users hold.

#' The tree of a model of either kind
#' @param model Any R object.
#' @param name String: its argument.
#' @noRd
rf_tree <- function(model, name = "model") {
  withCallingHandlers(check_given(model, name), error = function(e) {
    called <- deparse1(conditionCall(e)[[1]])
    if (grepl("^R[MP.][[:alnum:]]+$", called) && !exists(called)) {
      rf_refuse(called, "a model in ?RFsimulate, or cov_function()")
    }
  })
  if (inherits(model, "rf_model")) {
    return(model$tree)
  }
  if (!is.list(model) || !is.object(model)) {
    abort_argument(name, "a model such as RMexp(), from circembed", model)
  }
  model <- as_cov_model(model)
  list(
    kind = "ours", model = model, var = 1, scale = 1,
    vdim = length(model[["variables"]])
  )
}

#' A tree as an object, which is a model of ours unless it has a mean or a
#' transformation, or depends on the number of axes
#' @param node A node.
#' @noRd
rf_object <- function(node) {
  translation <- tryCatch(rf_translate(node), rf_needs_axes = function(e) NULL)
  model <- translation$model
  transformed <- !is.null(rf_boxcox(node[["options"]][["boxcox"]]))
  if (is.null(model) || any(translation$mean != 0) || transformed) {
    model <- new_object("cov_model", refusal = paste(
      "has a mean or a `boxcox`, or depends on the number of axes, so only",
      "RFsimulate() and its kin take it. Print it to see the call that",
      "field_sampler() takes."
    ))
  }
  model$tree <- node
  # What holds on any axes is kept, as a loop would translate it again.
  if (isFALSE(translation$times)) {
    model$translated <- translation[names(translation) != "call"]
  }
  class(model) <- c("rf_model", "RMmodel", "cov_model")
  model
}

#' A model's translation for some places
#' @param model The user's model, which has been checked.
#' @param places RandomFields' places.
#' @noRd
rf_translation <- function(model, places) {
  kept <- model[["translated"]]
  # A saved model of several variables may hold a nugget for each of them, where
  # its tree has one for all.
  if (!is.null(kept) && kept$vdim == 1) {
    return(kept)
  }
  rf_translate(rf_tree(model), rf_axis_count(places), !is.null(places$times))
}

#' A model's translation, on the fewest `axes` that suit it if it needs some
#' @param x An `rf_model`.
#' @noRd
rf_shown <- function(x) {
  tryCatch(rf_translate(x$tree), rf_needs_axes = function(e) {
    axes <- rf_widest_axes(x$tree, least = 2)
    c(rf_translate(x$tree, axes, timed = TRUE), axes = axes)
  })
}

#' The most axes that any node of a tree speaks of
#' @param node A node.
#' @param least Number: the least to return.
#' @noRd
rf_widest_axes <- function(node, least) {
  max(least, unlist(lapply(rf_nodes(node), function(node) {
    proj <- node[["proj"]]
    with_time <- if (node$kind == "nsst") rf_widest_axes(node$phi, 1) + 1
    c(ncol(node[["Aniso"]]), if (is.character(proj)) 3 else proj, with_time)
  })))
}

#' @export
format.rf_model <- function(x, ...) {
  shown <- rf_shown(x)
  # A model of ours in the call is shown by its own description.
  described <- function(call) {
    if (inherits(call, "cov_model")) {
      return(as.name(format(call)))
    }
    if (is.call(call)) as.call(lapply(call, described)) else call
  }
  method <- x$tree[["method"]]
  toString(c(
    if (!is.null(shown$call)) deparse1(described(shown$call), "\n"),
    if (any(shown$mean != 0)) paste("mean =", deparse1(shown$mean)),
    if (!is.null(method)) sprintf("method = \"%s\"", method),
    if (!is.null(shown[["axes"]])) sprintf("on %d axes", shown[["axes"]])
  ))
}

#' @export
print.rf_model <- function(x, ...) {
  lines <- strsplit(paste("<RMmodel> In circembed:", format(x)), "\n")[[1]]
  cat(strwrap(lines, exdent = 2), sep = "\n")
  invisible(x)
}
