// The reference BLAS would solve these triangular systems ten times as slowly.
#include "variance.h"

#include <string.h>

#include "product.h"
#include "simd.h"

// The places that are solved together, which keeps their sums in registers.
enum { QUADS = 4, TILE = 4 * QUADS };

// y has a row of TILE numbers per datum. Two rows are solved at a time.
BOTH_PATHS void solve_rows(size_t n, const double *upper, double *y) {
  quad *rows = (quad *)y;
  for (size_t i = 0; i < n; i += 2) {
    const double *first = upper + i * n;
    const double *second = i + 1 < n ? first + n : first;
    quad a[QUADS] = {{0}};
    quad b[QUADS] = {{0}};
    for (size_t j = 0; j < i; j++) {
#pragma GCC unroll 4
      for (size_t q = 0; q < QUADS; q++) {
        a[q] += first[j] * rows[j * QUADS + q];
        b[q] += second[j] * rows[j * QUADS + q];
      }
    }
#pragma GCC unroll 4
    for (size_t q = 0; q < QUADS; q++) {
      quad *here = rows + i * QUADS + q;
      here[0] = (here[0] - a[q]) / first[i];
      if (i + 1 < n) {
        here[QUADS] =
            (here[QUADS] - b[q] - second[i] * here[0]) / second[i + 1];
      }
    }
  }
}

static void solve_tile(bool avx2, size_t n, const double *upper, double *y);
DISPATCH(solve_tile, solve_rows, (n, upper, y), size_t n, const double *upper,
         double *y)

typedef struct {
  const kernel *kernel;
  const explained *explained;
  bool avx2;
  double *scratch, *out;
} variance_job;

static void explain_tile(void *context, size_t index, int worker) {
  const variance_job *job = context;
  const explained *e = job->explained;
  const size_t n = e->data.count;
  const size_t first = index * TILE;
  const size_t count = min_size(TILE, e->places.count - first);
  double *y = job->scratch + (size_t)worker * (TILE + 1) * n;
  double *column = y + TILE * n;
  for (size_t j = 0; j < TILE; j++) {
    const size_t place = first + min_size(j, count - 1);
    double at[KERNEL_AXES];
    for (int a = 0; a < e->places.axes; a++) {
      at[a] = point_axis(e->places, a)[place];
    }
    kernel_block(job->kernel, e->data, (points){1, e->data.axes, at}, job->avx2,
                 column);
    for (size_t t = 0; t < e->terms; t++) {
      add_scaled(job->avx2, n, -e->side[place * e->terms + t],
                 e->coupling + t * n, column);
    }
    for (size_t i = 0; i < n; i++) {
      y[i * TILE + j] = column[i];
    }
  }
  solve_tile(job->avx2, n, e->upper, y);
  double sums[TILE] = {0};
  for (size_t i = 0; i < n; i++) {
    for (size_t j = 0; j < TILE; j++) {
      sums[j] += y[i * TILE + j] * y[i * TILE + j];
    }
  }
  memcpy(job->out + first, sums, count * sizeof(double));
}

void explained_variance(host *h, kernel *k, const explained *e, double *out) {
  const double n = (double)e->data.count;
  k->quick = true;
  team who = kernel_prepare(h, k, n * (double)e->places.count);
  who.reports = true;
  variance_job job = {k, e, h->avx2,
                      host_zeros(h, (TILE + 1) * n * who.threads), NULL};
  job.out = out;
  parallel_for(who, blocks_of(e->places.count, TILE),
               TILE * n * (k->cost + 0.03 * n), explain_tile, &job);
}
