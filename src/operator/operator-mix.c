// Linear combinations of long vectors, a tile at a time so that all the
// vectors' tiles stay in cache.
#include <string.h>

#include "algebra/product.h"
#include "operator/operator.h"

enum { TILE_VALUES = 1 << 14, SHORTEST_TILE = 32, LONGEST_TILE = 1024 };

typedef struct {
  matrix weights;
  size_t length, tile;
  team who;
  bool avx2, add;
  double *scratch; // a tile of every vector, per worker
  const double *in;
  double *out;
} mix;

static void *prepare(host *h, const op *self, team who) {
  mix *w = host_alloc(h, 1, sizeof *w);
  *w = *(const mix *)self->data;
  w->who = who;
  w->avx2 = h->avx2;
  w->scratch =
      host_alloc(h, (double)w->tile * (double)w->weights.columns * who.threads,
                 sizeof(double));
  return w;
}

static void mix_tile(void *context, size_t index, int worker) {
  const mix *w = context;
  const matrix m = w->weights;
  const size_t first = index * w->tile;
  const size_t n = min_size(w->tile, w->length - first);
  double *tiles = w->scratch + (size_t)worker * w->tile * m.columns;
  for (size_t j = 0; j < m.columns; j++) {
    memcpy(tiles + j * n, w->in + j * w->length + first, n * sizeof(double));
  }
  double sums[LONGEST_TILE];
  for (size_t i = 0; i < m.rows; i++) {
    const double *row = m.values + (m.transposed ? i * m.columns : i);
    const size_t step = m.transposed ? 1 : m.rows;
    // The zeros at either end of a row take no time.
    size_t start = 0;
    size_t end = m.columns;
    for (; end > 0 && row[(end - 1) * step] == 0; end--) {
    }
    for (; start < end && row[start * step] == 0; start++) {
    }
    double *to = w->out + i * w->length + first;
    multiply((product){tiles + start * n, row + start * step, n, end - start, n,
                       step},
             w->avx2, w->add ? sums : to);
    if (w->add) {
      add_scaled(w->avx2, n, 1, sums, to);
    }
  }
}

static double value_cost(const matrix *m) {
  return (double)m->rows * (1 + 0.15 * (double)m->columns);
}

static void apply(void *work, const double *in, bool add, double *out) {
  mix *w = work;
  w->in = in;
  w->add = add;
  w->out = out;
  parallel_for(w->who, blocks_of(w->length, w->tile),
               (double)w->tile * value_cost(&w->weights), mix_tile, w);
}

op mix_operator(host *h, const matrix *m, size_t length) {
  mix *data = host_alloc(h, 1, sizeof *data);
  const size_t tiles = 1 + TILE_VALUES / SHORTEST_TILE / (m->columns + 1);
  *data = (mix){.weights = *m,
                .length = length,
                .tile = min_size(tiles * SHORTEST_TILE, LONGEST_TILE)};
  return (op){.data = data,
              .rows = length * m->rows,
              .columns = length * m->columns,
              .cost = (double)length * value_cost(m),
              .shares = length > data->tile,
              .adds = true,
              .prepare = prepare,
              .apply = apply};
}
