#include "variance.h"

#include <string.h>

#include "product.h"
#include "triangle.h"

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
  solve_tile(job->avx2, n, e->upper, 0, n, y);
  double sums[TILE];
  tile_squares(n, y, sums);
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
