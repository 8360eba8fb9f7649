// Correlations of real arrays on a grid, padded to a torus with at least
// 2 (dim - 1) nodes on each axis.
#ifndef CIRCEMBED_HARTLEY_H
#define CIRCEMBED_HARTLEY_H

#include "fourier/spectrum.h"

// For each lag h, stored as on a torus that is not even: how many pairs of
// nodes x and x + h are both present, and the sum over those pairs and over
// `count` fields of their squared differences. NaN in the first field marks
// absence.
void lag_sums(host *h, const torus *t, const size_t dim[MAX_AXES], size_t count,
              const double *fields, double *pairs, double *squares);

#endif
