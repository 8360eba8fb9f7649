#include "hartley.h"
#include "r-host.h"
#include "residual.h"

// A grid, and a torus with room for all its lags.
static torus unpack_padded(SEXP x, size_t dim[MAX_AXES]) {
  const torus t = r_torus(x);
  r_grid_in(x, &t, dim);
  for (int a = 0; a < t.axes; a++) {
    if (dim[a] - 1 > t.m[a] / 2) {
      r_damaged("torus");
    }
  }
  return t;
}

// How many columns of n rows the element has; at most n.
static size_t columns_of(SEXP x, const char *name, size_t n) {
  return min_size((size_t)Rf_xlength(r_get(x, name)) / n, n);
}

static grid_kriging unpack_grid(SEXP x, size_t nodes, size_t n) {
  grid_kriging g = {.rank = columns_of(x, "root", n)};
  g.torus = unpack_padded(x, g.dim);
  if (g.dim[0] * g.dim[1] * g.dim[2] != nodes) {
    r_damaged("dim");
  }
  const torus reversed = torus_reversed(&g.torus);
  g.spectrum = r_finite(x, "spectrum", (double)torus_length(&reversed));
  g.root = r_finite(x, "root", (double)(n * g.rank));
  g.root_transposed = r_finite(x, "root_transposed", (double)(n * g.rank));
  g.level = r_finite(x, "level", (double)n);
  return g;
}

part r_residual_part(host *h, SEXP list, size_t places) {
  residual *r = host_alloc(h, 1, sizeof *r);
  *r = (residual){.nodes = (size_t)r_number(list, "nodes", 1, 2 * LARGEST_AXIS),
                  .places = places,
                  .nugget = r_number(list, "nugget", 0, 1e100)};
  r->field = r_sum_part(h, list, r->nodes);
  if (r_get(list, "keep") != R_NilValue || r->nodes < places) {
    r->keep = r_indices(list, "keep", (double)places, (double)r->nodes);
  }
  r->data = r_node_sums(list, "data", r->nodes);
  const size_t n = r->data.count;
  if (n == 0) {
    r_damaged("data");
  }
  r->on_node = r_finite(list, "on_node", (double)n);
  r->scatter_rank = columns_of(list, "scatter", n);
  r->scatter = r_finite(list, "scatter", (double)(n * r->scatter_rank));
  if (r_get(list, "weights") != R_NilValue) {
    r->weights = r_finite(list, "weights", (double)n * (double)places);
  } else {
    r->grid = unpack_grid(r_list(list, "grid"), r->nodes, n);
  }
  return residual_part(r);
}

// The pair counts, then the sums of squares.
SEXP r_lag_sums(host *h, SEXP request) {
  size_t dim[MAX_AXES];
  torus t = unpack_padded(request, dim);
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
