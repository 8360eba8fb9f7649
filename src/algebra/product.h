// Matrix-vector products for drawing. They are made here, not by the BLAS,
// because they run in threads, must give the same bits whatever the number of
// fields, and on the reference BLAS would take several times as long as the
// transforms beside them.
#ifndef CIRCEMBED_PRODUCT_H
#define CIRCEMBED_PRODUCT_H

#include "base/host.h"

// `a` has n rows, p columns and the leading dimension `lead`. The entries of x
// are `x_step` apart.
typedef struct {
  const double *a, *x;
  size_t n, p, lead, x_step;
} product;

void multiply(product q, bool avx2, double *out);

double dot(size_t n, const double *a, const double *b, bool avx2);

// out += a * x, and out = x + a.
void add_scaled(bool avx2, size_t n, double a, const double *x, double *out);
void shift_vector(bool avx2, size_t n, const double *x, double a, double *out);

// The sum of weight[k] * x[index[k] - 1].
static inline double sparse_dot(size_t n, const double *weight,
                                const int *index, const double *x) {
  double even = 0;
  double odd = 0;
  size_t k = 0;
  for (; k + 2 <= n; k += 2) {
    even += weight[k] * x[index[k] - 1];
    odd += weight[k + 1] * x[index[k + 1] - 1];
  }
  return even + odd + (k < n ? weight[k] * x[index[k] - 1] : 0);
}

#endif
