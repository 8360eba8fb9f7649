#include <limits.h>

#include "neighbours.h"
#include "r-host.h"
#include "variance.h"

SEXP r_coarse_to_fine(host *h, SEXP request) {
  const int axes = (int)r_number(request, "axes", 1, MAX_AXES);
  const box_tree tree = box_tree_of(h, r_many_points(request, "points", axes));
  SEXP out = PROTECT(r_new_vector(INTSXP, (double)tree.sorted.count));
  coarse_to_fine(h, &tree, INTEGER(out));
  UNPROTECT(1);
  return out;
}

static neighbourhood unpack_neighbourhood(host *h, SEXP x) {
  kernel *k = r_kernel(h, x, 0);
  neighbourhood n = {.kernel = k,
                     .known = r_many_points(x, "known", k->axes),
                     .earlier = r_get(x, "wanted") == R_NilValue,
                     .shape = r_map(x, "shape", k->axes),
                     .most = (size_t)r_number(x, "most", 0, MOST_NEIGHBOURS),
                     .jitter = r_number(x, "jitter", 0, 1),
                     .unbiased = r_flag(x, "unbiased"),
                     .variance = *r_finite(x, "variance", 1)};
  n.wanted = n.earlier ? n.known : r_many_points(x, "wanted", k->axes);
  if (r_get(x, "error") != R_NilValue) {
    n.error = r_finite(x, "error", (double)n.known.count);
  }
  if (r_get(x, "lattice") != R_NilValue) {
    SEXP lattice = r_list(x, "lattice");
    n.block = r_block(lattice, n.dim, n.side);
    n.radius = *r_finite(lattice, "radius", 1);
    if (n.block > LARGEST_BLOCK ||
        r_length(lattice, "dim") != (size_t)k->axes) {
      r_damaged("lattice");
    }
  }
  if ((double)n.wanted.count * (double)n.most > INT_MAX) {
    r_fail("memory", "There are too many points for so many neighbours each.");
  }
  return n;
}

SEXP r_neighbour_rows(host *h, SEXP request) {
  const neighbourhood n = unpack_neighbourhood(h, request);
  const double count = (double)n.wanted.count;
  SEXP out = PROTECT(Rf_mkNamed(
      VECSXP, (const char *[]){"start", "column", "values", "variance",
                               "corner", "weights", ""}));
  neighbour_rows rows;
  rows.start = INTEGER(SET_VECTOR_ELT(out, 0, r_new_vector(INTSXP, count + 1)));
  const int *found = find_neighbours(h, &n, rows.start);
  const double entries = rows.start[n.wanted.count];
  rows.column = INTEGER(SET_VECTOR_ELT(out, 1, r_new_vector(INTSXP, entries)));
  rows.values = REAL(SET_VECTOR_ELT(out, 2, r_new_doubles(entries)));
  rows.variance = REAL(SET_VECTOR_ELT(out, 3, r_new_doubles(count)));
  rows.corner = INTEGER(
      SET_VECTOR_ELT(out, 4, r_new_vector(INTSXP, n.block > 0 ? count : 0)));
  rows.weights =
      REAL(SET_VECTOR_ELT(out, 5, r_new_doubles(count * (double)n.block)));
  solve_neighbours(h, &n, found, rows);
  UNPROTECT(1);
  return out;
}

SEXP r_explained_variance(host *h, SEXP request) {
  kernel *k = r_kernel(h, request, 0);
  explained e = {.data = r_many_points(request, "data", k->axes),
                 .places = r_many_points(request, "places", k->axes)};
  const double n = (double)e.data.count;
  e.terms = r_length(request, "coupling") / e.data.count;
  e.upper = r_finite(request, "upper", n * n);
  e.coupling = r_finite(request, "coupling", n * (double)e.terms);
  e.side = r_finite(request, "side", (double)(e.terms * e.places.count));
  SEXP out = PROTECT(r_new_doubles((double)e.places.count));
  explained_variance(h, k, &e, REAL(out));
  UNPROTECT(1);
  return out;
}
