#include "base/points.h"

points take_points(points all, size_t count, const size_t *index, double *x) {
  for (int a = 0; a < all.axes; a++) {
    for (size_t i = 0; i < count; i++) {
      x[(size_t)a * count + i] = point_axis(all, a)[index[i]];
    }
  }
  return (points){count, all.axes, x};
}
