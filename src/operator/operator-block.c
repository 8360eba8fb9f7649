// Each site's values are padded and transformed, each frequency is multiplied
// by its matrix, and the result is transformed back.
#include <string.h>

#include "fourier/fft.h"
#include "operator/operator.h"

enum { RUN = 16 }; // frequencies in a task

typedef struct {
  const block_spectrum *spectrum;
  team who;
  size_t stride; // between the coefficients of two sites
  cplx *coefficients;
  double **padded; // these two per worker
  pair **columns;
  fft_plan *forth, *back;
  const double *in;
  double *out;
} block_work;

static void *prepare(host *h, const op *self, team who) {
  const block_spectrum *b = self->data;
  block_work *w = host_alloc(h, 1, sizeof *w);
  *w = (block_work){
      .spectrum = b, .who = who, .stride = padded_row(half_length(&b->torus))};
  w->coefficients =
      host_alloc(h, (double)w->stride * (double)b->sites, sizeof(cplx));
  w->padded = (double **)host_alloc(h, who.threads, sizeof(double *));
  w->columns = (pair **)host_alloc(h, who.threads, sizeof(pair *));
  for (int i = 0; i < who.threads; i++) {
    w->padded[i] = host_alloc(h, torus_nodes(&b->torus), sizeof(double));
    w->columns[i] = host_alloc(h, 2.0 * (double)b->sites, sizeof(pair));
  }
  w->forth = fft_plan_from_array(h, b->torus.m, w->padded[0], w->coefficients);
  w->back = fft_plan_array(h, b->torus.m, w->coefficients, w->padded[0]);
  return w;
}

// Where a row of the grid lies on the torus.
static size_t padded_start(const block_spectrum *b, size_t row) {
  return (row / b->dim[1] * b->torus.m[1] + row % b->dim[1]) * b->torus.m[0];
}

static void transform_forth(void *context, size_t site, int worker) {
  const block_work *w = context;
  const block_spectrum *b = w->spectrum;
  const size_t rows = b->dim[1] * b->dim[2];
  double *padded = w->padded[worker];
  memset(padded, 0, (size_t)torus_nodes(&b->torus) * sizeof(double));
  for (size_t row = 0; row < rows; row++) {
    memcpy(padded + padded_start(b, row),
           w->in + (site * rows + row) * b->dim[0], b->dim[0] * sizeof(double));
  }
  fft_from_real(w->forth, padded, w->coefficients + site * w->stride);
}

static void transform_back(void *context, size_t site, int worker) {
  const block_work *w = context;
  const block_spectrum *b = w->spectrum;
  const size_t rows = b->dim[1] * b->dim[2];
  double *padded = w->padded[worker];
  fft_real(w->back, w->coefficients + site * w->stride, padded);
  for (size_t row = 0; row < rows; row++) {
    memcpy(w->out + (site * rows + row) * b->dim[0],
           padded + padded_start(b, row), b->dim[0] * sizeof(double));
  }
}

static void symmetric_product(size_t n, const double *restrict row,
                              const pair *restrict z, pair *restrict out) {
  for (size_t p = 0; p < n; p++, row += p) {
    pair sum = row[p] * z[p];
    for (size_t q = 0; q < p; q++) {
      sum += row[q] * z[q];
      out[q] += row[q] * z[p];
    }
    out[p] = sum;
  }
}

static void multiply_run(void *context, size_t index, int worker) {
  const block_work *w = context;
  const block_spectrum *b = w->spectrum;
  const torus *t = &b->torus;
  const size_t n = b->sites;
  const size_t half = block_side(t, 0);
  const double gain = 1 / torus_nodes(t);
  pair *z = w->columns[worker];
  for (size_t f = index * RUN; f < min_size((index + 1) * RUN, half_length(t));
       f++) {
    const size_t k[MAX_AXES] = {f % half, f / half % t->m[1],
                                f / half / t->m[1]};
    pair *at = (pair *)w->coefficients + f;
    for (size_t p = 0; p < n; p++) {
      z[p] = gain * at[p * w->stride];
    }
    symmetric_product(n, b->matrices + block_index(t, k) * triangle_length(n),
                      z, z + n);
    for (size_t p = 0; p < n; p++) {
      at[p * w->stride] = z[n + p];
    }
  }
}

static double site_cost(const block_spectrum *b) {
  return 3 * torus_nodes(&b->torus);
}

static double frequency_cost(const block_spectrum *b) {
  return 20 + 1.5 * (double)triangle_length(b->sites);
}

static void apply(void *work, const double *in, bool add, double *out) {
  (void)add;
  block_work *w = work;
  const block_spectrum *b = w->spectrum;
  w->in = in;
  w->out = out;
  parallel_for(w->who, b->sites, site_cost(b), transform_forth, w);
  parallel_for(w->who, blocks_of(half_length(&b->torus), RUN),
               RUN * frequency_cost(b), multiply_run, w);
  parallel_for(w->who, b->sites, site_cost(b), transform_back, w);
}

op block_operator(const block_spectrum *b) {
  const size_t size = b->dim[0] * b->dim[1] * b->dim[2] * b->sites;
  return (op){.data = b,
              .rows = size,
              .columns = size,
              .cost = 2 * (double)b->sites * site_cost(b) +
                      (double)half_length(&b->torus) * frequency_cost(b),
              .shares = true,
              .prepare = prepare,
              .apply = apply};
}
