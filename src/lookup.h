// Covariances between weighted sums of a stationary field's values at nodes.
#ifndef CIRCEMBED_LOOKUP_H
#define CIRCEMBED_LOOKUP_H

#include "threads.h"

// `count` sums of `width` nodes each; the nodes of one sum are adjacent. A node
// is a linear position, such that the difference of two positions is the offset
// of their lag from the centre of the table.
typedef struct {
  size_t count, width;
  const int *position;
  const double *weight;
} node_sums;

// Fills the rows.count by columns.count matrix `out`. If it is known to be
// `symmetric`, half of it is copied.
void lookup_covariance(host *h, const double *centre, node_sums rows,
                       node_sums columns, bool symmetric, double *out);

#endif
