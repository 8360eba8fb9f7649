#include "r/r-host.h"

// The factor is copied, unless it already lies in the matrix `room`.
static SEXP root_record(size_t rows, matrix_root root, SEXP room) {
  SEXP out = PROTECT(R_RECORD("factor", "error"));
  r_set(out, "factor",
        room != R_NilValue && root.factor == REAL(room)
            ? room
            : r_matrix(rows, root.rank, root.factor));
  r_set_number(out, "error", root.error);
  UNPROTECT(1);
  return out;
}

SEXP r_matrix_root(host *h, SEXP request) {
  const size_t n = (size_t)r_number(request, "rows", 1, LARGEST_AXIS);
  const double *values = r_doubles(request, "values", (double)n * (double)n);
  const double negligible = *r_finite(request, "negligible", 1);
  SEXP room = PROTECT(r_new_matrix(n, n));
  SEXP out =
      root_record(n, cholesky_root(h, n, values, negligible, REAL(room)), room);
  UNPROTECT(1);
  return out;
}

SEXP r_mixing_root(host *h, SEXP request) {
  const size_t n = (size_t)r_number(request, "rows", 1, 3e4);
  const double *values = r_finite(request, "values", (double)n * (double)n);
  return root_record(n, mixing_root(h, n, values), R_NilValue);
}
