// One transform per pair of sites.
#include <math.h>

#include "block.h"
#include "fft.h"

typedef struct {
  const kernel *kernel;
  const block_spectrum *blocks;
  const block_layout *layout;
  size_t count[MAX_AXES]; // of the lags that are evaluated
  // Of the turn at each lag of the first axis. The cosine is less 1.
  const double *cosine, *sine;
  fft_plan *plan;
  double **values; // these two per worker
  cplx **spectrum;
  double *out;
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
    for (size_t i = 0; i < n; i++) {
      row.axis[c][i] = lag + l->steps[c] * nearest_lag(j[0] + i, t->m[0]);
    }
    at.axis[c] = row.axis[c];
  }
  if (l->turn != 0 && axes > 1) {
    const double x = point_axis(l->sites, 0)[site[0]];
    const double y = point_axis(l->sites, 1)[site[0]];
    for (size_t i = 0; i < n; i++) {
      const double less = job->cosine[j[0] + i];
      const double across = job->sine[j[0] + i];
      row.axis[0][i] += x * less - y * across;
      row.axis[1][i] += x * across + y * less;
    }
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
      for (size_t i = 0; i < m[0]; i++) {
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

static void embed_row(void *context, size_t index, int worker) {
  const embed_job *job = context;
  const block_spectrum *b = job->blocks;
  const torus *t = &b->torus;
  const size_t length = triangle_length(block_width(b));
  const cplx *spectrum = job->spectrum[worker];
  // The longest rows first, which shares the work best.
  size_t site[2] = {b->sites - 1 - index, 0};
  for (; site[1] <= site[0]; site[1]++) {
    fill_pair(job, site, job->values[worker]);
    fft_from_real(job->plan, job->values[worker], job->spectrum[worker]);
    size_t k[MAX_AXES];
    for (k[2] = 0; k[2] < block_side(t, 2); k[2]++) {
      for (k[1] = 0; k[1] < block_side(t, 1); k[1]++) {
        const cplx *from =
            spectrum + (k[2] * t->m[1] + k[1]) * block_side(t, 0);
        for (k[0] = 0; k[0] < block_side(t, 0); k[0]++) {
          store_entry(b->real, site, from[k[0]],
                      job->out + block_index(t, k) * length);
        }
      }
    }
  }
}

static void plan_turns(host *h, embed_job *job) {
  const size_t m = job->blocks->torus.m[0];
  double *cosine = host_alloc(h, (double)m, sizeof(double));
  double *sine = host_alloc(h, (double)m, sizeof(double));
  for (size_t j = 0; j < m; j++) {
    const double angle = job->layout->turn * nearest_lag(j, m);
    cosine[j] = -2 * sin(angle / 2) * sin(angle / 2);
    sine[j] = sin(angle);
  }
  job->cosine = cosine;
  job->sine = sine;
}

void block_embed(host *h, kernel *k, const block_spectrum *blocks,
                 const block_layout *layout, double *out) {
  const torus *t = &blocks->torus;
  embed_job job = {.kernel = k, .blocks = blocks, .layout = layout};
  job.out = out;
  double evaluated = 1;
  for (int a = 0; a < MAX_AXES; a++) {
    job.count[a] = t->even ? t->m[a] / 2 + 1 : t->m[a];
    evaluated *= (double)job.count[a];
  }
  const double pairs = (double)triangle_length(blocks->sites);
  k->quick = true;
  team who = kernel_prepare(h, k, pairs * evaluated);
  who.reports = true;
  plan_turns(h, &job);
  job.values = (double **)host_alloc(h, who.threads, sizeof(double *));
  job.spectrum = (cplx **)host_alloc(h, who.threads, sizeof(cplx *));
  for (int w = 0; w < who.threads; w++) {
    job.values[w] = host_alloc(h, torus_nodes(t), sizeof(double));
    job.spectrum[w] = host_alloc(h, (double)half_length(t), sizeof(cplx));
  }
  job.plan = fft_plan_from_array(h, t->m, job.values[0], job.spectrum[0]);
  const double cost = k->cost * evaluated + 8 * torus_nodes(t);
  parallel_for(who, blocks->sites, cost * pairs / (double)blocks->sites,
               embed_row, &job);
}
