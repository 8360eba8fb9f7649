// The evenly spaced nodes that the coordinates on one axis lie on.

#ifndef CIRCEMBED_LATTICE_H
#define CIRCEMBED_LATTICE_H

#include "base/host.h"

// `moved` is 0 unless the values are nodes that were rounded to single
// precision. Then it is the farthest that one lies from its node. `misses` are
// the values that lie off their nodes otherwise.
typedef struct {
  double start, step, moved;
  size_t misses;
} axis_fit;

// For n values, whose nodes are numbered from 0 in `node`. Marks the misses in
// `off`. A single node has the step 1.
axis_fit fit_axis(size_t n, const double *values, const double *node, int *off);

// Also writes the `node` of each value: those that leave the fewest misses.
axis_fit find_axis(host *h, size_t n, const double *values, double *node,
                   int *off);

#endif
