#ifndef CIRCEMBED_MOMENTS_H
#define CIRCEMBED_MOMENTS_H

#include "base/threads.h"

// Running statistics per place. `state` has a column each for the mean, the sum
// of squared deviations, and the count above each threshold.
typedef struct {
  size_t places;
  double seen; // fields so far
  size_t n_thresholds;
  const double *thresholds;
  const double *state; // NULL if there were none
} moments;

// Both write a new state: with `count` more fields, by Welford's update, or of
// two sets of fields together.
void moments_add(host *h, moments m, size_t count, const double *fields,
                 double *out);
void moments_pool(host *h, moments a, moments b, double *out);

#endif
