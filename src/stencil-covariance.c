// Two blocks meet at few distinct lags, so the kernel is evaluated once at
// each. One block is paired with many others at a time, each in a lane.
#include "stencil-covariance.h"

#include <string.h>

#include "simd.h"

enum { QUADS = 4, LANES = 4 * QUADS };

typedef struct {
  const kernel *kernel;
  const stencil *stencil;
  bool avx2;
  size_t width, n_lags; // the nodes of a block, and the lags between two
  size_t *offset;       // of each node, among the lags
  double *corner, *lag; // MAX_AXES coordinates of each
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
                      const size_t lane[LANES], double *values) {
  enum { STEP = LAG_CHUNK / LANES };
  double apart[MAX_AXES][LANES];
  for (size_t a = 0; a < MAX_AXES; a++) {
    for (size_t j = 0; j < LANES; j++) {
      apart[a][j] =
          job->corner[i * MAX_AXES + a] - job->corner[lane[j] * MAX_AXES + a];
    }
  }
  lag_row row;
  for (size_t first = 0; first < job->n_lags; first += STEP) {
    const size_t count = min_size(STEP, job->n_lags - first);
    lags at = {count * LANES, {row.axis[0], row.axis[0], row.axis[0]}};
    for (size_t a = 0; a < (size_t)job->kernel->axes; a++) {
      for (size_t l = 0; l < count; l++) {
        const double lag = job->lag[(first + l) * MAX_AXES + a];
        for (size_t j = 0; j < LANES; j++) {
          row.axis[a][l * LANES + j] = apart[a][j] + lag;
        }
      }
      at.axis[a] = row.axis[a];
    }
    kernel_values(job->kernel, at, values + first * LANES);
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

static void unravel(size_t index, const size_t dim[MAX_AXES], double *at) {
  for (int a = 0; a < MAX_AXES; a++) {
    at[a] = (double)(index % dim[a]);
    index /= dim[a];
  }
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
    const size_t row = b / side[0];
    job.offset[b] =
        b % side[0] + span[0] * (row % side[1] + span[1] * (row / side[1]));
  }
  job.lag = host_zeros(h, (double)job.n_lags * MAX_AXES);
  for (size_t l = 0; l < job.n_lags; l++) {
    unravel(l, span, job.lag + l * MAX_AXES);
    for (size_t a = 0; a < MAX_AXES; a++) {
      job.lag[l * MAX_AXES + a] -= (double)side[a] - 1;
    }
  }
  const double n = (double)s->rows;
  job.corner = host_zeros(h, n * MAX_AXES);
  for (size_t i = 0; i < s->rows; i++) {
    unravel((size_t)s->corner[i] - 1, s->dim, job.corner + i * MAX_AXES);
  }
  k->quick = true;
  team who = kernel_prepare(h, k, n * n / 2 * (double)job.n_lags);
  who.reports = true;
  job.scratch =
      host_zeros(h, (double)((job.width + job.n_lags) * LANES) * who.threads);
  const double pair =
      (double)job.n_lags * k->cost + 0.05 * (double)(job.width * job.width);
  parallel_for(who, blocks_of(s->rows, LANES), LANES * n * pair, fill_columns,
               &job);
}
