#include "hartley.h"
#include "r-host.h"

// The pair counts, then the sums of squares.
SEXP r_lag_sums(host *h, SEXP request) {
  size_t dim[MAX_AXES];
  torus t = r_padded_torus(request, dim);
  t.even = false;
  const size_t nodes = dim[0] * dim[1] * dim[2];
  const size_t count = (size_t)r_number(request, "count", 1, 2 * LARGEST_AXIS);
  const double *fields =
      r_doubles(request, "fields", (double)nodes * (double)count);
  const size_t length = torus_length(&t);
  SEXP out = PROTECT(r_new_doubles(2 * (double)length));
  lag_sums(h, &t, dim, count, fields, REAL(out), REAL(out) + length);
  UNPROTECT(1);
  return out;
}
