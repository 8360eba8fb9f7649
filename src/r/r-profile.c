#include "kernel/coherence.h"
#include "kernel/profile.h"
#include "r/r-host.h"

// The value and two derivatives at one lag.
SEXP r_line_slopes(host *h, SEXP request) {
  kernel *line = r_kernel(h, request, 1);
  kernel_prepare(h, line, 1);
  double value = 0;
  slopes found;
  line_slopes(line, 1, r_finite(request, "t", 1), &value, &found);
  return r_vector(3, (double[]){value, found.first, found.second});
}

// The "cache" is changed in place, and must have no other use.
SEXP r_band_covariance(host *h, SEXP request) {
  (void)r_doubles(request, "cache", ANY_LENGTH);
  const piece_cache cache = {r_length(request, "cache"),
                             REAL(r_get(request, "cache"))};
  const size_t n = r_length(request, "t");
  SEXP out = PROTECT(r_new_doubles((double)n));
  band_covariance(h, r_kernel(h, request, 1), r_flag(request, "planar"),
                  r_number(request, "step", 0, 1e140), cache, n,
                  r_finite(request, "t", (double)n), REAL(out));
  UNPROTECT(1);
  return out;
}

SEXP r_matern_excess(host *h, SEXP request) {
  const double n = r_number(request, "variables", 1, 3e4);
  const materns m = {(size_t)n, (int)r_number(request, "axes", 1, MAX_AXES),
                     r_finite(request, "nu", n * n),
                     r_finite(request, "scale", n * n),
                     r_finite(request, "correlation", n * n)};
  return Rf_ScalarReal(matern_excess(h, &m));
}
