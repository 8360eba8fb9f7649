// A few of very many things.

#ifndef CIRCEMBED_SELECT_H
#define CIRCEMBED_SELECT_H

#include "base/host.h"

// Up to `wanted` different numbers below n, from all over. Returns how many.
size_t spread_over(host *h, size_t n, size_t wanted, size_t *out);

// The positions of the `wanted` largest of n values, in no order. Of equal
// ones, the first are taken. Returns how many.
size_t largest_values(size_t n, const double *x, size_t wanted, size_t *out);

#endif
