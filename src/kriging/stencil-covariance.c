// The kernel is evaluated once at each of the grid's lags, which are numbered
// like the nodes of a grid of twice the size. A lag and its opposite then have
// opposite numbers. One block is paired with many others, each in a lane.
#include "kriging/stencil-covariance.h"

#include <stdlib.h>
#include <string.h>

#include "base/simd.h"
#include "fourier/fft.h"

enum { LANES = 16 };

typedef struct {
  ptrdiff_t corner; // the number of its first node
  size_t row;
} block;

typedef struct {
  const kernel *kernel;
  const stencil *stencil;
  bool avx2;
  size_t width, n_lags; // the nodes of a block, and the lags between two
  size_t *offset;       // of each node, among the lags
  ptrdiff_t *lag;       // the number of each
  block *blocks;        // by their corners, so that the table is read in order
  double *table;        // at lag 0, with the lags within a block before it
  double *scratch, *out;
} covariance_job;

// Two adjacent nodes of the other blocks at a time, whose lags are one apart.
#define WEIGH_LAGS(name, vector)                                               \
  BOTH_PATHS void name(const covariance_job *job, const double *own,           \
                       const double *others, const double *values,             \
                       double *out) {                                          \
    enum { PARTS = LANES * sizeof(double) / sizeof(vector) };                  \
    const size_t side = job->stencil->side[0];                                 \
    vector total[PARTS] = {{0}};                                               \
    for (size_t b = 0, both; b < job->width; b += 1 + both) {                  \
      both = b % side + 1 < side;                                              \
      const vector *first =                                                    \
          (const vector *)values + (job->n_lags / 2 - job->offset[b]) * PARTS; \
      vector sums[2][PARTS] = {{{0}}};                                         \
      for (size_t row = 0; row < job->width; row += side) {                    \
        const vector *from = first + job->offset[row] * PARTS;                 \
        vector before[PARTS];                                                  \
        UNROLLED for (size_t q = 0; q < PARTS; q++) {                          \
          before[q] = (from - both * PARTS)[q];                                \
        }                                                                      \
        for (size_t a = row; a < row + side; a++, from += PARTS) {             \
          UNROLLED for (size_t q = 0; q < PARTS; q++) {                        \
            sums[1][q] += own[a] * before[q];                                  \
            before[q] = from[q];                                               \
            sums[0][q] += own[a] * before[q];                                  \
          }                                                                    \
        }                                                                      \
      }                                                                        \
      const vector *weight = (const vector *)others + b * PARTS;               \
      UNROLLED for (size_t q = 0; q < PARTS; q++) {                            \
        total[q] += sums[0][q] * weight[q] +                                   \
                    sums[1][q] * weight[both * PARTS + q] * (double)both;      \
      }                                                                        \
    }                                                                          \
    memcpy(out, total, sizeof total);                                          \
  }

static void weigh_lanes(bool avx2, const covariance_job *job, const double *own,
                        const double *others, const double *values,
                        double *out);
DISPATCH_WIDE(weigh_lanes, WEIGH_LAGS, (job, own, others, values, out),
              const covariance_job *job, const double *own,
              const double *others, const double *values, double *out)

// The kernel at each lag from the blocks in some lanes to block i, which none
// of them follows. Pairs of lags and lanes are transposed, so each run of lags
// spills one into the next.
static void fill_lags(const covariance_job *job, size_t i, size_t first,
                      double *restrict values) {
  const size_t run = 2 * job->stencil->side[0] - 1;
  const double *from[LANES];
  for (size_t j = 0; j < LANES; j++) {
    from[j] = job->table + (job->blocks[i].corner -
                            job->blocks[min_size(first + j, i)].corner);
  }
  for (size_t start = 0; start < job->n_lags; start += run) {
    for (size_t j = 0; j < LANES; j += 2) {
      const double *one = from[j] + job->lag[start];
      const double *other = from[j + 1] + job->lag[start];
      double *to = values + start * LANES + j;
      for (size_t l = 0; l < run; l += 2) {
        const pair a = *(const pair *)(one + l);
        const pair b = *(const pair *)(other + l);
        *(pair *)(to + l * LANES) = (pair){a[0], b[0]};
        *(pair *)(to + (l + 1) * LANES) = (pair){a[1], b[1]};
      }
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

static size_t scratch_length(const covariance_job *job) {
  return (job->width + job->n_lags + 1) * LANES;
}

static void fill_columns(void *context, size_t index, int worker) {
  const covariance_job *job = context;
  const size_t n = job->stencil->rows;
  const size_t first = index * LANES;
  const double *weights = job->stencil->values;
  double *others = job->scratch + (size_t)worker * scratch_length(job);
  double *values = others + job->width * LANES;
  for (size_t j = 0; j < LANES; j++) {
    const size_t row = job->blocks[min_size(first + j, n - 1)].row;
    for (size_t b = 0; b < job->width; b++) {
      others[b * LANES + j] = weights[row * job->width + b];
    }
  }
  for (size_t i = first; i < n; i++) {
    const size_t row = job->blocks[i].row;
    double found[LANES];
    fill_lags(job, i, first, values);
    weigh_lanes(job->avx2, job, weights + row * job->width, others, values,
                found);
    for (size_t j = 0; j < LANES && first + j <= i; j++) {
      const size_t column = job->blocks[first + j].row;
      job->out[column * n + row] = job->out[row * n + column] = found[j];
    }
  }
}

static int by_corner(const void *one, const void *other) {
  const block *a = one;
  const block *b = other;
  const bool later =
      a->corner != b->corner ? a->corner > b->corner : a->row > b->row;
  return later ? 1 : -(a->row != b->row);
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
  job.blocks = host_alloc(h, n, sizeof(block));
  for (size_t i = 0; i < s->rows; i++) {
    job.blocks[i] =
        (block){lag_number((size_t)s->corner[i] - 1, s->dim, s->dim), i};
  }
  qsort(job.blocks, s->rows, sizeof(block), by_corner);
  const size_t length = 2 * s->dim[0] - 1;
  const size_t rows = (2 * s->dim[1] - 1) * (2 * s->dim[2] - 1) / 2 + 1;
  const ptrdiff_t before = -job.lag[0];
  job.table = host_alloc(h, (double)before + (double)rows * (double)length + 1,
                         sizeof(double));
  job.table += before;
  job.table[(rows - 1) * length + s->dim[0]] = 0; // past the last lag
  k->quick = true;
  const team tabling = kernel_prepare(h, k, (double)rows * (double)length);
  parallel_for(tabling, rows, k->cost * (double)length, fill_table_row, &job);
  for (ptrdiff_t l = 1; l <= before; l++) {
    job.table[-l] = job.table[l];
  }
  const team who = {h->threads, h, true};
  job.scratch = host_zeros(h, (double)scratch_length(&job) * who.threads);
  const double cost =
      (double)job.n_lags + 0.05 * (double)(job.width * job.width);
  parallel_for(who, blocks_of(s->rows, LANES), LANES * n * cost, fill_columns,
               &job);
}
