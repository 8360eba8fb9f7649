#include "residual.h"

#include <math.h>
#include <string.h>

#include "hartley.h"
#include "product.h"

typedef struct {
  const residual *residual;
  void *field_work;
  hartley *hartley;
  double *field, *prediction; // per node
  double *data, *dual, *scratch;
} residual_work;

static void *prepare(host *h, const part *self, team who) {
  const residual *r = self->data;
  const double n = (double)r->data.count;
  residual_work *w = host_alloc(h, 1, sizeof *w);
  *w = (residual_work){.residual = r,
                       .field_work = r->field.prepare(h, &r->field, who),
                       .field = host_zeros(h, (double)r->nodes),
                       .prediction =
                           host_zeros(h, (double)r->nodes + (double)r->places),
                       .data = host_zeros(h, n),
                       .dual = host_zeros(h, n),
                       .scratch = host_zeros(h, n)};
  if (r->weights == NULL) {
    w->hartley = hartley_plan(h, who, &r->grid.torus, r->grid.dim);
  }
  return w;
}

static size_t white_length(const residual *r) {
  return r->nugget > 0 ? r->nodes : 0;
}

static void simulate_data(const residual_work *w, const noise *source) {
  const residual *r = w->residual;
  const node_sums d = r->data;
  noise_reader reader;
  noise_open(&reader, source, 0, 0);
  noise_read(&reader, r->scatter_rank, w->scratch);
  multiply(
      (product){r->scatter, w->scratch, d.count, r->scatter_rank, d.count, 1},
      source->avx2, w->data);
  for (size_t k = 0; k < d.count * d.width; k++) {
    w->data[k / d.width] += d.weight[k] * w->field[d.position[k] - 1];
  }
  if (r->nugget > 0) {
    const double sd = sqrt(r->nugget);
    double *white = w->prediction;
    noise_read(&reader, r->nodes, white);
    for (size_t i = 0; i < r->nodes; i++) {
      w->field[i] += sd * white[i];
    }
    for (size_t j = 0; j < d.count; j++) {
      w->data[j] += r->on_node[j] * sd * white[d.position[j * d.width] - 1];
    }
  }
}

static void subtract_on_grid(const residual_work *w, bool avx2) {
  const residual *r = w->residual;
  const grid_kriging *g = &r->grid;
  const node_sums d = r->data;
  multiply((product){g->root_transposed, w->data, g->rank, d.count, g->rank, 1},
           avx2, w->scratch);
  multiply((product){g->root, w->scratch, d.count, g->rank, d.count, 1}, avx2,
           w->dual);
  memset(w->prediction, 0, r->nodes * sizeof(double));
  for (size_t k = 0; k < d.count * d.width; k++) {
    w->prediction[d.position[k] - 1] += d.weight[k] * w->dual[k / d.width];
  }
  hartley_convolve(w->hartley, g->spectrum, w->prediction);
  double level = 0;
  for (size_t j = 0; j < d.count; j++) {
    level += g->level[j] * w->data[j];
    w->prediction[d.position[j * d.width] - 1] +=
        r->on_node[j] * r->nugget * w->dual[j];
  }
  for (size_t i = 0; i < r->nodes; i++) {
    w->field[i] -= w->prediction[i] + level;
  }
}

static void draw(void *prepared, const noise *source, double *out) {
  const residual_work *w = prepared;
  const residual *r = w->residual;
  const noise for_field = noise_share(source, 0, 2, 0);
  const noise for_data = noise_share(source, 1, 2, r->field.noise_length);
  r->field.draw(w->field_work, &for_field, w->field);
  simulate_data(w, &for_data);
  if (r->weights == NULL) {
    subtract_on_grid(w, source->avx2);
  }
  for (size_t i = 0; i < r->places; i++) {
    out[i] = w->field[r->keep == NULL ? i : (size_t)r->keep[i] - 1];
  }
  if (r->weights != NULL) {
    multiply(
        (product){r->weights, w->data, r->places, r->data.count, r->places, 1},
        source->avx2, w->prediction);
    for (size_t i = 0; i < r->places; i++) {
      out[i] -= w->prediction[i];
    }
  }
}

part residual_part(const residual *r) {
  const double n = (double)r->data.count;
  const double kriging = r->weights == NULL
                             ? n * n + 6 * torus_nodes(&r->grid.torus)
                             : 0.3 * n * (double)r->places;
  return (part){.data = r,
                .noise_length =
                    r->field.noise_length + r->scatter_rank + white_length(r),
                .cost = r->field.cost + kriging,
                // On smaller grids, a field per thread wastes less time.
                .shares = r->field.shares && r->nodes > 1 << 21,
                .prepare = prepare,
                .draw = draw};
}
