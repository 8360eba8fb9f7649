#include "metric.h"
#include "profile.h"
#include "r-host.h"

SEXP r_half_widths(host *h, SEXP request) {
  (void)h;
  const int axes = (int)r_number(request, "axes", 1, KERNEL_AXES);
  const points map = r_points(request, "map", axes);
  if (map.count > KERNEL_AXES) {
    r_damaged("map");
  }
  double widths[KERNEL_AXES];
  half_widths(map, widths);
  return r_vector((size_t)axes, widths);
}

// The value and two derivatives at one lag.
SEXP r_line_slopes(host *h, SEXP request) {
  kernel *line = r_kernel(h, request, 1);
  kernel_prepare(h, line, 1);
  double value = 0;
  slopes found;
  line_slopes(line, 1, r_finite(request, "t", 1), &value, &found);
  return r_vector(3, (double[]){value, found.first, found.second});
}

SEXP r_band_covariance(host *h, SEXP request) {
  const size_t n = r_length(request, "t");
  SEXP out = PROTECT(r_new_doubles((double)n));
  band_covariance(h, r_kernel(h, request, 1), r_flag(request, "planar"),
                  r_number(request, "step", 0, 1e140), n,
                  r_finite(request, "t", (double)n), REAL(out));
  UNPROTECT(1);
  return out;
}
