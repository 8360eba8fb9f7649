#include <Rmath.h>
#include <string.h>

#include "kriging/node-sums.h"
#include "r/r-host.h"

static double rmath_k(double t, double order) {
  double work[4];
  return bessel_k_ex(t, order, 1, work);
}

static double rmath_j(double t, double order) {
  double work[53];
  return bessel_j_ex(t, order, work);
}

static void call_user(void *data, size_t n, int columns, const double *in,
                      double *out) {
  SEXP argument = PROTECT(Rf_allocMatrix(REALSXP, (int)n, columns));
  memcpy(REAL(argument), in, n * (size_t)columns * sizeof(double));
  SEXP call = PROTECT(Rf_lang2((SEXP)data, argument));
  SEXP result = PROTECT(Rf_eval(call, R_BaseEnv));
  memcpy(out, r_finite_vector(result, "f", (double)n), n * sizeof(double));
  UNPROTECT(3);
}

linear_map r_map(SEXP list, const char *name, int axes) {
  SEXP x = r_get(list, name);
  if (TYPEOF(x) != REALSXP || !Rf_isMatrix(x) || Rf_ncols(x) != axes ||
      Rf_nrows(x) < 1 || Rf_nrows(x) > KERNEL_AXES) {
    r_damaged(name);
  }
  const double *entries = r_finite_vector(x, name, ANY_LENGTH);
  linear_map map = {.rows = Rf_nrows(x)};
  for (int a = 0; a < axes; a++) {
    for (int row = 0; row < map.rows; row++) {
      map.entry[row][a] = *entries++;
    }
  }
  return map;
}

static factor unpack_factor(SEXP x, int axes) {
  factor f = {.map = r_map(x, "map", axes)};
  SEXP call = r_get(x, "call");
  if (Rf_isFunction(call)) {
    f.call = call_user;
    f.call_data = call;
    f.of_lag = strcmp(r_string(x, "of"), "lag") == 0;
    return f;
  }
  f.family = family_named(r_string(x, "family"));
  if (f.family == NULL) {
    r_damaged("family");
  }
  const size_t n = f.family->parameters;
  const double *parameters = r_finite(x, "parameters", (double)n);
  if (n > 0 &&
      (parameters[0] < f.family->lower || parameters[0] > f.family->upper)) {
    r_damaged("parameters");
  }
  for (size_t i = 0; i < n; i++) {
    f.shape.parameter[i] = parameters[i];
  }
  f.stretched = strcmp(r_string(x, "of"), "stretched") == 0;
  if (f.stretched) {
    f.alpha = r_number(x, "alpha", 0, 2);
    f.beta = r_number(x, "beta", 0, 1);
  }
  f.shape.bessel = (bessel_functions){rmath_k, rmath_j};
  return f;
}

static term unpack_term(host *h, SEXP x, const kernel *k) {
  SEXP factors = r_list(x, "factors");
  term t = {.variance = *r_finite(x, "variance", 1),
            .n_factors = (size_t)XLENGTH(factors)};
  if (t.n_factors == 0) {
    r_damaged("factors");
  }
  if (k->variables > 0) {
    t.sill = r_finite(x, "sill", (double)k->variables * (double)k->variables);
  }
  t.factors = host_alloc(h, (double)t.n_factors, sizeof(factor));
  for (size_t i = 0; i < t.n_factors; i++) {
    t.factors[i] = unpack_factor(VECTOR_ELT(factors, (R_xlen_t)i), k->axes);
  }
  return t;
}

kernel *r_kernel(host *h, SEXP list, int axes) {
  SEXP x = r_list(list, "kernel");
  SEXP terms = r_list(x, "terms");
  kernel *k = host_alloc(h, 1, sizeof *k);
  *k = (kernel){.axes = (int)r_number(x, "axes", 1, KERNEL_AXES),
                .variables = r_length(x, "sd"),
                .n_terms = (size_t)XLENGTH(terms),
                .quick = r_get(x, "quick") != R_NilValue};
  if (axes != 0 && (k->axes != axes || k->variables > 0)) {
    r_damaged("axes");
  }
  k->terms = host_alloc(h, (double)k->n_terms, sizeof(term));
  for (size_t i = 0; i < k->n_terms; i++) {
    k->terms[i] = unpack_term(h, VECTOR_ELT(terms, (R_xlen_t)i), k);
  }
  return k;
}

points r_points(SEXP list, const char *name, int axes) {
  const size_t count = r_length(list, name) / (size_t)axes;
  return (points){count, axes, r_finite(list, name, (double)count * axes)};
}

points r_many_points(SEXP list, const char *name, int axes) {
  const points p = r_points(list, name, axes);
  if (p.count == 0 || (double)p.count >= LARGEST_AXIS) {
    r_damaged(name);
  }
  return p;
}

SEXP r_kernel_matrix(host *h, SEXP request) {
  kernel *k = r_kernel(h, request, 0);
  const points from = r_points(request, "from", k->axes);
  const points to = r_points(request, "to", k->axes);
  SEXP out = PROTECT(r_new_matrix(from.count, to.count));
  kernel_matrix(h, k, from, to, REAL(out));
  UNPROTECT(1);
  return out;
}

SEXP r_kernel_sums(host *h, SEXP request) {
  kernel *k = r_kernel(h, request, 0);
  const points from = r_many_points(request, "from", k->axes);
  const points to = r_points(request, "to", k->axes);
  const double *weights = r_finite(request, "weights", (double)from.count);
  SEXP out = PROTECT(r_new_doubles((double)to.count));
  kernel_sums(h, k, from, weights, 1, to, REAL(out));
  UNPROTECT(1);
  return out;
}

// NULL if another way is better.
SEXP r_node_sums(host *h, SEXP request) {
  kernel *k = r_kernel(h, request, 0);
  const points from = r_many_points(request, "from", k->axes);
  const node_sums s = {k,
                       r_flag(request, "even"),
                       from,
                       r_many_points(request, "to", k->axes),
                       r_finite(request, "weights", (double)from.count),
                       *r_finite(request, "tolerance", 1),
                       r_number(request, "budget", 0, 1e13)};
  SEXP out = PROTECT(r_new_doubles((double)s.to.count));
  const bool done = sum_at_nodes(h, &s, REAL(out));
  UNPROTECT(1);
  return done ? out : R_NilValue;
}
