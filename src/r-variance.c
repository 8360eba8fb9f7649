#include "nearby.h"
#include "r-host.h"
#include "stencil-covariance.h"
#include "variance.h"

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
  n.noise = r_finite(request, "noise", count);
  n.terms = r_length(request, "drift") / n.data.count;
  n.drift = r_finite(request, "drift", count * (double)n.terms);
  const double places = (double)n.places.count;
  SEXP out =
      PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"variance", "drift", ""}));
  double *variance = REAL(SET_VECTOR_ELT(out, 0, r_new_doubles(places)));
  SEXP drift = SET_VECTOR_ELT(out, 1, r_new_doubles(places * (double)n.terms));
  nearby_variance(h, &n, variance, REAL(drift));
  UNPROTECT(1);
  return out;
}

SEXP r_stencil_covariance(host *h, SEXP request) {
  const stencil *s = r_stencil(h, r_list(request, "stencil"));
  kernel *k = r_kernel(h, request, (int)r_number(request, "axes", 1, MAX_AXES));
  SEXP out = PROTECT(r_new_doubles((double)s->rows * (double)s->rows));
  stencil_covariance(h, k, s, REAL(out));
  UNPROTECT(1);
  return out;
}
