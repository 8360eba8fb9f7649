// Covariances between weighted sums of a stationary field's values at nodes.
#ifndef CIRCEMBED_LOOKUP_H
#define CIRCEMBED_LOOKUP_H

#include "base/threads.h"

// `count` sums of `width` nodes each; the nodes of one sum are adjacent. They
// are indices in the grid, from 1.
typedef struct {
  size_t count, width;
  const int *node;
  const double *weight;
} node_sums;

// A table has every lag of a grid, each axis from its most negative up.
static inline size_t lookup_length(const size_t dim[MAX_AXES]) {
  return (2 * dim[0] - 1) * (2 * dim[1] - 1) * (2 * dim[2] - 1);
}

// Fills a square matrix that is known to be symmetric, and has the leading
// dimension `lead`.
void lookup_covariance(host *h, const size_t dim[MAX_AXES], const double *lags,
                       node_sums rows, node_sums columns, size_t lead,
                       double *out);

#endif
