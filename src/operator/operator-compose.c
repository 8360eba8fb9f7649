// Operators that are made of others.
#include <string.h>

#include "operator/operator.h"

typedef struct {
  const op_block *blocks; // of a chain too, with no offsets
  size_t count, rows;
} composite;

typedef struct {
  const composite *composite;
  team who;
  void **prepared;
  double **buffers; // per block, for its output; NULL if it needs none
} composite_work;

static composite_work *prepare_all(host *h, const op *self, team who) {
  const composite *c = self->data;
  composite_work *w = host_alloc(h, 1, sizeof *w);
  *w = (composite_work){
      c, who, (void **)host_alloc(h, (double)c->count, sizeof(void *)),
      (double **)host_alloc(h, (double)c->count, sizeof(double *))};
  for (size_t i = 0; i < c->count; i++) {
    const op *member = &c->blocks[i].op;
    w->prepared[i] = member->prepare(h, member, who);
    w->buffers[i] = NULL;
  }
  return w;
}

static op composite_operator(host *h, const op_block *blocks, size_t count,
                             size_t rows, size_t columns) {
  composite *c = host_alloc(h, 1, sizeof *c);
  *c = (composite){blocks, count, rows};
  op whole = {.data = c, .rows = rows, .columns = columns};
  double shared_cost = 0;
  for (size_t i = 0; i < count; i++) {
    whole.cost += blocks[i].op.cost;
    shared_cost += blocks[i].op.shares ? blocks[i].op.cost : 0;
  }
  whole.shares = shared_cost > whole.cost / 2;
  return whole;
}

static void *prepare_chain(host *h, const op *self, team who) {
  composite_work *w = prepare_all(h, self, who);
  for (size_t i = 0; i + 1 < w->composite->count; i++) {
    const double rows = (double)w->composite->blocks[i].op.rows;
    w->buffers[i] = host_alloc(h, rows, sizeof(double));
  }
  return w;
}

static void apply_chain(void *work, const double *in, bool add, double *out) {
  const composite_work *w = work;
  for (size_t i = 0; i < w->composite->count; i++) {
    const bool last = i + 1 == w->composite->count;
    double *to = last ? out : w->buffers[i];
    w->composite->blocks[i].op.apply(w->prepared[i], in, add && last, to);
    in = to;
  }
}

op chain_operator(host *h, const op *links, size_t count) {
  op_block *blocks = host_alloc(h, (double)count, sizeof *blocks);
  for (size_t i = 0; i < count; i++) {
    blocks[i] = (op_block){links[i], 0, 0};
  }
  op whole = composite_operator(h, blocks, count, links[count - 1].rows,
                                links[0].columns);
  whole.adds = links[count - 1].adds;
  whole.prepare = prepare_chain;
  whole.apply = apply_chain;
  return whole;
}

// The first block writes its rows, so it need not be able to add.
static void *prepare_blocks(host *h, const op *self, team who) {
  composite_work *w = prepare_all(h, self, who);
  for (size_t i = 1; i < w->composite->count; i++) {
    const op *member = &w->composite->blocks[i].op;
    if (!member->adds) {
      w->buffers[i] = host_alloc(h, (double)member->rows, sizeof(double));
    }
  }
  return w;
}

static void apply_blocks(void *work, const double *in, bool add, double *out) {
  const composite_work *w = work;
  const composite *c = w->composite;
  if (!add) {
    const size_t end = c->blocks[0].row + c->blocks[0].op.rows;
    memset(out, 0, c->blocks[0].row * sizeof(double));
    memset(out + end, 0, (c->rows - end) * sizeof(double));
  }
  for (size_t i = 0; i < c->count; i++) {
    const op_block *b = c->blocks + i;
    if (w->buffers[i] == NULL) {
      b->op.apply(w->prepared[i], in + b->column, add || i > 0, out + b->row);
    } else {
      b->op.apply(w->prepared[i], in + b->column, false, w->buffers[i]);
      add_vector(w->who, b->op.rows, w->buffers[i], out + b->row);
    }
  }
}

op blocks_operator(host *h, const op_block *blocks, size_t count, size_t rows,
                   size_t columns) {
  op whole = composite_operator(h, blocks, count, rows, columns);
  whole.adds = blocks[0].op.adds;
  whole.prepare = prepare_blocks;
  whole.apply = apply_blocks;
  return whole;
}

typedef struct {
  op inner;
  size_t count;
  void *inner_work;
} each;

static void *prepare_each(host *h, const op *self, team who) {
  each *w = host_alloc(h, 1, sizeof *w);
  *w = *(const each *)self->data;
  w->inner_work = w->inner.prepare(h, &w->inner, who);
  return w;
}

static void apply_each(void *work, const double *in, bool add, double *out) {
  const each *w = work;
  for (size_t i = 0; i < w->count; i++) {
    w->inner.apply(w->inner_work, in + i * w->inner.columns, add,
                   out + i * w->inner.rows);
  }
}

op each_operator(host *h, op inner, size_t count) {
  each *e = host_alloc(h, 1, sizeof *e);
  *e = (each){inner, count, NULL};
  return (op){.data = e,
              .rows = count * inner.rows,
              .columns = count * inner.columns,
              .cost = (double)count * inner.cost,
              .shares = inner.shares,
              .adds = inner.adds,
              .prepare = prepare_each,
              .apply = apply_each};
}
