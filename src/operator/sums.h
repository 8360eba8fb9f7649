// The kernel matrix between two large sets of points, as an operator whose cost
// is nearly linear in their number. Boxes that are far apart for their size
// meet through Chebyshev interpolation in each, wherever a trial along lines of
// their lags shows that to be within the tolerance. So it serves any kernel,
// with kinks, waves or a compact support, and any clustering.
#ifndef CIRCEMBED_SUMS_H
#define CIRCEMBED_SUMS_H

#include "kernel/covariance.h"
#include "operator/operator.h"
#include "points/boxes.h"

enum { LARGEST_ORDER = 16 };

typedef struct {
  kernel *kernel;
  points from, to;
  size_t order;     // nodes per axis in a box; at most LAG_CHUNK in all
  double tolerance; // on each value of the kernel
} fast_sums;

// Its products must run on the main thread, as the kernel may call R.
op sums_operator(const fast_sums *s);

#endif
