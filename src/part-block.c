// Complex noise times each frequency's factor gives the coefficients of every
// site's field, which are then transformed site by site. Each run of
// frequencies has its own stream.
#include <string.h>

#include "part.h"
#include "product.h"
#include "transform.h"

// About so many normals are in a run, and so many of them are made at a time.
enum { RUN_NORMALS = 4096, BATCH_NORMALS = 512 };

typedef struct {
  block_spectrum factors;
  const int *slot;
  size_t stride; // between the coefficients of two sites
  team who;
  pair *coefficients;
  double **normals; // these two per worker
  transform **transforms;
  const noise *source;
  double *out;
} block_work;

static size_t frequencies_in(size_t normals, const block_spectrum *b) {
  return blocks_of(normals, 2 * b->sites);
}

static size_t grid_nodes(const block_spectrum *b) {
  return b->dim[0] * b->dim[1] * b->dim[2];
}

static double frequency_cost(const block_spectrum *b) {
  return 4.0 * (double)b->sites + 0.6 * (double)triangle_length(block_width(b));
}

static void *prepare(host *h, const part *self, team who) {
  block_work *w = host_alloc(h, 1, sizeof *w);
  *w = *(const block_work *)self->data;
  const block_spectrum *b = &w->factors;
  w->who = who;
  w->stride = padded_row(half_length(&b->torus));
  w->coefficients =
      host_alloc(h, (double)w->stride * (double)b->sites, sizeof(pair));
  w->normals = (double **)host_alloc(h, who.threads, sizeof(double *));
  w->transforms = (transform **)host_alloc(h, who.threads, sizeof(transform *));
  const torus reversed = torus_reversed(&b->torus);
  size_t keep[MAX_AXES] = {1, 1, 1};
  for (int a = 0; a < reversed.axes; a++) {
    keep[a] = b->dim[reversed.axes - 1 - a];
  }
  for (int i = 0; i < who.threads; i++) {
    w->normals[i] =
        host_alloc(h, BATCH_NORMALS + 2.0 * (double)b->sites, sizeof(double));
    w->transforms[i] =
        transform_plan(h, (team){1, NULL, false}, &reversed, keep);
  }
  return w;
}

static inline void real_product(size_t n, const double *restrict row,
                                const pair *restrict z, size_t stride,
                                pair *restrict out) {
  for (size_t p = 0; p < n; p++, row += p, out += stride) {
    pair sums[4] = {row[p] * z[p], {0, 0}, {0, 0}, {0, 0}};
    size_t q = 0;
    for (; q + 4 <= p; q += 4) {
#pragma GCC unroll 4
      for (size_t i = 0; i < 4; i++) {
        sums[i] += row[q + i] * z[q + i];
      }
    }
    for (; q < p; q++) {
      sums[0] += row[q] * z[q];
    }
    *out = (sums[0] + sums[1]) + (sums[2] + sums[3]);
  }
}

static void complex_product(size_t n, const double *root, const double *z,
                            bool avx2, size_t stride, pair *out) {
  for (size_t p = 0; p < n; p++, out += stride) {
    const double *row = root + triangle_length(2 * p);
    *out = (pair){dot(2 * p + 1, row, z, avx2),
                  dot(2 * p + 2, row + 2 * p + 1, z, avx2)};
  }
}

// The frequencies come in the order of transform.h: the last axis fastest.
static void colour_run(void *context, size_t index, int worker) {
  const block_work *w = context;
  const block_spectrum b = w->factors;
  const size_t *m = b.torus.m;
  const size_t length = triangle_length(block_width(&b));
  const size_t run = frequencies_in(RUN_NORMALS, &b);
  const size_t end = min_size((index + 1) * run, half_length(&b.torus));
  size_t f = index * run;
  size_t k[MAX_AXES] = {f / m[2] / m[1], f / m[2] % m[1], f % m[2]};
  noise_reader reader;
  noise_open(&reader, w->source, index, 2 * b.sites * f);
  while (f < end) {
    const size_t batch = min_size(frequencies_in(BATCH_NORMALS, &b), end - f);
    const double *z = w->normals[worker];
    noise_read(&reader, 2 * b.sites * batch, w->normals[worker]);
    for (size_t i = 0; i < batch; i++, f++, z += 2 * b.sites) {
      const double *root = b.matrices + block_index(&b.torus, k) * length;
      if (b.real) {
        real_product(b.sites, root, (const pair *)z, w->stride,
                     w->coefficients + f);
      } else {
        complex_product(b.sites, root, z, w->source->avx2, w->stride,
                        w->coefficients + f);
      }
      for (int a = MAX_AXES - 1; ++k[a] == m[a] && a > 0; a--) {
        k[a] = 0;
      }
    }
  }
}

typedef struct {
  const pair *coefficients;
  size_t rows, length;
} site_rows;

static void copy_row(void *context, size_t slab, size_t row, int worker,
                     cplx *out) {
  (void)worker;
  const site_rows *s = context;
  memcpy(out, s->coefficients + (slab * s->rows + row) * s->length,
         s->length * sizeof(cplx));
}

static void transform_site(void *context, size_t site, int worker) {
  const block_work *w = context;
  const torus *t = &w->factors.torus;
  site_rows rows = {w->coefficients + site * w->stride,
                    t->axes == 3 ? t->m[1] : 1,
                    t->axes == 1 ? half_length(t) : t->m[t->axes - 1]};
  transform_run(w->transforms[worker], copy_row, &rows,
                w->out + (size_t)(w->slot[site] - 1) * grid_nodes(&w->factors));
}

static void draw(void *prepared, const noise *source, double *out) {
  block_work *w = prepared;
  const block_spectrum *b = &w->factors;
  const size_t run = frequencies_in(RUN_NORMALS, b);
  w->source = source;
  w->out = out;
  parallel_for(w->who, blocks_of(half_length(&b->torus), run),
               (double)run * frequency_cost(b), colour_run, w);
  parallel_for(w->who, b->sites, 2 * torus_nodes(&b->torus), transform_site, w);
}

part block_part(host *h, const block_spectrum *factors, const int *slot) {
  block_work *data = host_alloc(h, 1, sizeof *data);
  *data = (block_work){.factors = *factors, .slot = slot};
  const size_t half = half_length(&factors->torus);
  return (part){.data = data,
                .size = grid_nodes(factors) * factors->sites,
                .noise_length = 2 * half * factors->sites,
                .cost = 200 + (double)half * (frequency_cost(factors) +
                                              4.0 * (double)factors->sites),
                .shares = true,
                .prepare = prepare,
                .draw = draw};
}
