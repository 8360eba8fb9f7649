#include "method/pairs.h"
#include "r/r-host.h"

static band_set unpack_set(SEXP x, size_t places) {
  SEXP own = r_list(x, "part");
  bands b = {.places = places,
             .count = r_length(own, "directions") / 4,
             .line_nodes = r_length(x, "values")};
  if (b.line_nodes == 0 || (double)b.line_nodes > LARGEST_AXIS) {
    r_damaged("values");
  }
  b.points = r_finite(own, "points", MAX_AXES * (double)places);
  b.directions = r_finite(own, "directions", 4 * (double)b.count);
  return (band_set){b, r_doubles(x, "values", ANY_LENGTH)};
}

SEXP r_bands_error(host *h, SEXP request) {
  const int axes = (int)r_number(request, "axes", 1, MAX_AXES);
  SEXP list = r_list(request, "sets");
  banded_field f = {.kernel = r_kernel(h, request, axes),
                    .nugget = *r_finite(request, "nugget", 1),
                    .places = r_many_points(request, "points", axes),
                    .count = r_length(request, "among"),
                    .n_sets = (size_t)XLENGTH(list)};
  f.among = r_indices(request, "among", ANY_LENGTH, (double)f.places.count);
  band_set *sets = host_alloc(h, (double)f.n_sets, sizeof *sets);
  for (size_t s = 0; s < f.n_sets; s++) {
    sets[s] = unpack_set(VECTOR_ELT(list, (R_xlen_t)s), f.places.count);
  }
  f.sets = sets;
  size_t probed = 0;
  const double error = bands_error(h, &f, &probed);
  return r_named_doubles(2, (const char *[]){"error", "probed"},
                         (double[]){error, (double)probed});
}
