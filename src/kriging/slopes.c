#include "kriging/slopes.h"

#include <string.h>

#include "algebra/product.h"
#include "algebra/triangle.h"
#include "kriging/whitening.h"

// The data take turns, pivots first, so that their columns of W get shorter.
// Each task has a tile of turns.
typedef struct {
  const dense_system *system;
  const kernel_changes *changes;
  whitening w;
  bool avx2;
  double *scratch, *traces, *images; // the second has a row for each tile
} slopes_job;

// A thread's scratch memory: the tile's columns of W, its columns of weights,
// and one column each of the base and of another kernel.
static size_t scratch_length(size_t n) {
  return (2 * (size_t)TILE + 2) * n;
}

static size_t datum_of(const dense_system *s, size_t turn) {
  const int *datum =
      turn < s->terms ? s->pivots + turn : s->rest + (turn - s->terms);
  return (size_t)*datum - 1;
}

static void gather_tile(const slopes_job *job, size_t start, size_t width,
                        double *y) {
  const whitening *w = &job->w;
  const size_t top = w->first[datum_of(job->system, start)];
  memset(y + top * TILE, 0, (w->rows - top) * TILE * sizeof(double));
  for (size_t j = 0; j < width; j++) {
    const size_t datum = datum_of(job->system, start + j);
    for (size_t i = w->first[datum]; i < w->rows; i++) {
      y[i * TILE + j] = w->column[datum][i];
    }
  }
}

// Columns of K^-1 for a tile's data, in the rows of two turns from `turn`.
static void inverse_rows(const slopes_job *job, size_t turn, const double *y,
                         double out[2 * TILE]) {
  const whitening *w = &job->w;
  const size_t a = datum_of(job->system, turn);
  const size_t b =
      datum_of(job->system, min_size(turn + 1, job->system->count - 1));
  const size_t shared = w->first[b];
  tile_products(job->avx2, w->rows - shared, w->column[a] + shared,
                w->column[b] + shared, y + shared * TILE, out);
  for (size_t i = w->first[a]; i < shared; i++) {
    add_scaled(job->avx2, TILE, w->column[a][i], y + i * TILE, out);
  }
}

// The weight of each entry of D in the tile's columns. D and K^-1 are
// symmetric, so the later turns count twice in K^-1, and the earlier ones not.
static void fill_weights(const slopes_job *job, size_t start, size_t width,
                         double *y, double *weights) {
  const dense_system *s = job->system;
  const kernel_changes *c = job->changes;
  const size_t n = s->count;
  gather_tile(job, start, width, y);
  memset(weights, 0, width * n * sizeof(double));
  for (size_t turn = start; turn < n; turn += 2) {
    double rows[2 * TILE];
    inverse_rows(job, turn, y, rows);
    const double times = turn < start + width ? 1 : 2;
    for (size_t r = 0; r < min_size(2, n - turn); r++) {
      for (size_t j = 0; j < width; j++) {
        weights[j * n + datum_of(s, turn + r)] = times * rows[r * TILE + j];
      }
    }
  }
  for (size_t j = 0; j < width; j++) {
    for (const double *v = c->vectors; v < c->vectors + n * c->n_vectors;
         v += n) {
      add_scaled(job->avx2, n, -v[datum_of(s, start + j)], v, weights + j * n);
    }
  }
}

static void weigh_tile(void *context, size_t tile, int worker) {
  const slopes_job *job = context;
  const kernel_changes *c = job->changes;
  const size_t n = job->system->count;
  const size_t start = tile * TILE;
  const size_t width = min_size(TILE, n - start);
  double *y = job->scratch + (size_t)worker * scratch_length(n);
  double *weights = y + TILE * n;
  double *base = weights + TILE * n;
  double *change = base + n;
  fill_weights(job, start, width, y, weights);
  for (size_t j = 0; j < width; j++) {
    const size_t datum = datum_of(job->system, start + j);
    double at[KERNEL_AXES];
    const samples one = one_sample(c->data, datum, at);
    sample_block(c->base, c->data, one, job->avx2, base);
    for (size_t k = 0; k < c->count; k++) {
      sample_block(c->others[k], c->data, one, job->avx2, change);
      add_scaled(job->avx2, n, -1, base, change);
      job->traces[tile * c->count + k] +=
          dot(n, weights + j * n, change, job->avx2);
      job->images[k * n + datum] = dot(n, c->vectors, change, job->avx2);
    }
  }
}

void likelihood_changes(host *h, const dense_system *s, const kernel_changes *c,
                        double *traces, double *images) {
  const double n = (double)s->count;
  team who = kernel_prepare(h, c->base, n * n);
  for (size_t k = 0; k < c->count; k++) {
    const team other = kernel_prepare(h, c->others[k], n * n);
    who = other.threads < who.threads ? other : who;
  }
  const size_t tiles = blocks_of(s->count, TILE);
  slopes_job job = {
      .system = s,
      .changes = c,
      .w = whitening_of(h, s),
      .avx2 = h->avx2,
      .scratch = host_alloc(h, (double)scratch_length(s->count) * who.threads,
                            sizeof(double)),
      .traces = host_zeros(h, (double)(tiles * c->count))};
  job.images = images;
  const double pair = (double)(c->count + 1) * c->base->cost + 0.01 * n;
  parallel_for(who, tiles, TILE * n * pair, weigh_tile, &job);
  memset(traces, 0, c->count * sizeof(double));
  for (size_t tile = 0; tile < tiles; tile++) {
    add_scaled(false, c->count, 1, job.traces + tile * c->count, traces);
  }
}
