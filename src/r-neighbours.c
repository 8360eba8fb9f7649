#include <limits.h>

#include "neighbours.h"
#include "r-host.h"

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
  const bool given = r_get(x, "chosen") != R_NilValue;
  neighbourhood n = {
      .kernel = k,
      .known = r_many_points(x, "known", k->axes),
      .earlier = r_get(x, "wanted") == R_NilValue,
      .shape = r_map(x, "shape", k->axes),
      .most = (size_t)r_number(x, "most", 0,
                               given ? LARGEST_BLOCK - 1 : MOST_NEIGHBOURS),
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
    if (n.block > LARGEST_BLOCK || k->variables > 0 ||
        r_length(lattice, "dim") != (size_t)k->axes) {
      r_damaged("lattice");
    }
  }
  if ((double)n.wanted.count * (double)n.most > INT_MAX) {
    r_fail("memory", "There are too many points for so many neighbours each.");
  }
  return n;
}

// As find_neighbours(), from the caller's own: so many `counts` of each
// `column`.
static const int *chosen_neighbours(host *h, const neighbourhood *n, SEXP x,
                                    int *start) {
  const size_t count = n->wanted.count;
  const int *counts = r_integers(x, "counts", (double)count);
  start[0] = 0;
  for (size_t i = 0; i < count; i++) {
    if (counts[i] < 0 || (size_t)counts[i] > n->most) {
      r_damaged("counts");
    }
    start[i + 1] = start[i] + counts[i];
  }
  const int *column =
      r_indices(x, "column", start[count], (double)n->known.count);
  int *found = host_alloc(h, (double)count * (double)n->most, sizeof(int));
  for (size_t i = 0; i < count; i++) {
    for (int j = 0; j < counts[i]; j++) {
      found[i * n->most + (size_t)j] = *column++ - 1;
    }
  }
  return found;
}

SEXP r_neighbour_rows(host *h, SEXP request) {
  const neighbourhood n = unpack_neighbourhood(h, request);
  const double count = (double)n.wanted.count;
  SEXP out = PROTECT(Rf_mkNamed(
      VECSXP, (const char *[]){"start", "column", "values", "variance",
                               "corner", "weights", ""}));
  neighbour_rows rows;
  rows.start = INTEGER(SET_VECTOR_ELT(out, 0, r_new_vector(INTSXP, count + 1)));
  SEXP chosen = r_get(request, "chosen");
  const int *found = chosen == R_NilValue
                         ? find_neighbours(h, &n, rows.start)
                         : chosen_neighbours(h, &n, chosen, rows.start);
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
