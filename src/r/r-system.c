#include "r/r-host.h"

dense_system r_system(SEXP x, size_t count) {
  const double n = (double)count;
  const double p = (double)r_length(x, "pivots");
  if (p > n) {
    r_damaged("pivots");
  }
  return (dense_system){count,
                        (size_t)p,
                        r_indices(x, "pivots", p, n),
                        r_indices(x, "rest", n - p, n),
                        r_finite(x, "base", p * p),
                        r_finite(x, "ties", (n - p) * p),
                        r_finite(x, "first", n * p),
                        r_finite(x, "upper", (n - p) * (n - p))};
}

// The system, and the weights of the data in the drift's coefficients as its
// `fitter`. NULL if it is singular.
SEXP r_kriging_system(host *h, SEXP request) {
  const points error = r_many_points(request, "error", 1);
  const size_t n = error.count;
  const size_t p = r_length(request, "drift") / n;
  if (p > n) {
    r_damaged("drift");
  }
  const double *values = r_doubles(request, "values", (double)n * (double)n);
  const double *drift = r_finite(request, "drift", (double)(n * p));
  SEXP out = PROTECT(
      R_RECORD("pivots", "rest", "base", "ties", "first", "upper", "fitter"));
  double *upper = REAL(r_set(out, "upper", r_new_matrix(n - p, n - p)));
  dense_system s = {.count = n, .terms = p};
  const bool regular = factor_system(h, values, error.x, drift, upper, &s);
  r_set(out, "pivots", r_integer_vector(p, s.pivots));
  r_set(out, "rest", r_integer_vector(n - p, s.rest));
  r_set(out, "base", r_matrix(p, p, s.base));
  r_set(out, "ties", r_matrix(n - p, p, s.ties));
  r_set(out, "first", r_matrix(n, p, s.first));
  double *fitter = host_zeros(h, (double)(n * p));
  double *scratch = host_zeros(h, (double)n);
  for (size_t t = 0; regular && t < p; t++) {
    double *one = host_zeros(h, (double)p);
    one[t] = 1;
    kriging_weights(&s, h->avx2, one, scratch, fitter + t * n);
  }
  r_set(out, "fitter", r_matrix(n, p, fitter));
  UNPROTECT(1);
  return regular ? out : R_NilValue;
}

SEXP r_exact_variance(host *h, SEXP request) {
  kernel *k = r_kernel(h, request, 0);
  const points data = r_many_points(request, "data", k->axes);
  const points places = r_many_points(request, "places", k->axes);
  const dense_system s = r_system(r_list(request, "system"), data.count);
  const double *drift =
      r_finite(request, "drift", (double)(s.terms * places.count));
  SEXP out = PROTECT(r_new_doubles((double)places.count));
  exact_variance(h, k, &s, data, places, drift, REAL(out));
  UNPROTECT(1);
  return out;
}
