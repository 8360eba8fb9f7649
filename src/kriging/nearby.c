#include "kriging/nearby.h"

#include <math.h>
#include <string.h>

#include "algebra/product.h"
#include "algebra/triangle.h"
#include "kriging/nearby-tiles.h"

typedef struct {
  const nearby *n;
  const tiling *tiling;
  bool avx2;
  double *scratch;
  size_t scratch_length;
  double *variance, *reproduced;
} nearby_job;

// The covariance of the sources with a sample, which has a nugget if it is
// `k`'s.
static void fill_column(const nearby_job *job, const sources *s,
                        const kernel *k, samples one, double *out) {
  sample_block(k, (samples){s->single, s->sample}, one, job->avx2, out);
  kernel_block(job->n->smooth, s->boxes, one.at, job->avx2,
               out + s->single.count);
}

// An unbiased predictor is the first source, plus multiples of the others'
// differences from it. This makes a covariance with the sources into one with
// those differences, given that of the `first`.
static void take_differences(size_t count, const double *first, double *x) {
  const double own = x[0] - first[0];
  for (size_t i = 0; i < count; i++) {
    x[i] -= first[i] + own;
  }
}

typedef struct {
  double *upper, *first, *column, *y, *drift;
} tile_work;

static void factor_sources(const nearby_job *job, const sources *s,
                           const tile_work *w) {
  const nearby *n = job->n;
  const size_t m = s->count;
  const size_t singles = s->single.count;
  for (size_t j = 0; j < m; j++) {
    double at[KERNEL_AXES];
    double *column = w->upper + j * m;
    if (j < singles) {
      fill_column(job, s, n->kernel,
                  one_sample((samples){s->single, s->sample}, j, at), column);
    } else {
      fill_column(job, s, n->smooth,
                  one_sample((samples){s->boxes, NULL}, j - singles, at),
                  column);
    }
    column[j] += s->noise[j];
    if (j == 0) {
      memcpy(w->first, column, m * sizeof(double));
    }
    if (n->unbiased) {
      take_differences(m, w->first, column);
    }
    if (j > 0) {
      column[j] += NEARBY_ROUNDING * n->unit;
    }
  }
  factor_upper((team){1, NULL, false}, job->avx2, m,
               NEARBY_ROUNDING * n->unit / 2, w->upper, w->y);
  for (size_t t = 0; t < n->terms; t++) {
    const double *own = s->drift + t * m;
    double *white = w->drift + t * m;
    for (size_t i = 0; i < m; i++) {
      const double *column = w->upper + i * m;
      white[i] = (own[i] - (n->unbiased ? own[0] : 0) -
                  dot(i, column, white, job->avx2)) /
                 column[i];
    }
  }
}

// Fills the work's column with a place's covariances. Returns its variance.
static double place_column(const nearby_job *job, const sources *s,
                           const tile_work *w, size_t place) {
  const nearby *n = job->n;
  double at[KERNEL_AXES];
  const samples here =
      one_sample((samples){n->places, n->place_sample}, place, at);
  double prior = 0;
  kernel_block(n->kernel, here.at, here.at, job->avx2, &prior);
  fill_column(job, s, n->kernel, here, w->column);
  if (n->unbiased) {
    prior += w->first[0] - 2 * w->column[0];
    take_differences(s->count, w->first, w->column);
  }
  return prior;
}

// Fills it with a datum's share in each source or, if the predictor is
// unbiased, in each difference. Returns 0, or NaN if the datum is in a box.
static double datum_column(const nearby *n, const sources *s,
                           const tile_work *w, int datum) {
  size_t row = 0;
  while (row < s->single.count && s->datum[row] != datum) {
    row++;
  }
  memset(w->column, 0, s->count * sizeof(double));
  if (row == s->single.count) {
    return NAN;
  }
  if (n->unbiased && row == 0) {
    for (size_t i = 1; i < s->count; i++) {
      w->column[i] = -1; // every difference is taken from this datum
    }
  } else {
    w->column[row] = 1;
  }
  return 0;
}

// Leaves in `variance` what the sources leave of each place's variance or, if
// it is left out, minus its precision.
static void krige_places(const nearby_job *job, const sources *s,
                         const tile_work *w, const int *places, size_t count) {
  const nearby *n = job->n;
  const size_t m = s->count;
  double prior[TILE];
  memset(w->y, 0, m * TILE * sizeof(double));
  for (size_t j = 0; j < count; j++) {
    prior[j] = n->left_out != NULL
                   ? datum_column(n, s, w, n->left_out[places[j]] - 1)
                   : place_column(job, s, w, (size_t)places[j]);
    for (size_t i = 0; i < m; i++) {
      w->y[i * TILE + j] = w->column[i];
    }
  }
  solve_tile(job->avx2, m, w->upper, 0, m, w->y);
  double sums[TILE];
  tile_squares(m, w->y, sums);
  for (size_t j = 0; j < count; j++) {
    job->variance[places[j]] = prior[j] - sums[j];
  }
  const bool from_base = n->unbiased && n->left_out == NULL;
  for (size_t t = 0; t < n->terms; t++) {
    multiply((product){w->y, w->drift + t * m, TILE, m, TILE, 1}, job->avx2,
             sums);
    for (size_t j = 0; j < count; j++) {
      job->reproduced[(size_t)places[j] * n->terms + t] =
          sums[j] + (from_base ? s->drift[t * m] : 0);
    }
  }
}

static void krige_tile(void *context, size_t index, int worker) {
  const nearby_job *job = context;
  const box *tile = job->tiling->tiles + index;
  const size_t room = job->tiling->room;
  tile_work w = {.upper = job->scratch + (size_t)worker * job->scratch_length};
  w.first = w.upper + room * room;
  w.column = w.first + room;
  w.y = w.column + room;
  w.drift = w.y + room * TILE;
  const sources s =
      gather_sources(job->tiling, tile, worker, w.drift + room * job->n->terms);
  factor_sources(job, &s, &w);
  for (int done = 0; done < tile->count; done += TILE) {
    krige_places(job, &s, &w, job->tiling->places.order + tile->first + done,
                 min_size(TILE, (size_t)(tile->count - done)));
  }
}

static const double *noise_with_nugget(host *h, const nearby *n) {
  const size_t variables = n->kernel->variables;
  const int last = n->data.axes - 1;
  double *nugget = host_zeros(h, (double)variables + 1);
  for (size_t k = 0; k == 0 || k < variables; k++) {
    double at[KERNEL_AXES] = {0};
    at[last] = (double)k;
    const points one = {1, n->data.axes, at};
    double smooth = 0;
    kernel_block(n->kernel, one, one, h->avx2, nugget + k);
    kernel_block(n->smooth, one, one, h->avx2, &smooth);
    nugget[k] = fmax(nugget[k] - smooth, 0);
  }
  double *noise = host_zeros(h, (double)n->data.count);
  for (size_t i = 0; i < n->data.count; i++) {
    const double k =
        fmin(fmax(point_axis(n->data, last)[i], 0), (double)variables);
    noise[i] = n->error[i] + nugget[(size_t)k];
  }
  return noise;
}

// What the weights leave of a place's drift comes from all the data. The same
// term takes away from the precision of a datum that is left out.
static void add_drift(const nearby *n, double *reproduced, double *variance) {
  const size_t p = n->terms;
  for (size_t i = 0; i < n->places.count; i++) {
    double *shortfall = reproduced + i * p;
    if (n->left_out == NULL) {
      add_scaled(false, p, -1, n->wanted + i * p, shortfall);
    }
    for (size_t t = 0; t < p; t++) {
      variance[i] += shortfall[t] * dot(p, n->vcov + t * p, shortfall, false);
    }
    if (n->left_out == NULL) {
      variance[i] = fmax(variance[i], 0);
    } else {
      variance[i] = variance[i] < 0 ? -1 / variance[i] : NAN;
    }
  }
}

void nearby_variance(host *h, nearby given, double *variance) {
  const nearby *n = &given;
  given.noise = noise_with_nugget(h, n);
  const tiling t = tiling_of(h, n);
  nearby_job job = {.n = n, .tiling = &t, .avx2 = h->avx2};
  job.variance = variance;
  job.reproduced = host_zeros(h, (double)(n->terms * n->places.count));
  const double m = (double)min_size(n->most, n->data.count);
  const double each = m + (double)n->places.count / (double)t.n_tiles;
  n->kernel->quick = n->smooth->quick = true;
  const team smooth =
      kernel_prepare(h, n->smooth, m * each * (double)t.n_tiles);
  team who = kernel_prepare(h, n->kernel, m * each * (double)t.n_tiles);
  who.threads = smooth.threads < who.threads ? smooth.threads : who.threads;
  who.reports = true;
  job.scratch_length =
      t.room * (t.room + TILE + KERNEL_AXES + 3 + 2 * n->terms);
  job.scratch = host_zeros(h, (double)job.scratch_length * who.threads);
  parallel_for(who, t.n_tiles, m * each * (n->kernel->cost + 0.03 * m),
               krige_tile, &job);
  add_drift(n, job.reproduced, variance);
}
