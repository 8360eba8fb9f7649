# Runs random calls in circembed and in RandomFields, and judges each pair of
# answers.

# Answers ---------------------------------------------------------------------

# The means and covariances of the rows of `x`, with their sampling variances.
# asinh() keeps the tails of a log-normal field from swamping them.
moments_of <- function(x) {
  x <- asinh(x)
  n <- ncol(x)
  centred <- x - rowMeans(x)
  covariance <- tcrossprod(centred) / n
  list(
    estimate = c(rowMeans(x), covariance),
    variance = c(diag(covariance), tcrossprod(centred^2) / n - covariance^2) / n
  )
}

# What is compared of a result: its `shape`, and its `values` or `moments`.
digest_of <- function(result, call) {
  # An array of one dimension, or of one value, counts as a vector.
  is_array <- length(dim(result)) > 1 && length(result) > 1
  shape <- list(if (is_array) dim(result), length(result))
  if (call[[1]] != "RFsimulate") {
    return(list(shape = shape, values = as.vector(result)))
  }
  orders <- list(result)
  if (isS4(result)) {
    orders <- list(unlist(result@data, use.names = FALSE), as.array(result))
    coords <- sp::coordinates(result)
    shape <- list(
      c(class(result)), names(result@data), c(coords), colnames(coords),
      dim(orders[[2]]), result@.RFparams[c("n", "vdim")]
    )
    # RandomFields' as.array() reverses the wrong dimension of such a grid.
    sizes <- if (methods::.hasSlot(result, "grid")) result@grid@cells.dim
    if (1 %in% utils::head(sizes, 2)) {
      orders[[2]] <- NULL
    }
  }
  n <- call[["n"]]
  list(shape = shape, moments = if (n > 1) {
    lapply(orders, function(values) moments_of(matrix(values, ncol = n)))
  })
}

# The digest of a call, or its `error` and whether that is `classed`.
answer_to <- function(call, seed) {
  set.seed(seed)
  tryCatch(
    suppressWarnings(suppressMessages(
      digest_of(eval(call, globalenv()), call)
    )),
    error = function(e) {
      classed <- inherits(e, "circembed_error")
      list(error = conditionMessage(e), classed = classed)
    }
  )
}

# Saves RandomFields' answer to each call in its file. It runs in a new process.
save_their_answers <- function(calls, files, script) {
  source(script)
  use_randomfields()
  RFoptions(printlevel = 0, install = "no")
  defaults <- RFoptions()
  for (i in seq_along(calls)) {
    # This is what stays if R aborts.
    saveRDS(list(error = "R aborted"), files[i])
    answer <- answer_to(calls[[i]], as.integer(basename(files[i])))
    saveRDS(answer, files[i])
    # Some options outlive the call that sets them, and all outlive an error.
    RFoptions(LIST = defaults)
    RFoptions(allow_duplicated_locations = FALSE, coord_system = "auto")
  }
}

# RandomFields' answers, with a new process after each call that aborts R.
their_answers <- function(calls) {
  folder <- tempfile()
  dir.create(folder)
  on.exit(unlink(folder, recursive = TRUE))
  files <- file.path(folder, seq_along(calls))
  simulates <- vapply(calls, function(call) call[[1]] == "RFsimulate", NA)
  run <- function(wanted) {
    while (any(left <- wanted & !file.exists(files))) {
      isolated(
        save_their_answers, calls[left], files[left],
        bench_file("randomfields-compare")
      )
      stopifnot("RandomFields did not start" = file.exists(files[left][1]))
    }
  }
  run(!simulates)
  # Its direct method writes past the end of an allocation. glibc survives that
  # if each allocation has pages of its own.
  paged <- c(MALLOC_MMAP_THRESHOLD_ = "0", MALLOC_MMAP_MAX_ = "10000000")
  do.call(Sys.setenv, as.list(paged))
  on.exit(Sys.unsetenv(names(paged)), add = TRUE)
  run(simulates)
  lapply(files, readRDS)
}

# Verdicts --------------------------------------------------------------------

# Two estimates agree within so many standard errors. A thousand calls compare
# about a million pairs, so chance alone should part none.
most_errors <- 6

same_moments <- function(a, b) {
  error <- sqrt(pmax(a$variance + b$variance, 0))
  all(abs(a$estimate - b$estimate) <= most_errors * error + 1e-6)
}

same_answers <- function(ours, theirs) {
  isTRUE(all.equal(ours$shape, theirs$shape)) &&
    isTRUE(all(abs(ours$values - theirs$values) < 1e-8)) &&
    isTRUE(all(unlist(Map(same_moments, ours$moments, theirs$moments))))
}

# RandomFields' errors that are no judgement of the call: it lacks a method, or
# has a fault.
their_failures <- paste(
  "R aborted", "Severe error", "subscript out of bounds",
  "Running out of list of methods", "do not match the length of object",
  "length-0 dimension vector", "number of columns of matrices",
  "!= timespacedim",
  sep = "|"
)

verdicts <- c(
  agree = "Agrees", both = "Refused by both", refused = "Refused here alone",
  listed = "A listed difference", failed = "Answered here; RandomFields fails",
  unexplained = "None of these"
)

verdict_of <- function(ours, theirs, marks) {
  answered <- is.null(theirs$error)
  if (!is.null(ours$error)) {
    if (!ours$classed) "unexplained" else if (answered) "refused" else "both"
  } else if (answered && same_answers(ours, theirs)) {
    "agree"
  } else if (!answered && grepl(their_failures, theirs$error)) {
    "failed"
  } else if (length(marks) > 0) {
    "listed"
  } else {
    "unexplained"
  }
}

# `count` random cases, each with both answers and its verdict.
compare_calls <- function(count, seed) {
  set.seed(seed)
  cases <- replicate(count, draw_call(), simplify = FALSE)
  theirs <- their_answers(lapply(cases, `[[`, "call"))
  Map(function(case, theirs, i) {
    ours <- answer_to(case$call, count + i)
    verdict <- verdict_of(ours, theirs, case$marks)
    c(case, list(ours = ours, theirs = theirs, verdict = verdict))
  }, cases, theirs, seq_len(count))
}

# Prints the verdicts on some cases.
report_calls <- function(cases, seed) {
  kinds <- vapply(cases, function(case) {
    given <- !is.null(case$call[["data"]])
    sprintf("`%s(%s)`", deparse(case$call[[1]]), if (given) "data" else "")
  }, "")
  found <- vapply(cases, `[[`, "", "verdict")
  paragraph(
    format(length(cases), big.mark = ","), " calls drawn at random with seed ",
    seed, ", over models, forms of places and of data, and options. Values ",
    "agree if they have the same shape and are within 1e-8. Fields agree if ",
    "they have the same class, names, coordinates and dimensions, and if all ",
    "means and covariances of ", number(many_fields), " fields are within ",
    most_errors, " standard errors, which is about a fifth of the variance. ",
    "One call in seven draws a single field, and checks only its shape. Each ",
    "refusal here has a class, and `?RFsimulate` lists the differences."
  )
  columns <- c(
    "`RFsimulate()`", "`RFsimulate(data)`", "`RFcov()`", "`RFcovmatrix()`"
  )
  markdown_table(lapply(names(verdicts), function(verdict) {
    counts <- table(factor(kinds[found == verdict], columns))
    c(Verdict = verdicts[[verdict]], counts, All = sum(counts))
  }))
  for (case in cases[found == "unexplained"]) {
    paragraph("`", deparse1(case$call), "` is unexplained.")
  }
}
