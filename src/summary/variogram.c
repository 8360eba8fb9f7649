#include "summary/variogram.h"

#include <string.h>

#include "algebra/product.h"
#include "fourier/hartley.h"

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

// A task pairs ROWS points with those after them, into sums of its own. Those
// of a wave of tasks are added up in order.
enum { ROWS = 16, WAVE = 32 };

typedef struct {
  variogram each; // the first task's
  points at;
  size_t count, length, first;
  const double *fields;
} pairs_job;

static void pair_rows(void *context, size_t index, int worker) {
  (void)worker;
  const pairs_job *job = context;
  const size_t n = job->at.count;
  const double *x = job->at.x;
  variogram v = job->each;
  v.sums += index * job->length;
  memset(v.sums, 0, job->length * sizeof(double));
  const double reach = v.cutoff * (1 + 1e-9);
  const size_t first = job->first + index * ROWS;
  for (size_t i = first; i < min_size(first + ROWS, n); i++) {
    double from[MAX_AXES];
    point_at(job->at, i, from);
    for (size_t j = i + 1; j < n && x[j] - x[i] <= reach; j++) {
      double lag[MAX_AXES];
      point_at(job->at, j, lag);
      double square = 0;
      for (int a = 0; a < MAX_AXES; a++) {
        lag[a] -= from[a];
        square += lag[a] * lag[a];
      }
      if (square <= reach * reach) {
        double squares = 0;
        for (const double *z = job->fields; z < job->fields + job->count * n;
             z += n) {
          squares += (z[i] - z[j]) * (z[i] - z[j]);
        }
        add_lag(&v, lag, 1, squares);
      }
    }
  }
}

void add_points(host *h, const variogram *v, points at, size_t count,
                const double *fields) {
  pairs_job job = {*v, at,    count, BIN_SUMS * v->bins * v->directions.count,
                   0,  fields};
  job.each.sums = host_alloc(h, WAVE * (double)job.length, sizeof(double));
  for (; job.first < at.count; job.first += (size_t)WAVE * ROWS) {
    h->poll(h, (double)job.first / (double)at.count);
    parallel_for(whole_team(h), WAVE,
                 ROWS * (double)at.count * (3 + (double)count), pair_rows,
                 &job);
    for (size_t i = 0; i < WAVE; i++) {
      add_scaled(false, job.length, 1, job.each.sums + i * job.length, v->sums);
    }
  }
}
