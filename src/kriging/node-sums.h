// The weighted sum of a kernel over scattered points, at the nodes of a grid:
// Phillips and White's precorrected FFT. Each weight is spread over the nodes
// around its point, by Lagrange's interpolation, and convolved with the kernel.
// That is wrong only near the point, where the difference is added.
#ifndef CIRCEMBED_NODE_SUMS_H
#define CIRCEMBED_NODE_SUMS_H

#include "kernel/covariance.h"

typedef struct {
  kernel *kernel;
  bool even; // in each axis of the lag
  points from, to;
  const double *weights;
  double tolerance; // on each value of the kernel
  double budget;    // the nanoseconds that another way would take
} node_sums;

// False unless `to` are whole numbers, the kernel is smooth away from lag 0,
// and the work is within the budget.
bool sum_at_nodes(host *h, const node_sums *s, double *out);

#endif
