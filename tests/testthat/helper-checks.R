# Random tables of data, with models whose formulas are written apart from the
# package. A formula is as in helper-components.R, and has no nugget.

# A `model`, its `formula`, and the matrix of its variables' `nugget`.
checked_model <- function(kind, axes, nugget) {
  if (kind == "variables") {
    this <- multi_matern_case(0.2)
    sills <- nugget * matrix(c(2, 3, 3, 30), 2, dimnames = two_names)
    model <- this$model
    if (nugget > 0) {
      model <- model + cov_coregionalised(cov_nugget(), sills)
    }
    return(list(model = model, formula = this$formula, nugget = sills))
  }
  this <- switch(kind,
    plane = {
      space <- random_case(axes, 0.3, c("exponential", "spherical"))
      list(model = space$model, formula = function(a, b) space$formula(a - b))
    },
    intrinsic = list(
      model = variogram_fbm(0.4),
      formula = function(a, b) -lag_length(a - b)^0.8 / 2
    ),
    sphere = list(
      model = cov_matern(1, 2000),
      formula = function(a, b) matern_formula(chord(a, b) / 2000, 1)
    ),
    time = product_sum_case(0.05)
  )
  list(
    model = this$model + cov_nugget(nugget), formula = this$formula,
    nugget = matrix(nugget)
  )
}

# A case has a `table` whose first `repeats` rows come three times, and for each
# datum its `data` row of coordinates, its `row`, `variable`, `observed` value
# and `error`. A row is left out through its column of `responses`.
checked_case <- function(kind, count, drift, nugget, noise, repeats) {
  axes <- if (kind == "sphere") 2 else sample(3, 1)
  coords <- matrix(stats::runif(count * axes), count)
  if (kind == "sphere") {
    coords <- cbind(360 * coords[, 1] - 180, 160 * coords[, 2] - 80)
  }
  colnames(coords) <- c("x", "y", "z")[seq_len(axes)]
  if (kind == "time") {
    stations <- rep_len(seq_len(count / 4), count)
    coords <- cbind(coords[stations, , drop = FALSE], time = 0)
    coords[, "time"] <- (seq_len(count) - 1) %/% (count / 4)
  }
  coords <- coords[c(seq_len(count), rep(seq_len(repeats), 2)), , drop = FALSE]
  table <- data.frame(coords, w = stats::rnorm(nrow(coords)))
  table$error <- noise * stats::runif(nrow(table))
  responses <- if (kind == "variables") c("a", "b") else "a"
  table[responses] <- stats::rnorm(nrow(table) * length(responses))
  if (kind == "variables") {
    table$a[seq(repeats + 1, count, by = 3)] <- NA
  }
  known <- which(!is.na(as.matrix(table[responses])), arr.ind = TRUE)
  data <- coords[known[, 1], , drop = FALSE]
  values <- lapply(responses, function(name) stats::reformulate(drift, name))
  c(checked_model(kind, axes, nugget), list(
    table = table, responses = responses, axes = axes, drift = drift,
    values = if (kind == "variables") values else values[[1]],
    geometry = if (kind == "sphere") "sphere",
    times = if (kind == "time") 0:3, coords = coords,
    data = if (kind == "variables") cbind(data, known[, 2]) else data,
    row = unname(known[, 1]), variable = unname(known[, 2]),
    observed = as.matrix(table[responses])[known],
    error = table$error[known[, 1]]
  ))
}

# The covariance of a case's data, in which each row has a nugget of its own,
# and the columns of their drift.
checked_equations <- function(this) {
  same_row <- outer(this$row, this$row, `==`)
  columns <- stats::model.matrix(stats::reformulate(this$drift), this$table)
  list(
    covariance = among(this$formula, this$data) + diag(this$error) +
      same_row * this$nugget[this$variable, this$variable],
    drift = do.call(cbind, lapply(seq_along(this$responses), function(k) {
      columns[this$row, , drop = FALSE] * (this$variable == k)
    }))
  )
}

# Each fold's `residual` and `variance`, by the bordered equations of the rest.
dense_folds <- function(this, folds) {
  equations <- checked_equations(this)
  covariance <- equations$covariance
  drift <- equations$drift
  residual <- variance <- numeric(length(folds))
  for (fold in split(seq_along(folds), folds)) {
    border <- drift[-fold, , drop = FALSE]
    cross <- rbind(
      covariance[-fold, fold, drop = FALSE], t(drift[fold, , drop = FALSE])
    )
    weights <- solve(rbind(
      cbind(covariance[-fold, -fold], border),
      cbind(t(border), 0 * crossprod(border))
    ), cross)
    known <- c(this$observed[-fold], numeric(ncol(drift)))
    residual[fold] <- this$observed[fold] - c(known %*% weights)
    variance[fold] <- diag(covariance)[fold] - colSums(cross * weights)
  }
  list(residual = residual, variance = variance)
}

check_case <- function(this, ...) {
  cross_validate(
    this$model, this$table, this$values, ..., error_variance = "error",
    geometry = this$geometry, columns = seq_len(this$axes)
  )
}
