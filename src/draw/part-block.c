// Complex noise times each frequency's factor gives the coefficients of every
// site's field, which are then transformed site by site. Each run of
// frequencies has its own stream.
#include <string.h>

#include "algebra/product.h"
#include "base/simd.h"
#include "draw/part.h"
#include "fourier/transform.h"

// About so many normals are in a run, and so many of them are made at a time.
enum { RUN_NORMALS = 4096, BATCH_NORMALS = 512 };

typedef struct {
  block_spectrum factors;
  const int *slot;
  size_t stride; // between the coefficients of two sites
  team who;
  pair *coefficients;
  double **normals, **sums; // these three per worker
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
  const size_t count = block_count(&b->torus);
  const double entries = b->start == NULL
                             ? (double)triangle_length(block_width(b))
                             : 4.0 * b->start[count * b->sites] / (double)count;
  return 4.0 * (double)b->sites + 0.6 * entries;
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
  w->sums = (double **)host_alloc(h, who.threads, sizeof(double *));
  w->transforms = (transform **)host_alloc(h, who.threads, sizeof(transform *));
  const torus reversed = torus_reversed(&b->torus);
  size_t keep[MAX_AXES] = {1, 1, 1};
  for (int a = 0; a < reversed.axes; a++) {
    keep[a] = b->dim[reversed.axes - 1 - a];
  }
  for (int i = 0; i < who.threads; i++) {
    w->normals[i] =
        host_alloc(h, BATCH_NORMALS + 2.0 * (double)b->sites, sizeof(double));
    w->sums[i] = host_alloc(h, 2.0 * (double)b->sites + 8, sizeof(double));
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

// Adds up four real parts and then four imaginary ones, for each group of rows.
BOTH_PATHS void sparse_sums(const block_spectrum *b, size_t which,
                            const double *z, double *sums) {
  const int *start = b->start + which * b->sites;
  const quad *values = (const quad *)b->matrices;
  memset(sums, 0, 2 * blocks_of(b->sites, 4) * sizeof(quad));
  for (size_t j = 0; j < b->sites; j++) {
    const double re = z[2 * j];
    const double im = z[2 * j + 1];
    for (int at = start[j]; at < start[j + 1]; at++) {
      quad *to = (quad *)sums + 2 * (size_t)b->group[at];
      const quad v = values[at];
      to[0] += v * re;
      to[1] += v * im;
    }
  }
}

static void sum_sparse(bool avx2, const block_spectrum *b, size_t which,
                       const double *z, double *sums);
DISPATCH(sum_sparse, sparse_sums, (b, which, z, sums), const block_spectrum *b,
         size_t which, const double *z, double *sums)

static void colour_frequency(const block_work *w, size_t which, const double *z,
                             double *sums, pair *out) {
  const block_spectrum *b = &w->factors;
  if (b->start != NULL) {
    sum_sparse(w->source->avx2, b, which, z, sums);
    for (size_t p = 0; p < b->sites; p++) {
      const double *from = sums + p / 4 * 8 + p % 4;
      out[p * w->stride] = (pair){from[0], from[4]};
    }
    return;
  }
  const double *root = b->matrices + which * triangle_length(block_width(b));
  if (b->real) {
    real_product(b->sites, root, (const pair *)z, w->stride, out);
  } else {
    complex_product(b->sites, root, z, w->source->avx2, w->stride, out);
  }
}

// The frequencies come in the order of transform.h: the last axis fastest.
static void colour_run(void *context, size_t index, int worker) {
  const block_work *w = context;
  const block_spectrum b = w->factors;
  const size_t *m = b.torus.m;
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
      colour_frequency(w, block_index(&b.torus, k), z, w->sums[worker],
                       w->coefficients + f);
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
