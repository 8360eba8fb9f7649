// The simplest parts: a sum of others, and white noise.
#include "sample.h"

enum { BLOCK = 1 << 14 };

typedef struct {
  const part *parts;
  size_t count, places;
} sum;

typedef struct {
  const sum *sum;
  team who;
  void **prepared;
  double *addend, *out;
} sum_work;

static void *prepare_sum(host *h, const part *self, team who) {
  const sum *s = self->data;
  sum_work *w = host_alloc(h, 1, sizeof *w);
  *w = (sum_work){.sum = s, .who = who};
  w->prepared = host_alloc(h, (double)s->count, sizeof(void *));
  for (size_t i = 0; i < s->count; i++) {
    w->prepared[i] = s->parts[i].prepare(h, s->parts + i, who);
  }
  if (s->count > 1) {
    w->addend = host_alloc(h, (double)s->places, sizeof(double));
  }
  return w;
}

static void add_block(void *context, size_t block, int worker) {
  (void)worker;
  const sum_work w = *(const sum_work *)context;
  const size_t end = min_size(w.sum->places, (block + 1) * BLOCK);
  for (size_t i = block * BLOCK; i < end; i++) {
    w.out[i] += w.addend[i];
  }
}

static void draw_sum(void *prepared, const noise *source, double *out) {
  sum_work *w = prepared;
  const sum *s = w->sum;
  w->out = out;
  size_t offset = 0;
  for (size_t i = 0; i < s->count; i++) {
    const noise share = noise_share(source, i, s->count, offset);
    s->parts[i].draw(w->prepared[i], &share, i == 0 ? out : w->addend);
    if (i > 0) {
      parallel_for(w->who, blocks_of(s->places, BLOCK), BLOCK, add_block, w);
    }
    offset += s->parts[i].noise_length;
  }
}

part sum_part(host *h, const part *parts, size_t count, size_t places) {
  sum *s = host_alloc(h, 1, sizeof *s);
  *s = (sum){parts, count, places};
  part whole = {.data = s, .prepare = prepare_sum, .draw = draw_sum};
  double shared_cost = 0;
  for (size_t i = 0; i < count; i++) {
    whole.noise_length += parts[i].noise_length;
    whole.cost += parts[i].cost;
    shared_cost += parts[i].shares ? parts[i].cost : 0;
  }
  whole.shares = shared_cost > whole.cost / 2;
  return whole;
}

static void *prepare_white(host *h, const part *self, team who) {
  (void)who;
  part *copy = host_alloc(h, 1, sizeof *copy);
  *copy = *self;
  return copy;
}

static void draw_white(void *prepared, const noise *source, double *out) {
  const part *self = prepared;
  const double sd = *(const double *)self->data;
  noise_reader reader;
  noise_open(&reader, source, 0, 0);
  noise_read(&reader, self->noise_length, out);
  for (size_t i = 0; i < self->noise_length; i++) {
    out[i] *= sd;
  }
}

part white_part(const double *sd, size_t places) {
  return (part){.data = sd,
                .noise_length = places,
                .cost = 2.0 * (double)places,
                .prepare = prepare_white,
                .draw = draw_white};
}
