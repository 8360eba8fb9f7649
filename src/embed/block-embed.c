// One transform per pair of sites.
#include <math.h>
#include <string.h>

#include "algebra/product.h"
#include "embed/block.h"
#include "fourier/fft.h"

typedef struct {
  const kernel *kernel;
  const block_spectrum *blocks;
  const block_layout *layout;
  size_t count[MAX_AXES]; // of the lags that are evaluated
  // At each node of the first axis: its lag, and then the cosine less 1 and the
  // sine of its turn.
  const double *moves;
  bool avx2;
  fft_plan *plan;
  double **values; // these two per worker
  cplx **spectrum;
  double *out;
  // For trimmed spectra: four pairs' per worker, and the doubles of `out` that
  // are taken.
  trimmed_quads *entries;
  double negligible, *quads;
  size_t used;
} embed_job;

static double nearest_lag(size_t j, size_t m) {
  return 2 * j <= m ? (double)j : (double)j - (double)m;
}

// The kernel between site p, at n nodes from j on, and site q at node 0.
static void pair_values(const embed_job *job, const size_t site[2],
                        const size_t j[MAX_AXES], size_t n, double *out) {
  const torus *t = &job->blocks->torus;
  const block_layout *l = job->layout;
  const int axes = l->sites.axes;
  lag_row row;
  lags at = {n, {row.axis[0], row.axis[0], row.axis[0]}};
  for (int c = 0; c < axes; c++) {
    const double *x = point_axis(l->sites, c);
    double lag = x[site[0]] + lag_shift(job->kernel, c, x[site[1]]);
    for (int a = 1; a < t->axes && a < MAX_AXES; a++) {
      lag += l->steps[a * axes + c] * nearest_lag(j[a], t->m[a]);
    }
    // Where the first axis turns the sites, it moves them in no other way.
    const bool turned = l->turn != 0 && c < 2 && axes > 1;
    const double across = turned ? point_axis(l->sites, 1 - c)[site[0]] : 0;
    const double weights[2] = {turned ? x[site[0]] : l->steps[c],
                               c == 0 ? -across : across};
    const double *moves = job->moves + (turned ? t->m[0] : 0) + j[0];
    multiply((product){moves, weights, n, 2, t->m[0], 1}, job->avx2, out);
    shift_vector(job->avx2, n, out, lag, row.axis[c]);
    at.axis[c] = row.axis[c];
  }
  kernel_values(job->kernel, at, out);
}

// A pair's covariance on the whole torus.
static void fill_pair(const embed_job *job, const size_t site[2], double *out) {
  const size_t *m = job->blocks->torus.m;
  size_t j[MAX_AXES];
  for (j[2] = 0; j[2] < m[2]; j[2]++) {
    for (j[1] = 0; j[1] < m[1]; j[1]++) {
      double *row = out + (j[2] * m[1] + j[1]) * m[0];
      const size_t y = j[1] < job->count[1] ? j[1] : m[1] - j[1];
      const size_t z = j[2] < job->count[2] ? j[2] : m[2] - j[2];
      const double *mirror = out + (z * m[1] + y) * m[0];
      for (j[0] = 0; mirror == row && j[0] < job->count[0]; j[0] += LAG_CHUNK) {
        pair_values(job, site, j, min_size(LAG_CHUNK, job->count[0] - j[0]),
                    row + j[0]);
      }
      for (size_t i = mirror == row ? job->count[0] : 0; i < m[0]; i++) {
        row[i] = mirror[i < job->count[0] ? i : m[0] - i];
      }
    }
  }
}

static void store_entry(bool real, const size_t site[2], cplx s, double *to) {
  if (real) {
    to[triangle_length(site[0]) + site[1]] = s.re;
    return;
  }
  double *upper = to + triangle_length(2 * site[0]) + 2 * site[1];
  double *lower = upper + 2 * site[0] + 1;
  const bool diagonal = site[0] == site[1];
  upper[0] = s.re;
  if (!diagonal) {
    upper[1] = -s.im;
  }
  lower[0] = diagonal ? 0 : s.im;
  lower[1] = s.re;
}

// Stores a pair's entry of each matrix, as if it were that of `as` in matrices
// of some `length`.
static void embed_pair(const embed_job *job, const size_t site[2], int worker,
                       const size_t as[2], size_t length, double *out) {
  const torus *t = &job->blocks->torus;
  fill_pair(job, site, job->values[worker]);
  fft_from_real(job->plan, job->values[worker], job->spectrum[worker]);
  const size_t side = block_side(t, 0);
  const size_t step = block_side(t, 1) * block_side(t, 2) * length;
  size_t k[MAX_AXES] = {0};
  for (k[2] = 0; k[2] < block_side(t, 2); k[2]++) {
    for (k[1] = 0; k[1] < block_side(t, 1); k[1]++) {
      const cplx *from = job->spectrum[worker] + (k[2] * t->m[1] + k[1]) * side;
      double *to = out + block_index(t, k) * length;
      for (size_t i = 0; i < side; i++) {
        store_entry(job->blocks->real, as, from[i], to + i * step);
      }
    }
  }
}

// The longest rows come first, which shares the work best.
static void embed_row(void *context, size_t index, int worker) {
  const embed_job *job = context;
  const size_t length = triangle_length(block_width(job->blocks));
  size_t site[2] = {job->blocks->sites - 1 - index, 0};
  for (; site[1] <= site[0]; site[1]++) {
    embed_pair(job, site, worker, site, length, job->out);
  }
}

static void embed_four_rows(void *context, size_t index, int worker) {
  static const size_t FIRST[2] = {0, 0};
  embed_job *job = context;
  const size_t n = job->blocks->sites;
  const size_t group = blocks_of(n, 4) - 1 - index;
  const size_t end = min_size(4 * group + 4, n);
  const size_t whole = 4 * block_count(&job->blocks->torus);
  double *quads = job->quads + (size_t)worker * whole;
  for (size_t column = 0; column < end; column++) {
    memset(quads, 0, whole * sizeof(double));
    for (size_t row = column > 4 * group ? column : 4 * group; row < end;
         row++) {
      embed_pair(job, (size_t[]){row, column}, worker, FIRST, 4,
                 quads + row % 4);
    }
    size_t kept = whole;
    while (kept > 0 && fabs(quads[kept - 1]) < job->negligible) {
      kept--;
    }
    kept = 4 * blocks_of(kept, 4);
    double *to =
        job->out + __atomic_fetch_add(&job->used, kept, __ATOMIC_RELAXED);
    job->entries[column * blocks_of(n, 4) + group] =
        (trimmed_quads){kept / 4, memcpy(to, quads, kept * sizeof(double))};
  }
}

static const double *first_axis_moves(host *h, size_t m, double turn) {
  double *moves = host_alloc(h, 3.0 * (double)m, sizeof(double));
  for (size_t j = 0; j < m; j++) {
    moves[j] = nearest_lag(j, m);
    const double angle = turn * moves[j];
    moves[m + j] = -2 * sin(angle / 2) * sin(angle / 2);
    moves[2 * m + j] = sin(angle);
  }
  return moves;
}

static void embed_all(host *h, kernel *k, embed_job *job, size_t tasks,
                      task run) {
  const torus *t = &job->blocks->torus;
  double evaluated = 1;
  for (int a = 0; a < MAX_AXES; a++) {
    job->count[a] = t->even ? t->m[a] / 2 + 1 : t->m[a];
    evaluated *= (double)job->count[a];
  }
  const double pairs = (double)triangle_length(job->blocks->sites);
  k->quick = true;
  team who = kernel_prepare(h, k, pairs * evaluated);
  who.reports = true;
  job->avx2 = h->avx2;
  job->moves = first_axis_moves(h, t->m[0], job->layout->turn);
  job->values = (double **)host_alloc(h, who.threads, sizeof(double *));
  job->spectrum = (cplx **)host_alloc(h, who.threads, sizeof(cplx *));
  for (int w = 0; w < who.threads; w++) {
    job->values[w] = host_alloc(h, torus_nodes(t), sizeof(double));
    job->spectrum[w] = host_alloc(h, (double)half_length(t), sizeof(cplx));
  }
  job->plan = fft_plan_from_array(h, t->m, job->values[0], job->spectrum[0]);
  const double cost = k->cost * evaluated + 8 * torus_nodes(t);
  parallel_for(who, tasks, cost * pairs / (double)tasks, run, job);
}

void block_embed(host *h, kernel *k, const block_spectrum *blocks,
                 const block_layout *layout, double *out) {
  embed_job job = {.kernel = k, .blocks = blocks, .layout = layout};
  job.out = out;
  embed_all(h, k, &job, blocks->sites, embed_row);
}

trimmed_spectra block_embed_trimmed(host *h, kernel *k,
                                    const block_spectrum *blocks,
                                    const block_layout *layout,
                                    double negligible) {
  const size_t groups = blocks_of(blocks->sites, 4);
  const double whole = 4.0 * (double)block_count(&blocks->torus);
  // Only the pages that are filled are ever touched.
  embed_job job = {
      .kernel = k,
      .blocks = blocks,
      .layout = layout,
      .out = host_alloc(h, whole * lower_quads(blocks->sites), sizeof(double)),
      .entries = host_alloc(h, (double)(groups * blocks->sites),
                            sizeof(trimmed_quads)),
      .negligible = negligible,
      .quads = host_alloc(h, whole * h->threads, sizeof(double))};
  embed_all(h, k, &job, groups, embed_four_rows);
  return (trimmed_spectra){job.entries, negligible};
}
