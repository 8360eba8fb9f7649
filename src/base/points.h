// Scattered points.
#ifndef CIRCEMBED_POINTS_H
#define CIRCEMBED_POINTS_H

#include "base/host.h"

// A column-major matrix with one point per row.
typedef struct {
  size_t count;
  int axes;
  const double *x;
} points;

static inline const double *point_axis(points p, int axis) {
  return p.x + (size_t)axis * p.count;
}

static inline void point_at(points p, size_t i, double at[MAX_AXES]) {
  for (int a = 0; a < MAX_AXES; a++) {
    at[a] = a < p.axes ? point_axis(p, a)[i] : 0;
  }
}

// Copies some of the points to `x`, which has room for them.
points take_points(points all, size_t count, const size_t *index, double *x);

#endif
