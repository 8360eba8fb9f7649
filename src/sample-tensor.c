// Dense factors, Kronecker products and the smooth part of a split embedding.
#include <string.h>

#include "product.h"
#include "sample.h"

typedef struct {
  const tensor *tensor;
  team who;
  const noise *source;
  double *core;
  double *planes;  // the core with the third basis applied
  double *scratch; // two vectors per worker
  size_t vector;
  double *out;
} tensor_work;

static size_t core_length(const tensor *t) {
  return t->core_dim[0] * t->core_dim[1] * t->core_dim[2];
}

static void *prepare(host *h, const part *self, team who) {
  const tensor *t = self->data;
  tensor_work *w = host_alloc(h, 1, sizeof *w);
  *w = (tensor_work){.tensor = t, .who = who, .vector = t->core_dim[0]};
  for (size_t b = 0; b < t->n_blocks; b++) {
    const tensor_block *block = t->blocks + b;
    w->vector = block->rows > w->vector ? block->rows : w->vector;
    w->vector = block->rank > w->vector ? block->rank : w->vector;
  }
  w->core = host_zeros(h, (double)core_length(t));
  w->planes = t->basis[2] == NULL
                  ? w->core
                  : host_zeros(h, (double)(t->core_dim[0] * t->core_dim[1]) *
                                      (double)t->dim[2]);
  w->scratch = host_zeros(h, 2.0 * (double)w->vector * who.threads);
  return w;
}

static void draw_block(void *context, size_t b, int worker) {
  const tensor_work *w = context;
  const tensor_block *block = w->tensor->blocks + b;
  double *normals = w->scratch + 2 * (size_t)worker * w->vector;
  double *values = normals + w->vector;
  size_t offset = 0;
  for (size_t before = 0; before < b; before++) {
    offset += w->tensor->blocks[before].rank;
  }
  noise_reader reader;
  noise_open(&reader, w->source, b, offset);
  noise_read(&reader, block->rank, normals);
  multiply((product){block->factor, normals, block->rows, block->rank,
                     block->rows, 1},
           w->source->avx2, values);
  for (size_t i = 0; i < block->rows; i++) {
    w->core[block->index[i] - 1] = values[i];
  }
}

static void expand_plane(void *context, size_t k, int worker) {
  (void)worker;
  const tensor_work *w = context;
  const tensor *t = w->tensor;
  const size_t plane = t->core_dim[0] * t->core_dim[1];
  multiply((product){w->core, t->basis[2] + k, plane, t->core_dim[2], plane,
                     t->dim[2]},
           w->source->avx2, w->planes + k * plane);
}

static void expand_line(void *context, size_t line, int worker) {
  const tensor_work *w = context;
  const tensor *t = w->tensor;
  const size_t p = t->core_dim[0];
  const double *x = w->planes + line / t->dim[1] * p * t->core_dim[1];
  if (t->basis[1] != NULL) {
    double *reduced = w->scratch + 2 * (size_t)worker * w->vector;
    multiply((product){x, t->basis[1] + line % t->dim[1], p, t->core_dim[1], p,
                       t->dim[1]},
             w->source->avx2, reduced);
    x = reduced;
  }
  multiply((product){t->basis[0], x, t->dim[0], p, t->dim[0], 1},
           w->source->avx2, w->out + line * t->dim[0]);
}

// Rough nanoseconds for the blocks, and for one line of the field.
static double blocks_cost(const tensor *t) {
  double cost = 0;
  for (size_t b = 0; b < t->n_blocks; b++) {
    cost += 0.3 * (double)t->blocks[b].rows * (double)t->blocks[b].rank;
  }
  return cost;
}

static double line_cost(const tensor *t) {
  const size_t columns = t->basis[0] == NULL ? 1 : t->core_dim[0];
  return 20 + 0.2 * (double)columns * (double)(t->dim[0] + t->core_dim[1]);
}

static void draw(void *prepared, const noise *source, double *out) {
  tensor_work *w = prepared;
  const tensor *t = w->tensor;
  w->source = source;
  w->out = out;
  if (t->n_blocks == 0) {
    noise_reader reader;
    noise_open(&reader, source, 0, 0);
    noise_read(&reader, core_length(t), w->core);
  } else {
    parallel_for(w->who, t->n_blocks, blocks_cost(t) / (double)t->n_blocks,
                 draw_block, w);
  }
  if (t->basis[0] == NULL) {
    memcpy(out, w->core, core_length(t) * sizeof(double));
    return;
  }
  if (t->basis[2] != NULL) {
    parallel_for(w->who, t->dim[2], 0.2 * (double)core_length(t), expand_plane,
                 w);
  }
  parallel_for(w->who, t->dim[1] * t->dim[2], line_cost(t), expand_line, w);
}

part tensor_part(const tensor *t) {
  size_t length = t->n_blocks == 0 ? core_length(t) : 0;
  for (size_t b = 0; b < t->n_blocks; b++) {
    length += t->blocks[b].rank;
  }
  const size_t lines = t->dim[1] * t->dim[2];
  return (part){.data = t,
                .noise_length = length,
                .cost = 100 + blocks_cost(t) + (double)lines * line_cost(t),
                .shares = lines > 1,
                .prepare = prepare,
                .draw = draw};
}
