#include "variogram.h"

#include "hartley.h"

void add_lag(const variogram *v, const double lag[MAX_AXES], double pairs,
             double squares) {
  const double distance =
      sqrt(lag[0] * lag[0] + lag[1] * lag[1] + lag[2] * lag[2]);
  if (!(distance > 0 && distance <= v->cutoff * (1 + 1e-12))) {
    return;
  }
  const double place = ceil(distance / v->cutoff * (double)v->bins - 1e-9);
  const size_t bin = min_size((size_t)(place > 1 ? place : 1), v->bins) - 1;
  for (size_t k = 0; k < v->directions.count; k++) {
    double along = 0;
    for (int a = 0; a < v->directions.axes && a < MAX_AXES; a++) {
      along += lag[a] * point_axis(v->directions, a)[k];
    }
    if (fabs(along) >= distance * (v->cosine - 1e-12)) {
      double *sums = v->sums + (k * v->bins + bin) * BIN_SUMS;
      sums[BIN_PAIRS] += pairs;
      sums[BIN_DISTANCE] += pairs * distance;
      sums[BIN_SQUARES] += squares;
    }
  }
}

bool add_grid(host *h, const variogram *v, const torus *t,
              const size_t dim[MAX_AXES], const double *spacing, size_t count,
              const double *fields) {
  const size_t length = torus_length(t);
  double *pairs = host_alloc(h, 2 * (double)length, sizeof(double));
  double *squares = pairs + length;
  lag_sums(h, t, dim, count, fields, pairs, squares);
  const int last = t->axes - 1;
  ptrdiff_t reach[MAX_AXES] = {0};
  ptrdiff_t low[MAX_AXES] = {0};
  double step[MAX_AXES] = {0};
  for (int a = 0; a < t->axes; a++) {
    step[a] = spacing[a];
    reach[a] = (ptrdiff_t)fmin((double)dim[a] - 1, v->cutoff / step[a] + 1e-9);
    low[a] = a == last ? 0 : -reach[a];
  }
  ptrdiff_t at[MAX_AXES];
  for (at[2] = low[2]; at[2] <= reach[2]; at[2]++) {
    for (at[1] = low[1]; at[1] <= reach[1]; at[1]++) {
      for (at[0] = low[0]; at[0] <= reach[0]; at[0]++) {
        const size_t i = torus_index(t, at);
        const double lag[] = {step[0] * (double)at[0], step[1] * (double)at[1],
                              step[2] * (double)at[2]};
        // Lags that are 0 on the last axis are listed with their opposites.
        const double share = at[last] == 0 ? 0.5 : 1;
        if (pairs[i] > 0.5) {
          add_lag(v, lag, share * round(pairs[i]), share * fmax(squares[i], 0));
        }
      }
    }
  }
  return isfinite(squares[0]) && isfinite(pairs[0]);
}
