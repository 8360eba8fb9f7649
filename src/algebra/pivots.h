// Cholesky's factor with pivots. Ties among them are broken by rounding, so
// every sum is taken in the order of LAPACK's dpstrf on the reference BLAS,
// which decided what seeds draw. Unlike that, it has threads and can be
// interrupted.

#ifndef CIRCEMBED_PIVOTS_H
#define CIRCEMBED_PIVOTS_H

#include "base/host.h"

// Turns the upper triangle of `a` into the factor, with the largest pivots
// first, down to `least`. Returns its rank, and their order from 0.
size_t pivoted_cholesky(host *h, size_t n, double least, double *a, int *order);

#endif
