#include "lookup.h"
#include "r-host.h"

static node_sums unpack_sums(SEXP list, const char *name, size_t nodes) {
  SEXP x = r_list(list, name);
  node_sums sums = {.width = (size_t)r_number(x, "width", 1, LARGEST_AXIS)};
  sums.count = r_length(x, "node") / sums.width;
  const double length = (double)(sums.count * sums.width);
  sums.node = r_indices(x, "node", length, (double)nodes);
  sums.weight = r_finite(x, "weight", length);
  return sums;
}

SEXP r_lookup_covariance(host *h, SEXP request) {
  size_t dim[MAX_AXES];
  r_sizes(request, "dim", dim);
  if ((double)lookup_length(dim) > 2 * LARGEST_AXIS) {
    r_damaged("dim");
  }
  const double *values =
      r_doubles(request, "table", (double)lookup_length(dim));
  const size_t nodes = dim[0] * dim[1] * dim[2];
  const node_sums rows = unpack_sums(request, "rows", nodes);
  const node_sums columns = unpack_sums(request, "columns", nodes);
  const bool symmetric =
      r_flag(request, "symmetric") && rows.count == columns.count;
  SEXP out = PROTECT(r_new_doubles((double)rows.count * (double)columns.count));
  lookup_covariance(h, dim, values, rows, columns, symmetric, REAL(out));
  UNPROTECT(1);
  return out;
}
