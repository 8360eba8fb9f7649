#include "kriging/system.h"

#include <string.h>

#include "algebra/product.h"
#include "algebra/triangle.h"
#include "base/maths.h"

static void choose_pivots(host *h, const double *drift, dense_system *s) {
  const size_t n = s->count;
  const size_t p = s->terms;
  double *turned = host_zeros(h, (double)(n * p));
  for (size_t k = 0; k < n * p; k++) {
    turned[k % n * p + k / n] = drift[k];
  }
  const int *best = p > 0 ? pivoted_qr(h, p, n, turned) : NULL;
  int *order = host_alloc(h, (double)n, sizeof(int));
  double *taken = host_zeros(h, (double)n);
  double *square = host_zeros(h, (double)(p * p));
  double *identity = host_zeros(h, (double)(p * p));
  for (size_t t = 0; t < p; t++) {
    order[t] = best[t] + 1;
    taken[best[t]] = identity[t * p + t] = 1;
    for (size_t j = 0; j < p; j++) {
      square[j * p + t] = drift[j * n + (size_t)best[t]];
    }
  }
  for (size_t i = 0, next = p; i < n; i++) {
    if (taken[i] == 0) {
      order[next++] = (int)i + 1;
    }
  }
  double *base = host_zeros(h, (double)(p * p));
  if (p > 0) {
    least_squares(h, p, p, square, p, identity, base);
  }
  double *ties = host_zeros(h, (double)((n - p) * p));
  for (size_t t = 0; t < p; t++) {
    for (size_t j = 0; j < p; j++) {
      for (size_t i = p; i < n; i++) {
        ties[t * (n - p) + i - p] +=
            drift[j * n + (size_t)order[i] - 1] * base[t * p + j];
      }
    }
  }
  *s = (dense_system){n, p, order, order + p, base, ties, NULL, NULL};
}

static void take_contrasts(const dense_system *s, bool avx2, const double *x,
                           double *out) {
  const size_t m = s->count - s->terms;
  for (size_t i = 0; i < m; i++) {
    out[i] = x[s->rest[i] - 1];
  }
  for (size_t t = 0; t < s->terms; t++) {
    add_scaled(avx2, m, -x[s->pivots[t] - 1], s->ties + t * m, out);
  }
}

typedef struct {
  const dense_system *system;
  bool avx2;
  const double *values, *error;
  double *coupling, *upper; // the first has the contrasts of `first`
} contrast_job;

static void contrast_column(void *context, size_t j, int worker) {
  (void)worker;
  const contrast_job *job = context;
  const dense_system *s = job->system;
  const size_t m = s->count - s->terms;
  const size_t own = (size_t)s->rest[j] - 1;
  double *column = job->upper + j * m;
  take_contrasts(s, job->avx2, job->values + own * s->count, column);
  column[j] += job->error[own];
  for (size_t t = 0; t < s->terms; t++) {
    add_scaled(job->avx2, j + 1, -s->ties[t * m + j], job->coupling + t * m,
               column);
  }
  memset(column + j + 1, 0, (m - j - 1) * sizeof(double));
}

bool factor_system(host *h, const double *values, const double *error,
                   const double *drift, double *upper, dense_system *s) {
  choose_pivots(h, drift, s);
  const size_t n = s->count;
  const size_t m = n - s->terms;
  double *first = host_zeros(h, (double)(n * s->terms));
  contrast_job job = {
      s, h->avx2, values, error, host_zeros(h, (double)(m * s->terms)), NULL};
  s->first = first;
  s->upper = job.upper = upper;
  for (size_t t = 0; t < s->terms; t++) {
    const size_t own = (size_t)s->pivots[t] - 1;
    memcpy(first + t * n, values + own * n, n * sizeof(double));
    first[t * n + own] += error[own];
    take_contrasts(s, h->avx2, first + t * n, job.coupling + t * m);
  }
  const team who = whole_team(h);
  parallel_for(who, m, (double)(n * (2 + s->terms)), contrast_column, &job);
  double *scratch = host_alloc(h, factor_scratch(who, m), sizeof(double));
  return factor_upper(who, h->avx2, m, NO_PASSING, upper, scratch) == 0;
}

// The weight that pivot t starts with, which gives the place's own drift.
static double start_weight(const dense_system *s, const double *drift,
                           size_t t) {
  return dot(s->terms, s->base + t * s->terms, drift, false);
}

void kriging_weights(const dense_system *s, bool avx2, const double *drift,
                     double *scratch, double *x) {
  const size_t m = s->count - s->terms;
  for (size_t t = 0; t < s->terms; t++) {
    add_scaled(avx2, s->count, -start_weight(s, drift, t),
               s->first + t * s->count, x);
  }
  take_contrasts(s, avx2, x, scratch);
  solve_vector(avx2, m, s->upper, true, scratch);
  solve_vector(avx2, m, s->upper, false, scratch);
  for (size_t i = 0; i < m; i++) {
    x[s->rest[i] - 1] = scratch[i];
  }
  for (size_t t = 0; t < s->terms; t++) {
    x[s->pivots[t] - 1] =
        start_weight(s, drift, t) - dot(m, s->ties + t * m, scratch, avx2);
  }
}

typedef struct {
  const kernel *kernel;
  const dense_system *system;
  samples data, places;
  const double *drift;
  bool avx2;
  double origin, *scratch, *out;
} variance_job;

// The variance that the pivots' starting weights leave at a place, less what
// the contrasts explain of that.
static void variance_tile(void *context, size_t index, int worker) {
  const variance_job *job = context;
  const dense_system *s = job->system;
  const size_t n = s->count;
  const size_t m = n - s->terms;
  const size_t first = index * TILE;
  const size_t count = min_size(TILE, job->places.at.count - first);
  double *y = job->scratch + (size_t)worker * (TILE + 2) * n;
  double *cross = y + TILE * n;
  double *column = cross + n;
  for (size_t j = 0; j < count; j++) {
    const size_t place = first + j;
    const double *drift = job->drift + place * s->terms;
    double at[KERNEL_AXES];
    const samples here = one_sample(job->places, place, at);
    sample_block(job->kernel, job->data, here, job->avx2, cross);
    double left = job->origin;
    for (size_t t = 0; t < s->terms; t++) {
      left -= start_weight(s, drift, t) * cross[s->pivots[t] - 1];
    }
    for (size_t t = 0; t < s->terms; t++) {
      add_scaled(job->avx2, n, -start_weight(s, drift, t), s->first + t * n,
                 cross);
    }
    for (size_t t = 0; t < s->terms; t++) {
      left -= start_weight(s, drift, t) * cross[s->pivots[t] - 1];
    }
    job->out[place] = left;
    take_contrasts(s, job->avx2, cross, column);
    for (size_t i = 0; i < m; i++) {
      y[i * TILE + j] = column[i];
    }
  }
  solve_tile(job->avx2, m, s->upper, 0, m, y);
  double sums[TILE];
  tile_squares(m, y, sums);
  for (size_t j = 0; j < count; j++) {
    job->out[first + j] = fmax(job->out[first + j] - sums[j], 0);
  }
}

void exact_variance(host *h, kernel *k, const dense_system *s, samples data,
                    samples places, const double *drift, double *out) {
  const double n = (double)s->count;
  k->quick = true;
  team who = kernel_prepare(h, k, n * (double)places.at.count);
  who.reports = true;
  variance_job job = {k,
                      s,
                      data,
                      places,
                      drift,
                      h->avx2,
                      kernel_origin(k),
                      host_zeros(h, (TILE + 2) * n * who.threads),
                      NULL};
  job.out = out;
  parallel_for(who, blocks_of(places.at.count, TILE),
               TILE * n * (k->cost + 0.03 * n), variance_tile, &job);
}
