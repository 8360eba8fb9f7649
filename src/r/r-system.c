#include "kriging/leave-out.h"
#include "kriging/pooling.h"
#include "kriging/slopes.h"
#include "r/r-host.h"

const int *r_sample_numbers(SEXP list, const char *name, points p) {
  if (r_get(list, name) == R_NilValue) {
    return NULL;
  }
  return r_integers(list, name, (double)p.count);
}

// The elements "data" and "places", with any numbers of their samples.
static void unpack_samples(SEXP request, const kernel *k, samples *data,
                           samples *places) {
  data->at = r_many_points(request, "data", k->axes);
  data->number = r_sample_numbers(request, "data_sample", data->at);
  places->at = r_many_points(request, "places", k->axes);
  places->number = r_sample_numbers(request, "place_sample", places->at);
}

// The covariance between the data, in rows, and the places.
SEXP r_sample_matrix(host *h, SEXP request) {
  kernel *k = r_kernel(h, request, 0);
  samples data;
  samples places;
  unpack_samples(request, k, &data, &places);
  SEXP out = PROTECT(r_new_matrix(data.at.count, places.at.count));
  sample_matrix(h, k, data, places, REAL(out));
  UNPROTECT(1);
  return out;
}

dense_system r_system(SEXP x, size_t count) {
  const double n = (double)count;
  const double p = (double)r_length(x, "pivots");
  if (p > n) {
    r_damaged("pivots");
  }
  return (dense_system){count,
                        (size_t)p,
                        r_indices(x, "pivots", p, n),
                        r_indices(x, "rest", n - p, n),
                        r_finite(x, "base", p * p),
                        r_finite(x, "ties", (n - p) * p),
                        r_finite(x, "first", n * p),
                        r_finite(x, "upper", (n - p) * (n - p))};
}

// The system, and the weights of the data in the drift's coefficients as its
// `fitter`. NULL if it is singular.
SEXP r_dense_factor(host *h, SEXP request) {
  const points error = r_many_points(request, "error", 1);
  const size_t n = error.count;
  const size_t p = r_length(request, "drift") / n;
  if (p > n) {
    r_damaged("drift");
  }
  const double *values = r_doubles(request, "values", (double)n * (double)n);
  const double *drift = r_finite(request, "drift", (double)(n * p));
  SEXP out = PROTECT(
      R_RECORD("pivots", "rest", "base", "ties", "first", "upper", "fitter"));
  double *upper = REAL(r_set(out, "upper", r_new_matrix(n - p, n - p)));
  dense_system s = {.count = n, .terms = p};
  const bool regular = factor_system(h, values, error.x, drift, upper, &s);
  r_set(out, "pivots", r_integer_vector(p, s.pivots));
  r_set(out, "rest", r_integer_vector(n - p, s.rest));
  r_set(out, "base", r_matrix(p, p, s.base));
  r_set(out, "ties", r_matrix(n - p, p, s.ties));
  r_set(out, "first", r_matrix(n, p, s.first));
  double *fitter = host_zeros(h, (double)(n * p));
  double *scratch = host_zeros(h, (double)n);
  for (size_t t = 0; regular && t < p; t++) {
    double *one = host_zeros(h, (double)p);
    one[t] = 1;
    kriging_weights(&s, h->avx2, one, scratch, fitter + t * n);
  }
  r_set(out, "fitter", r_matrix(n, p, fitter));
  UNPROTECT(1);
  return regular ? out : R_NilValue;
}

SEXP r_exact_variance(host *h, SEXP request) {
  kernel *k = r_kernel(h, request, 0);
  samples data;
  samples places;
  unpack_samples(request, k, &data, &places);
  const dense_system s = r_system(r_list(request, "system"), data.at.count);
  const double *drift =
      r_finite(request, "drift", (double)(s.terms * places.at.count));
  SEXP out = PROTECT(r_new_doubles((double)places.at.count));
  exact_variance(h, k, &s, data, places, drift, REAL(out));
  UNPROTECT(1);
  return out;
}

// Each datum's `residual` and `variance`, from the `sizes` and the `members` of
// the folds. NULL if one is singular.
SEXP r_leave_folds_out(host *h, SEXP request) {
  const points dual = r_many_points(request, "dual", 1);
  const double n = (double)dual.count;
  const dense_system s = r_system(r_list(request, "system"), dual.count);
  const folds f = {r_length(request, "sizes"), r_counts(h, request, "sizes"),
                   r_indices(request, "members", n, n)};
  size_t listed = 0;
  for (size_t k = 0; k < f.count; k++) {
    listed += f.size[k];
  }
  if (listed != dual.count) {
    r_damaged("sizes");
  }
  SEXP out = PROTECT(R_RECORD("residual", "variance"));
  double *residual = REAL(r_set(out, "residual", r_new_doubles(n)));
  double *variance = REAL(r_set(out, "variance", r_new_doubles(n)));
  const bool regular = leave_folds_out(h, &s, dual.x, f, residual, variance);
  UNPROTECT(1);
  return regular ? out : R_NilValue;
}

// The `traces` and the `images` of slopes.h, for a list of `others` that each
// hold a kernel.
SEXP r_likelihood_changes(host *h, SEXP request) {
  kernel *k = r_kernel(h, request, 0);
  SEXP others = r_members(request, "others");
  kernel_changes c = {.base = k, .count = (size_t)XLENGTH(others)};
  c.others = host_alloc(h, (double)c.count, sizeof(kernel *));
  for (size_t j = 0; j < c.count; j++) {
    c.others[j] = r_kernel(h, VECTOR_ELT(others, (R_xlen_t)j), 0);
    if (c.others[j]->axes != k->axes ||
        c.others[j]->variables != k->variables) {
      r_damaged("others");
    }
  }
  c.data.at = r_many_points(request, "data", k->axes);
  c.data.number = r_sample_numbers(request, "data_sample", c.data.at);
  const size_t n = c.data.at.count;
  const dense_system s = r_system(r_list(request, "system"), n);
  c.n_vectors = r_length(request, "vectors") / n;
  if (c.n_vectors == 0) {
    r_damaged("vectors");
  }
  c.vectors = r_doubles(request, "vectors", (double)(n * c.n_vectors));
  SEXP out = PROTECT(R_RECORD("traces", "images"));
  double *traces = REAL(r_set(out, "traces", r_new_doubles((double)c.count)));
  double *images = REAL(r_set(out, "images", r_new_matrix(n, c.count)));
  likelihood_changes(h, &s, &c, traces, images);
  UNPROTECT(1);
  return out;
}

SEXP r_pool_sites(host *h, SEXP request) {
  const points noises = r_many_points(request, "noise", 1);
  const double n = (double)noises.count;
  site_data data = {.count = noises.count,
                    .sites = (size_t)r_number(request, "sites", 1, n),
                    .columns = r_length(request, "columns") / noises.count,
                    .noise = noises.x};
  data.site = r_indices(request, "site", n, (double)data.sites);
  data.values = r_finite(request, "columns", n * (double)data.columns);
  const size_t rows = data.count - data.sites;
  SEXP out = PROTECT(R_RECORD("means", "noise", "white", "sd"));
  pooled_sites pooled;
  pooled.means =
      REAL(r_set(out, "means", r_new_matrix(data.sites, data.columns)));
  pooled.noise = REAL(r_set(out, "noise", r_new_doubles((double)data.sites)));
  pooled.white = REAL(r_set(out, "white", r_new_matrix(rows, data.columns)));
  pooled.sd = REAL(r_set(out, "sd", r_new_doubles((double)rows)));
  if (!pool_sites(h, data, pooled)) {
    r_damaged("site");
  }
  UNPROTECT(1);
  return out;
}
