#include "kernel/metric.h"
#include "kernel/reach.h"
#include "r/r-host.h"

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

SEXP r_white_terms(host *h, SEXP request) {
  const kernel *k = r_kernel(h, request, 0);
  SEXP out = Rf_allocVector(LGLSXP, (R_xlen_t)k->n_terms);
  for (size_t i = 0; i < k->n_terms; i++) {
    LOGICAL(out)[i] = is_white_term(k->terms + i, k->axes);
  }
  return out;
}

SEXP r_axis_ranges(host *h, SEXP request) {
  const kernel *k = r_kernel(h, request, 0);
  double out[KERNEL_AXES];
  axis_ranges(k, out);
  return r_vector((size_t)k->axes, out);
}

SEXP r_kernel_reach(host *h, SEXP request) {
  kernel *k = r_kernel(h, request, 0);
  double out[KERNEL_AXES];
  kernel_reach(h, k, *r_finite(request, "level", 1), out);
  return r_vector((size_t)k->axes, out);
}

SEXP r_passband(host *h, SEXP request) {
  const kernel *k = r_kernel(h, request, 0);
  double out[KERNEL_AXES];
  passband(k, r_finite(request, "margin", k->axes),
           r_number(request, "steepness", 1, 10), out);
  return r_vector((size_t)k->axes, out);
}
