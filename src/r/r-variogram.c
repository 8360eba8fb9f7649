#include <string.h>

#include "r/r-host.h"
#include "summary/variogram.h"

static SEXP new_variogram(SEXP request, variogram *v) {
  *v = (variogram){
      .bins = (size_t)r_number(request, "bins", 1, 2 * LARGEST_AXIS),
      .cutoff = r_number(request, "cutoff", 1e-300, 1e300),
      .cosine = r_number(request, "cosine", -1, 1),
      .directions = r_many_points(request, "directions", MAX_AXES)};
  SEXP out =
      r_new_doubles(BIN_SUMS * (double)v->bins * (double)v->directions.count);
  v->sums = memset(REAL(out), 0, (size_t)XLENGTH(out) * sizeof(double));
  return out;
}

// NULL if the fields are not finite.
SEXP r_grid_variogram(host *h, SEXP request) {
  size_t dim[MAX_AXES];
  const torus t = r_padded_torus(request, dim);
  const double nodes = (double)(dim[0] * dim[1] * dim[2]);
  const size_t count = (size_t)r_number(request, "count", 1, 2 * LARGEST_AXIS);
  const double *fields = r_doubles(request, "fields", nodes * (double)count);
  const double *spacing = r_finite(request, "spacing", t.axes);
  if (t.even) {
    r_damaged("even");
  }
  variogram v;
  SEXP out = PROTECT(new_variogram(request, &v));
  const bool finite = add_grid(h, &v, &t, dim, spacing, count, fields);
  UNPROTECT(1);
  return finite ? out : R_NilValue;
}

SEXP r_point_variogram(host *h, SEXP request) {
  const int axes = (int)r_number(request, "axes", 1, MAX_AXES);
  const points at = r_many_points(request, "points", axes);
  const size_t count = (size_t)r_number(request, "count", 1, 2 * LARGEST_AXIS);
  const double *fields =
      r_finite(request, "fields", (double)at.count * (double)count);
  variogram v;
  SEXP out = PROTECT(new_variogram(request, &v));
  add_points(h, &v, at, count, fields);
  UNPROTECT(1);
  return out;
}
