#include <string.h>

#include "r-host.h"
#include "triangle.h"

// NULL if the matrix is not positive definite.
SEXP r_cholesky(host *h, SEXP request) {
  const size_t n = r_count(request, "rows");
  const double *values = r_doubles(request, "values", (double)n * (double)n);
  SEXP out = PROTECT(r_new_doubles((double)n * (double)n));
  double *a = REAL(out);
  for (size_t j = 0; j < n; j++) {
    memcpy(a + j * n, values + j * n, (j + 1) * sizeof(double));
    memset(a + j * n + j + 1, 0, (n - j - 1) * sizeof(double));
  }
  const team who = whole_team(h);
  double *scratch = host_alloc(h, factor_scratch(who, n), sizeof(double));
  const size_t passed = factor_upper(who, h->avx2, n, 0, a, scratch);
  UNPROTECT(1);
  return passed > 0 ? R_NilValue : out;
}

SEXP r_matrix_root(host *h, SEXP request) {
  const size_t n = (size_t)r_number(request, "rows", 1, LARGEST_AXIS);
  const matrix_root root =
      cholesky_root(h, n, r_doubles(request, "values", (double)n * (double)n),
                    *r_finite(request, "negligible", 1));
  SEXP out = PROTECT(R_RECORD("factor", "error"));
  r_set(out, "factor", r_matrix(n, root.rank, root.factor));
  r_set_number(out, "error", root.error);
  UNPROTECT(1);
  return out;
}
