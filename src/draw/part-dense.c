// The leaves that need no transform: dense factors, and white noise.
#include <string.h>

#include "algebra/product.h"
#include "draw/part.h"

typedef struct {
  const dense *dense;
  team who;
  double cost;
  const noise *source;
  double *scratch; // two vectors per worker
  size_t vector;
  double *out;
} dense_work;

static void *prepare_dense(host *h, const part *self, team who) {
  const dense *d = self->data;
  dense_work *w = host_alloc(h, 1, sizeof *w);
  *w = (dense_work){.dense = d, .who = who, .cost = self->cost};
  for (const dense_block *b = d->blocks; b < d->blocks + d->count; b++) {
    w->vector = b->rows > w->vector ? b->rows : w->vector;
    w->vector = b->rank > w->vector ? b->rank : w->vector;
  }
  w->scratch = host_zeros(h, 2.0 * (double)w->vector * who.threads);
  return w;
}

static void draw_block(void *context, size_t index, int worker) {
  const dense_work *w = context;
  const dense_block *b = w->dense->blocks + index;
  double *normals = w->scratch + 2 * (size_t)worker * w->vector;
  double *values = normals + w->vector;
  size_t offset = 0;
  for (size_t before = 0; before < index; before++) {
    offset += w->dense->blocks[before].rank;
  }
  noise_reader reader;
  noise_open(&reader, w->source, index, offset);
  noise_read(&reader, b->rank, normals);
  multiply((product){b->factor, normals, b->rows, b->rank, b->rows, 1},
           w->source->avx2, values);
  for (size_t i = 0; i < b->rows; i++) {
    w->out[b->index[i] - 1] = values[i];
  }
}

static void draw_dense(void *prepared, const noise *source, double *out) {
  dense_work *w = prepared;
  const dense *d = w->dense;
  w->source = source;
  w->out = out;
  memset(out, 0, d->size * sizeof(double));
  parallel_for(w->who, d->count, w->cost / (double)d->count, draw_block, w);
}

part dense_part(const dense *d) {
  part whole = {.data = d,
                .size = d->size,
                .cost = 100,
                .shares = d->count > 1,
                .prepare = prepare_dense,
                .draw = draw_dense};
  for (const dense_block *b = d->blocks; b < d->blocks + d->count; b++) {
    whole.noise_length += b->rank;
    whole.cost += 0.3 * (double)b->rows * (double)b->rank;
  }
  return whole;
}

static void *prepare_white(host *h, const part *self, team who) {
  (void)who;
  white *copy = host_alloc(h, 1, sizeof *copy);
  *copy = *(const white *)self->data;
  return copy;
}

static void draw_white(void *prepared, const noise *source, double *out) {
  const white *w = prepared;
  noise_reader reader;
  noise_open(&reader, source, 0, 0);
  for (size_t run = 0; run < w->count; run++) {
    const size_t n = w->size[run];
    const double sd = w->sd[run];
    noise_read(&reader, n, out);
    for (size_t i = 0; i < n; i++) {
      out[i] *= sd;
    }
    out += n;
  }
}

part white_part(const white *w) {
  size_t size = 0;
  for (size_t run = 0; run < w->count; run++) {
    size += w->size[run];
  }
  return (part){.data = w,
                .size = size,
                .noise_length = size,
                .cost = 2.0 * (double)size,
                .prepare = prepare_white,
                .draw = draw_white};
}
