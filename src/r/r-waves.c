#include "method/waves.h"
#include "r/r-host.h"

static hole_effect unpack_effect(host *h, SEXP request, int axes) {
  hole_effect e = {r_kernel(h, request, axes), r_map(request, "root", axes),
                   r_number(request, "power", -1, 1e3)};
  if (e.root.rows > axes) {
    r_damaged("root");
  }
  return e;
}

SEXP r_wave_count(host *h, SEXP request) {
  size_t dim[MAX_AXES];
  const hole_effect e = unpack_effect(h, request, r_sizes(request, "dim", dim));
  return Rf_ScalarReal(wave_count(&e, dim));
}

// The numbers of a part of waves, and their `error`.
SEXP r_spread_waves(host *h, SEXP request) {
  waves v = {.torus = r_torus(request)};
  r_grid_in(request, &v.torus, v.dim);
  const hole_effect e = unpack_effect(h, request, v.torus.axes);
  if (!(wave_count(&e, v.dim) <= LARGEST_AXIS)) {
    r_fail("memory", "The model has too many waves on this grid.");
  }
  const double error = spread_waves(h, &e, &v);
  const size_t entries = v.count * (size_t)v.torus.axes;
  SEXP out = PROTECT(
      R_RECORD("amplitude", "first", "weights", "width", "gain", "error"));
  r_set(out, "amplitude", r_vector(v.count, v.amplitude));
  r_set(out, "first", r_integer_vector(entries, v.first));
  r_set(out, "weights", r_vector(entries * v.width, v.weights));
  r_set_number(out, "width", (double)v.width);
  r_set(out, "gain", r_vector(v.dim[0] + v.dim[1] + v.dim[2], v.gain));
  r_set_number(out, "error", error);
  UNPROTECT(1);
  return out;
}
