# The numerical checks of the C core on another platform. It repeats the calls
# that tools/exercise.R recorded on x86-64, and compares their results. Then it
# checks the law of each method against a formula.

cat("Running on", R.version$platform, "\n")
options(cli.progress_show_after = Inf)
routines <- getDLLRegisteredRoutines(
  getNamespaceInfo(loadNamespace("circembed"), "DLLs")[[1]]
)$.Call

# The largest difference within two results, relative to its array's size.
difference <- function(a, b) {
  if (length(a) != length(b) || !identical(c(is.na(a)), c(is.na(b)))) {
    return(Inf)
  }
  if (is.list(a)) {
    return(max(0, unlist(Map(difference, a, b))))
  }
  if (!is.double(a)) {
    return(if (identical(a, b)) 0 else Inf)
  }
  max(0, abs(a - b)[which(a != b)]) / max(1, abs(a[is.finite(a)]))
}

calls <- readRDS(commandArgs(TRUE))
found <- vapply(calls, function(call) {
  difference(call$result, .Call(routines[[call$name]], call$request))
}, 0)
worst <- tapply(found, vapply(calls, `[[`, "", "name"), max)
print(signif(sort(worst[worst > 0]), 2))
cat(sum(found == 0), "of", length(found), "calls give the same bits\n")
stopifnot(setequal(names(worst), names(routines)), worst < 1e-8)

grid <- circembed::field_grid(c(7, 6))
wanted <- exp(-as.matrix(dist(expand.grid(1:7, 1:6))) / 2)
for (method in c(
  "standard", "cutoff", "window", "optimal", "split", "multilevel", "block",
  "cholesky", "eigen"
)) {
  options(circembed.threads = 2)
  sampler <- circembed::field_sampler(
    circembed::cov_exponential(2), grid, method
  )
  map <- simulate(sampler, noise = diag(circembed::noise_length(sampler)))
  error <- max(abs(tcrossprod(matrix(map, 42)) - wanted))
  cat(method, "has a covariance error of", signif(error, 2), "\n")
  fields <- simulate(sampler, 500, seed = 1)
  options(circembed.threads = 1)
  stopifnot(error < 1e-10, identical(fields, simulate(sampler, 500, seed = 1)))
}
