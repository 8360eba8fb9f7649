// Far sites share only low frequencies, and in an order from coarse to fine
// near ones screen the rest (Schaefer, Sullivan and Owhadi 2021). So most of a
// wide factor is negligible. Dropping an entry before it is scaled leaves the
// exact factor of a matrix that differs by that entry, which bounds the error.
#include <limits.h>
#include <string.h>

#include "base/simd.h"
#include "embed/block.h"

// One thread's factor, as it is made.
typedef struct {
  quad *values, *panel; // the second has four whole columns
  int *group, *start;
  int *next; // per column: its first quad that lies below the finished rows
} workshop;

typedef struct {
  const block_spectrum *shape;
  trimmed_spectra from;
  double least;
  bool avx2;
  size_t groups, used;
  workshop *shops;
  // What all matrices keep, in the order in which they were finished.
  quad *values;
  int *group, *length; // the second per matrix and column
  size_t *first;       // per matrix
  double *added;
} sparse_job;

// Fills the panel with columns 4 g to 4 g + 3, less what earlier ones explain.
// Returns their largest diagonal entry.
BOTH_PATHS double start_panel(const sparse_job *job, const workshop *w,
                              size_t matrix, size_t g, double shift) {
  const size_t n = job->shape->sites;
  const size_t m = job->groups;
  double largest = 0;
  for (size_t c = 0; c < 4 && 4 * g + c < n; c++) {
    const trimmed_quads *from = job->from.entries + (4 * g + c) * m;
    for (size_t i = g; i < m; i++) {
      w->panel[4 * i + c] = matrix < from[i].count
                                ? ((const quad *)from[i].values)[matrix]
                                : (quad){0, 0, 0, 0};
    }
    const double own = fabs(w->panel[4 * g + c][c]);
    w->panel[4 * g + c][c] += rounding_share(n) * own + shift;
    largest = fmax(largest, own);
  }
  for (size_t k = 0; k < 4 * g; k++) {
    const int end = w->start[k + 1];
    if (w->next[k] < end && (size_t)w->group[w->next[k]] == g) {
      const quad row = w->values[w->next[k]];
      for (int at = w->next[k]++; at < end; at++) {
        const quad v = w->values[at];
        quad *to = w->panel + 4 * (size_t)w->group[at];
        to[0] -= v * row[0];
        to[1] -= v * row[1];
        to[2] -= v * row[2];
        to[3] -= v * row[3];
      }
    }
  }
  return largest;
}

// False if the pivot is under half of the shift.
BOTH_PATHS bool finish_column(const sparse_job *job, const workshop *w,
                              size_t j, double shift) {
  const size_t g = j / 4;
  const size_t c = j % 4;
  const double pivot = w->panel[4 * g + c][c];
  if (!(pivot >= shift / 2)) {
    return false;
  }
  for (size_t r = 0; r < c; r++) {
    w->panel[4 * g + c][r] = 0;
  }
  const double gain = 1 / sqrt(pivot);
  const double small = job->from.negligible;
  const quad row = w->panel[4 * g + c] * gain;
  int at = w->start[j];
  for (size_t i = g; i < job->groups; i++) {
    const quad x = w->panel[4 * i + c];
    const quad_bits large = (quad_bits)(x > small) | (quad_bits)(x < -small);
    if (i == g || (large[0] | large[1] | large[2] | large[3]) != 0) {
      w->values[at] = x * gain;
      for (size_t later = c + 1; later < 4; later++) {
        w->panel[4 * i + later] -= w->values[at] * row[later];
      }
      w->group[at++] = (int)i;
    }
  }
  w->next[j] = w->start[j] + 1;
  w->start[j + 1] = at;
  return true;
}

// Leaves the largest diagonal entry in `out`, or NaN if the shift is too small.
BOTH_PATHS void factor_columns(const sparse_job *job, const workshop *w,
                               size_t matrix, double shift, double *out) {
  *out = 0;
  for (size_t j = 0; j < job->shape->sites; j++) {
    if (j % 4 == 0) {
      *out = fmax(*out, start_panel(job, w, matrix, j / 4, shift));
    }
    if (!finish_column(job, w, j, shift)) {
      *out = NAN;
      return;
    }
  }
}

static void try_shift(bool avx2, const sparse_job *job, const workshop *w,
                      size_t matrix, double shift, double *out);
DISPATCH(try_shift, factor_columns, (job, w, matrix, shift, out),
         const sparse_job *job, const workshop *w, size_t matrix, double shift,
         double *out)

static void factor_matrix(void *context, size_t index, int worker) {
  sparse_job *job = context;
  const workshop *w = job->shops + worker;
  const torus *t = &job->shape->torus;
  const size_t n = job->shape->sites;
  double shift = job->least / 2;
  double largest = NAN;
  while (isnan(largest) && isfinite(shift)) {
    shift *= 2;
    try_shift(job->avx2, job, w, index, shift, &largest);
  }
  double copies[2];
  count_copies(t, index, copies);
  job->added[index] =
      copies[0] * copies[1] *
      (shift + 2 * job->from.negligible + rounding_share(n) * largest);
  const double gain = 1 / sqrt(copies[0] * torus_nodes(t));
  const size_t count = isnan(largest) ? 0 : (size_t)w->start[n];
  const size_t first = __atomic_fetch_add(&job->used, count, __ATOMIC_RELAXED);
  job->first[index] = first;
  memcpy(job->group + first, w->group, count * sizeof(int));
  for (size_t i = 0; i < count; i++) {
    job->values[first + i] = w->values[i] * gain;
  }
  for (size_t j = 0; j < n; j++) {
    job->length[index * n + j] = count > 0 ? w->start[j + 1] - w->start[j] : 0;
  }
}

static workshop new_workshop(host *h, size_t sites) {
  const double most = lower_quads(sites);
  const workshop w = {host_alloc(h, most, sizeof(quad)),
                      (quad *)host_zeros(h, 16.0 * (double)blocks_of(sites, 4)),
                      host_alloc(h, most, sizeof(int)),
                      host_alloc(h, (double)sites + 1, sizeof(int)),
                      host_alloc(h, (double)sites, sizeof(int))};
  w.start[0] = 0;
  return w;
}

sparse_factors block_sparse_factor(host *h, const block_spectrum *spectrum,
                                   trimmed_spectra from, double least) {
  const size_t n = spectrum->sites;
  const size_t count = block_count(&spectrum->torus);
  // Only the pages that are filled are ever touched.
  const double most = lower_quads(n) * (double)count;
  sparse_job job = {.shape = spectrum,
                    .from = from,
                    .least = least,
                    .avx2 = h->avx2,
                    .groups = blocks_of(n, 4),
                    .shops = host_alloc(h, h->threads, sizeof(workshop)),
                    .values = host_alloc(h, most, sizeof(quad)),
                    .group = host_alloc(h, most, sizeof(int)),
                    .length = host_alloc(h, (double)(count * n), sizeof(int)),
                    .first = host_alloc(h, (double)count, sizeof(size_t)),
                    .added = host_zeros(h, (double)count)};
  for (int i = 0; i < h->threads; i++) {
    job.shops[i] = new_workshop(h, n);
  }
  parallel_for((team){h->threads, h, true}, count,
               lower_quads(n) * (10 + 0.1 * (double)n), factor_matrix, &job);
  if (job.used > INT_MAX) {
    h->fail("memory", "The factors of the block embedding are too large.");
  }
  double added = 0;
  for (size_t f = 0; f < count; f++) {
    added += job.added[f];
  }
  return (sparse_factors){job.used,  (const double *)job.values,
                          job.group, job.length,
                          job.first, added / torus_nodes(&spectrum->torus)};
}

void order_factors(const block_spectrum *spectrum, const sparse_factors *f,
                   int *start, int *group, double *values) {
  const size_t n = spectrum->sites;
  start[0] = 0;
  for (size_t m = 0; m < block_count(&spectrum->torus); m++) {
    for (size_t j = m * n; j < (m + 1) * n; j++) {
      start[j + 1] = start[j] + f->length[j];
    }
    const size_t to = (size_t)start[m * n];
    const size_t count = (size_t)start[(m + 1) * n] - to;
    memcpy(group + to, f->group + f->first[m], count * sizeof(int));
    memcpy(values + 4 * to, f->values + 4 * f->first[m], count * sizeof(quad));
  }
}
