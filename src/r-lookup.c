#include "lookup.h"
#include "r-host.h"

// Positions from 1 to `upper` keep every difference inside the table.
static node_sums unpack_sums(SEXP x, size_t upper) {
  node_sums sums = {.width = (size_t)r_number(x, "width", 1, LARGEST_AXIS)};
  sums.count = (size_t)Rf_xlength(r_get(x, "position")) / sums.width;
  const double length = (double)(sums.count * sums.width);
  sums.position = r_indices(x, "position", length, (double)upper);
  sums.weight = r_finite(x, "weight", length);
  return sums;
}

SEXP r_lookup_covariance(host *h, SEXP request) {
  const size_t half = (size_t)Rf_xlength(r_get(request, "table")) / 2;
  const double *values = r_doubles(request, "table", 2 * (double)half + 1);
  const node_sums rows = unpack_sums(r_list(request, "rows"), half + 1);
  const node_sums columns = unpack_sums(r_list(request, "columns"), half + 1);
  const bool symmetric =
      r_flag(request, "symmetric") && rows.count == columns.count;
  SEXP out = PROTECT(r_new_doubles((double)rows.count * (double)columns.count));
  lookup_covariance(h, values + half, rows, columns, symmetric, REAL(out));
  UNPROTECT(1);
  return out;
}
