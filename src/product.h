// Matrix-vector products for drawing. They are made here, not by the BLAS,
// because they run in threads, must give the same bits whatever the number of
// fields, and on the reference BLAS would take several times as long as the
// transforms beside them.
#ifndef CIRCEMBED_PRODUCT_H
#define CIRCEMBED_PRODUCT_H

#include "host.h"

// `a` has n rows, p columns and the leading dimension `lead`. The entries of x
// are `x_step` apart.
typedef struct {
  const double *a, *x;
  size_t n, p, lead, x_step;
} product;

void multiply(product q, bool avx2, double *out);

#endif
