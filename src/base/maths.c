#define USE_FC_LEN_T
#include <R_ext/Lapack.h>
#include <Rmath.h>

#include "base/maths.h"

double normal_cdf(double x) {
  return Rf_pnorm5(x, 0, 1, 1, 0);
}

double gamma_density(double x, double order) {
  return Rf_dgamma(x, order, 1, 0);
}

static const int *reflect_columns(host *h, int rows, int columns, double *a,
                                  double *tau) {
  int *order = host_alloc(h, columns, sizeof(int));
  for (int j = 0; j < columns; j++) {
    order[j] = 0;
  }
  int length = -1;
  int info = 0;
  double best = 0;
  F77_CALL(dgeqp3)
  (&rows, &columns, a, &rows, order, tau, &best, &length, &info);
  length = (int)best;
  double *work = host_zeros(h, length);
  F77_CALL(dgeqp3)(&rows, &columns, a, &rows, order, tau, work, &length, &info);
  for (int j = 0; j < columns; j++) {
    order[j]--;
  }
  return order;
}

const int *pivoted_qr(host *h, size_t rows, size_t columns, double *a) {
  return reflect_columns(h, (int)rows, (int)columns, a,
                         host_zeros(h, (double)columns));
}

void solve_upper(size_t n, size_t lead, const double *upper, size_t count,
                 double *b) {
  const int m = (int)n;
  const int k = (int)count;
  const int ld = (int)lead;
  const double one = 1;
  F77_CALL(dtrsm)
  ("L", "U", "N", "N", &m, &k, &one, upper, &ld, b,
   &ld FCONE FCONE FCONE FCONE);
}

void least_squares(host *h, size_t rows, size_t columns, double *a,
                   size_t count, double *b, double *x) {
  const int m = (int)rows;
  const int n = (int)columns;
  const int k = (int)count;
  double *tau = host_zeros(h, n);
  const int *order = reflect_columns(h, m, n, a, tau);
  int info = 0;
  F77_CALL(dorm2r)
  ("L", "T", &m, &k, &n, a, &m, tau, b, &m, host_zeros(h, k),
   &info FCONE FCONE);
  solve_upper(columns, rows, a, count, b);
  for (size_t j = 0; j < count; j++) {
    for (size_t i = 0; i < columns; i++) {
      x[j * columns + (size_t)order[i]] = b[j * rows + i];
    }
  }
}

const double *symmetric_eigen(host *h, size_t n, double *a) {
  const int m = (int)n;
  const int reals = 1 + 6 * m + 2 * m * m;
  const int integers = 3 + 5 * m;
  double *values = host_zeros(h, m);
  int info = 0;
  F77_CALL(dsyevd)
  ("V", "U", &m, a, &m, values, host_zeros(h, reals), &reals,
   host_alloc(h, integers, sizeof(int)), &integers, &info FCONE FCONE);
  if (info != 0) {
    h->fail("not_covariance", "A matrix of the model has no eigenvalues.");
  }
  return values;
}
