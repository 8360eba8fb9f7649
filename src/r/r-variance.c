#include "kriging/nearby.h"
#include "kriging/stencil-covariance.h"
#include "r/r-host.h"

SEXP r_nearby_variance(host *h, SEXP request) {
  kernel *k = r_kernel(h, request, 0);
  nearby n = {.kernel = k,
              .smooth = r_kernel(h, r_list(request, "smooth"), 0),
              .data = r_many_points(request, "data", k->axes),
              .places = r_many_points(request, "places", k->axes),
              .shape = r_map(request, "shape", k->axes),
              .most = (size_t)r_number(request, "most", 2, 1e5),
              .unbiased = r_flag(request, "unbiased"),
              .unit = *r_finite(request, "unit", 1)};
  if (n.smooth->axes != k->axes || n.smooth->variables != k->variables) {
    r_damaged("smooth");
  }
  const double count = (double)n.data.count;
  n.error = r_finite(request, "error", count);
  n.data_sample = r_sample_numbers(request, "data_sample", n.data);
  n.place_sample = r_sample_numbers(request, "place_sample", n.places);
  if (r_get(request, "left_out") != R_NilValue) {
    n.left_out = r_indices(request, "left_out", (double)n.places.count, count);
  }
  n.terms = r_length(request, "drift") / n.data.count;
  const double terms = (double)n.terms;
  const double places = (double)n.places.count;
  n.drift = r_finite(request, "drift", count * terms);
  n.wanted = r_finite(request, "wanted", terms * places);
  n.vcov = r_finite(request, "vcov", terms * terms);
  SEXP out = PROTECT(r_new_doubles(places));
  nearby_variance(h, n, REAL(out));
  UNPROTECT(1);
  return out;
}

SEXP r_stencil_covariance(host *h, SEXP request) {
  const stencil *s = r_stencil(h, r_list(request, "stencil"));
  kernel *k = r_kernel(h, request, (int)r_number(request, "axes", 1, MAX_AXES));
  const double *scatter = r_finite(request, "scatter", (double)s->rows);
  SEXP out = PROTECT(r_new_matrix(s->rows, s->rows));
  stencil_covariance(h, k, s, REAL(out));
  for (size_t i = 0; i < s->rows; i++) {
    REAL(out)[i * s->rows + i] += scatter[i];
  }
  UNPROTECT(1);
  return out;
}
