// Least squares with no negative coefficient, by Lawson and Hanson's method.
#ifndef CIRCEMBED_NONNEGATIVE_H
#define CIRCEMBED_NONNEGATIVE_H

#include "base/host.h"

// `a` is column-major, with at least as many rows as columns and of full rank.
void nonnegative_fit(host *h, size_t rows, size_t columns, const double *a,
                     const double *b, double *x);

#endif
