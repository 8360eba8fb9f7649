#include "r-host.h"

node_sums r_node_sums(SEXP list, const char *name, size_t upper) {
  SEXP x = r_list(list, name);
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
  // These bounds keep every difference of positions inside the table.
  const node_sums rows = r_node_sums(request, "rows", half + 1);
  const node_sums columns = r_node_sums(request, "columns", half + 1);
  const bool symmetric =
      r_flag(request, "symmetric") && rows.count == columns.count;
  SEXP out = PROTECT(r_new_doubles((double)rows.count * (double)columns.count));
  lookup_covariance(h, values + half, rows, columns, symmetric, REAL(out));
  UNPROTECT(1);
  return out;
}
