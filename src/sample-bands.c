// Turning bands: each place adds up the nearest node of every line's process.
#include <string.h>

#include "sample.h"

// Lines are drawn a few at a time, so that they stay in cache.
enum { BATCH = 8, POINTS = 1024 };

typedef struct {
  const bands *bands;
  team who;
  void **line_work; // one per worker
  double *lines;
  const noise *source;
  size_t first, count; // the lines in hand
  double *out;
} bands_work;

static void *prepare(host *h, const part *self, team who) {
  const bands *b = self->data;
  bands_work *w = host_alloc(h, 1, sizeof *w);
  *w = (bands_work){.bands = b, .who = who};
  w->line_work = host_alloc(h, who.threads, sizeof(void *));
  for (int i = 0; i < who.threads; i++) {
    w->line_work[i] = b->line.prepare(h, &b->line, (team){1, NULL, false});
  }
  w->lines = host_zeros(h, (double)b->line_nodes * BATCH);
  return w;
}

static void draw_line(void *context, size_t i, int worker) {
  const bands_work *w = context;
  const part *line = &w->bands->line;
  const noise source = noise_share(w->source, w->first + i, w->bands->count,
                                   (w->first + i) * line->noise_length);
  line->draw(w->line_work[worker], &source,
             w->lines + i * w->bands->line_nodes);
}

static void add_lines(void *context, size_t block, int worker) {
  (void)worker;
  const bands_work *w = context;
  const bands *b = w->bands;
  const size_t first = block * POINTS;
  const size_t n = min_size(POINTS, b->places - first);
  const double *x = b->points + first;
  const double *y = x + b->places;
  const double *z = y + b->places;
  const double last = (double)b->line_nodes - 1;
  double *restrict out = w->out + first;
  for (size_t j = 0; j < w->count; j++) {
    const double *e = b->directions + 4 * (w->first + j);
    const double *line = w->lines + j * b->line_nodes;
    for (size_t i = 0; i < n; i++) {
      double at = e[0] * x[i] + e[1] * y[i] + e[2] * z[i] + e[3];
      at = at > 0 ? at : 0;
      out[i] += line[(int)(at < last ? at : last)];
    }
  }
}

static void draw(void *prepared, const noise *source, double *out) {
  bands_work *w = prepared;
  const bands *b = w->bands;
  w->source = source;
  w->out = out;
  memset(out, 0, b->places * sizeof(double));
  for (w->first = 0; w->first < b->count; w->first += BATCH) {
    w->count = min_size(BATCH, b->count - w->first);
    parallel_for(w->who, w->count, b->line.cost, draw_line, w);
    parallel_for(w->who, blocks_of(b->places, POINTS), 2.0 * BATCH * POINTS,
                 add_lines, w);
    if (w->who.host != NULL) {
      w->who.host->poll(w->who.host, -1);
    }
  }
}

part bands_part(const bands *b) {
  return (part){.data = b,
                .noise_length = b->count * b->line.noise_length,
                .cost = (double)b->count *
                        (b->line.cost + 2.0 * (double)b->places),
                .shares = true,
                .prepare = prepare,
                .draw = draw};
}
