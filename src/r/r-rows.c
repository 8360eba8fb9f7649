#include <limits.h>

#include "points/rows.h"
#include "r/r-host.h"

SEXP r_first_equal_rows(host *h, SEXP request) {
  const double rows = r_number(request, "rows", 0, INT_MAX);
  const double columns = r_number(request, "columns", 0, INT_MAX);
  const double *x = r_doubles(request, "x", rows * columns);
  SEXP out = PROTECT(r_new_vector(INTSXP, rows));
  first_equal_rows(h, (size_t)rows, (size_t)columns, x, INTEGER(out));
  UNPROTECT(1);
  return out;
}
