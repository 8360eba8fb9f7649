#include <limits.h>

#include "method/lattice-plan.h"
#include "r/r-host.h"

SEXP r_coarse_to_fine(host *h, SEXP request) {
  const int axes = (int)r_number(request, "axes", 1, MAX_AXES);
  const box_tree tree = box_tree_of(h, r_many_points(request, "points", axes));
  SEXP out = PROTECT(r_new_vector(INTSXP, (double)tree.sorted.count));
  coarse_to_fine(h, &tree, INTEGER(out));
  UNPROTECT(1);
  return out;
}

// The BLAS might round otherwise, and so break ties otherwise.
SEXP r_shaped_points(host *h, SEXP request) {
  const int axes = (int)r_number(request, "axes", 1, KERNEL_AXES);
  const linear_map map = r_map(request, "shape", axes);
  const points x = mapped_points(h, &map, r_points(request, "points", axes));
  return r_matrix(x.count, (size_t)x.axes, x.x);
}

neighbourhood r_neighbourhood(host *h, SEXP x) {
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
  n.sample = r_sample_numbers(x, "sample", n.known);
  if (r_get(x, "before") != R_NilValue) {
    n.before =
        r_indices(x, "before", (double)n.wanted.count, (double)n.known.count);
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
  return n;
}

// The neighbours that the caller chose: so many `counts` of each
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

static double row_count(const neighbourhood *n) {
  if ((double)n->wanted.count * (double)n->most > INT_MAX) {
    r_fail("memory", "There are too many points for so many neighbours each.");
  }
  return (double)n->wanted.count;
}

// The `start` and `column` of r_neighbour_rows(), without any weights.
SEXP r_nearest_rows(host *h, SEXP request) {
  const neighbourhood n = r_neighbourhood(h, request);
  SEXP out = PROTECT(R_RECORD("start", "column"));
  int *start =
      INTEGER(r_set(out, "start", r_new_vector(INTSXP, row_count(&n) + 1)));
  const int *found = find_neighbours(h, &n, start);
  int *column = INTEGER(
      r_set(out, "column", r_new_vector(INTSXP, start[n.wanted.count])));
  for (size_t i = 0; i < n.wanted.count; i++) {
    for (int j = 0; j < start[i + 1] - start[i]; j++) {
      *column++ = found[i * n.most + (size_t)j] + 1;
    }
  }
  UNPROTECT(1);
  return out;
}

SEXP r_neighbour_rows(host *h, SEXP request) {
  const neighbourhood n = r_neighbourhood(h, request);
  const double count = row_count(&n);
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

SEXP r_lattice_plan(host *h, SEXP request) {
  const size_t axes = (size_t)r_number(request, "axes", 1, MAX_AXES);
  const lattice_aim aim = {
      *r_finite(request, "aim", 1), r_number(request, "side", 0, LARGEST_BLOCK),
      r_number(request, "nodes", 0, 0x1p27), *r_finite(request, "most", 1)};
  const lattice_plan p =
      plan_lattice(h, r_kernel(h, request, (int)axes),
                   r_many_points(request, "points", (int)axes), aim);
  SEXP out =
      PROTECT(R_RECORD("step", "origin", "dim", "side", "radius", "expected"));
  r_set_number(out, "step", p.step);
  r_set(out, "origin", r_vector(axes, p.origin));
  r_set(out, "dim", r_vector(axes, p.dim));
  r_set(out, "side", r_vector(axes, (double[]){p.side, p.side, p.side}));
  r_set_number(out, "radius", p.side / 2);
  r_set_number(out, "expected", p.expected);
  UNPROTECT(1);
  return out;
}
