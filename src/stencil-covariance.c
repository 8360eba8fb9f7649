// The kernel is evaluated once at each of the grid's lags, which are numbered
// like the nodes of a grid of twice the size. A lag and its opposite then have
// opposite numbers. One block is paired with many others, each in a lane.
#include "stencil-covariance.h"

#include <stdlib.h>
#include <string.h>

#include "simd.h"

enum { QUADS = 4, LANES = 4 * QUADS };

typedef struct {
  const kernel *kernel;
  const stencil *stencil;
  bool avx2;
  size_t width, n_lags;    // the nodes of a block, and the lags between two
  size_t *offset;          // of each node, among the lags
  ptrdiff_t *corner, *lag; // the number of each
  double *table;           // from lag 0 on
  double *scratch, *out;
} covariance_job;

BOTH_PATHS void weigh_lags(const covariance_job *job, const double *own,
                           const double *others, const double *values,
                           double *out) {
  quad total[QUADS] = {{0}};
  for (size_t b = 0; b < job->width; b++) {
    const quad *from =
        (const quad *)values + (job->n_lags / 2 - job->offset[b]) * QUADS;
    quad sums[QUADS] = {{0}};
    for (size_t a = 0; a < job->width; a++) {
#pragma GCC unroll 4
      for (size_t q = 0; q < QUADS; q++) {
        sums[q] += own[a] * from[job->offset[a] * QUADS + q];
      }
    }
#pragma GCC unroll 4
    for (size_t q = 0; q < QUADS; q++) {
      total[q] += sums[q] * ((const quad *)others)[b * QUADS + q];
    }
  }
  memcpy(out, total, sizeof total);
}

static void weigh_lanes(bool avx2, const covariance_job *job, const double *own,
                        const double *others, const double *values,
                        double *out);
DISPATCH(weigh_lanes, weigh_lags, (job, own, others, values, out),
         const covariance_job *job, const double *own, const double *others,
         const double *values, double *out)

// The kernel at each lag from the blocks in some lanes to block i.
static void fill_lags(const covariance_job *job, size_t i,
                      const size_t lane[LANES], double *restrict values) {
  for (size_t j = 0; j < LANES; j++) {
    const ptrdiff_t apart = job->corner[i] - job->corner[lane[j]];
    for (size_t l = 0; l < job->n_lags; l++) {
      values[l * LANES + j] = job->table[llabs(apart + job->lag[l])];
    }
  }
}

static void fill_table_row(void *context, size_t index, int worker) {
  (void)worker;
  const covariance_job *job = context;
  const ptrdiff_t nx = (ptrdiff_t)job->stencil->dim[0];
  const ptrdiff_t ny = (ptrdiff_t)job->stencil->dim[1];
  const ptrdiff_t row = (ptrdiff_t)index;
  const ptrdiff_t z = (row + ny - 1) / (2 * ny - 1);
  lag_row storage;
  for (ptrdiff_t x = row == 0 ? 0 : 1 - nx; x < nx; x += LAG_CHUNK) {
    const ptrdiff_t start[MAX_AXES] = {x, row - z * (2 * ny - 1), z};
    const size_t n = min_size(LAG_CHUNK, (size_t)(nx - x));
    kernel_values(job->kernel, row_lags(&storage, n, start),
                  job->table + row * (2 * nx - 1) + x);
  }
}

static void fill_columns(void *context, size_t index, int worker) {
  const covariance_job *job = context;
  const size_t n = job->stencil->rows;
  const double *weights = job->stencil->values;
  double *others =
      job->scratch + (size_t)worker * (job->width + job->n_lags) * LANES;
  double *values = others + job->width * LANES;
  size_t lane[LANES];
  for (size_t j = 0; j < LANES; j++) {
    lane[j] = min_size(index * LANES + j, n - 1);
    for (size_t b = 0; b < job->width; b++) {
      others[b * LANES + j] = weights[lane[j] * job->width + b];
    }
  }
  for (size_t i = index * LANES; i < n; i++) {
    double found[LANES];
    fill_lags(job, i, lane, values);
    weigh_lanes(job->avx2, job, weights + i * job->width, others, values,
                found);
    for (size_t j = 0; j < LANES && lane[j] <= i; j++) {
      job->out[lane[j] * n + i] = job->out[i * n + lane[j]] = found[j];
    }
  }
}

// The number of the lag from the first node of a box to another.
static ptrdiff_t lag_number(size_t index, const size_t box[MAX_AXES],
                            const size_t dim[MAX_AXES]) {
  size_t number = 0;
  size_t stride = 1;
  for (int a = 0; a < MAX_AXES; a++) {
    number += index % box[a] * stride;
    index /= box[a];
    stride *= 2 * dim[a] - 1;
  }
  return (ptrdiff_t)number;
}

void stencil_covariance(host *h, kernel *k, const stencil *s, double *out) {
  const size_t *side = s->side;
  const size_t span[MAX_AXES] = {2 * side[0] - 1, 2 * side[1] - 1,
                                 2 * side[2] - 1};
  covariance_job job = {.kernel = k,
                        .stencil = s,
                        .avx2 = h->avx2,
                        .width = side[0] * side[1] * side[2],
                        .n_lags = span[0] * span[1] * span[2]};
  job.out = out;
  job.offset = host_alloc(h, (double)job.width, sizeof(size_t));
  for (size_t b = 0; b < job.width; b++) {
    job.offset[b] = (size_t)lag_number(b, side, side);
  }
  job.lag = host_alloc(h, (double)job.n_lags, sizeof(ptrdiff_t));
  for (size_t l = 0; l < job.n_lags; l++) {
    job.lag[l] =
        lag_number(l, span, s->dim) - lag_number(job.n_lags / 2, span, s->dim);
  }
  const double n = (double)s->rows;
  job.corner = host_alloc(h, n, sizeof(ptrdiff_t));
  for (size_t i = 0; i < s->rows; i++) {
    job.corner[i] = lag_number((size_t)s->corner[i] - 1, s->dim, s->dim);
  }
  const size_t length = 2 * s->dim[0] - 1;
  const size_t rows = (2 * s->dim[1] - 1) * (2 * s->dim[2] - 1) / 2 + 1;
  job.table = host_alloc(h, (double)rows * (double)length, sizeof(double));
  k->quick = true;
  const team tabling = kernel_prepare(h, k, (double)rows * (double)length);
  parallel_for(tabling, rows, k->cost * (double)length, fill_table_row, &job);
  const team who = {h->threads, h, true};
  job.scratch =
      host_zeros(h, (double)((job.width + job.n_lags) * LANES) * who.threads);
  const double pair =
      (double)job.n_lags + 0.05 * (double)(job.width * job.width);
  parallel_for(who, blocks_of(s->rows, LANES), LANES * n * pair, fill_columns,
               &job);
}
