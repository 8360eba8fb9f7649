#include "kriging/probes.h"
#include "r/r-host.h"

// Whole numbers from 1 to `upper`, counted from 0.
static const size_t *unpack_index(host *h, SEXP request, size_t upper) {
  const size_t count = r_length(request, "index");
  const int *given = r_indices(request, "index", ANY_LENGTH, (double)upper);
  if (count == 0) {
    r_damaged("index");
  }
  size_t *index = host_alloc(h, (double)count, sizeof(size_t));
  for (size_t i = 0; i < count; i++) {
    index[i] = (size_t)given[i] - 1;
  }
  return index;
}

static law_errors measure_law(host *h, SEXP x, const probe_source *from,
                              const probes *start) {
  const size_t n = from->near.known.count;
  joint_law law = {r_operator(h, r_list(x, "product")), r_kernel(h, x, 0), 0,
                   r_finite(x, "inside", (double)from->places.count),
                   r_number(x, "harmless", 0, 1)};
  bool fits = law.product.rows == law.product.columns && law.product.rows > n &&
              law.kernel->axes == from->places.axes;
  law.size = law.product.rows - n;
  for (size_t i = 0; fits && i < from->places.count; i++) {
    fits = law.value[i] >= 1 && law.value[i] <= (double)law.size;
  }
  if (!fits) {
    r_damaged("product");
  }
  return conditional_error(h, from, &law, start);
}

// For each probe its kriging `variance`, and the sum of the `squares` of its
// residual's weights; the `gain` by which any can magnify an error; and the
// `error` and `spread` of any `law`.
SEXP r_probe_law(host *h, SEXP request) {
  probe_source from = {.near = r_neighbourhood(h, request),
                       .least = *r_finite(request, "least", 1)};
  const size_t n = from.near.known.count;
  const size_t terms = r_length(request, "fitter") / n;
  from.terms = terms;
  from.fitter = r_finite(request, "fitter", (double)(n * terms));
  from.at_data = r_finite(request, "at_data", (double)(n * terms));
  from.places = from.near.wanted;
  from.drift = r_finite(request, "drift", (double)(terms * from.places.count));
  dense_system system;
  box_tree tree;
  neighbour_search search;
  if (r_get(request, "system") != R_NilValue) {
    system = r_system(r_list(request, "system"), n);
    from.system = &system;
    if (system.terms != terms) {
      r_damaged("system");
    }
  } else {
    tree = box_tree_of(h, mapped_points(h, &from.near.shape, from.near.known));
    search = neighbour_search_of(h, &tree);
    from.near.search = &search;
    find_heavy_data(h, &from);
  }
  const probes p = new_probes(h, &from, r_length(request, "index"),
                              unpack_index(h, request, from.places.count));
  SEXP out =
      PROTECT(R_RECORD("variance", "squares", "gain", "error", "spread"));
  r_set(out, "variance", r_vector(p.count, p.variance));
  double *squares = REAL(r_set(out, "squares", r_new_doubles((double)p.count)));
  r_set_number(out, "gain", probe_gain(h, &from, &p, squares));
  const law_errors found =
      r_get(request, "law") == R_NilValue
          ? (law_errors){0, 0}
          : measure_law(h, r_list(request, "law"), &from, &p);
  r_set_number(out, "error", found.error);
  r_set_number(out, "spread", found.spread);
  UNPROTECT(1);
  return out;
}

SEXP r_law_error(host *h, SEXP request) {
  kernel *k = r_kernel(h, request, 0);
  const points all = r_many_points(request, "points", k->axes);
  const op product = r_operator(h, r_list(request, "product"));
  if (product.rows != all.count || product.columns != all.count) {
    r_damaged("product");
  }
  return Rf_ScalarReal(law_error(h, &product, k, all,
                                 r_length(request, "index"),
                                 unpack_index(h, request, all.count),
                                 (size_t)r_number(request, "rounds", 1, 100)));
}
