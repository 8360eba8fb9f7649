#include "nonnegative.h"
#include "quadrature.h"
#include "r-host.h"

SEXP r_gauss_jacobi(host *h, SEXP request) {
  const double n = r_number(request, "nodes", 1, 1e5);
  const double a = r_number(request, "a", -1, 1e60);
  const double b = r_number(request, "b", -1, 1e60);
  SEXP out = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"at", "weight", ""}));
  double *at = REAL(SET_VECTOR_ELT(out, 0, r_new_doubles(n)));
  double *weight = REAL(SET_VECTOR_ELT(out, 1, r_new_doubles(n)));
  gauss_jacobi(h, (size_t)n, a, b, at, weight);
  UNPROTECT(1);
  return out;
}

SEXP r_nonnegative_fit(host *h, SEXP request) {
  const double rows = (double)r_length(request, "b");
  const double columns = r_number(request, "columns", 1, rows);
  const double *a = r_finite(request, "a", rows * columns);
  const double *b = r_finite(request, "b", rows);
  SEXP out = PROTECT(r_new_doubles(columns));
  nonnegative_fit(h, (size_t)rows, (size_t)columns, a, b, REAL(out));
  UNPROTECT(1);
  return out;
}
