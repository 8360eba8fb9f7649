// The block's covariance matrix is the same for every point, so it is factored
// once. A point and its neighbours are whitened against it, which leaves a
// system with a row per neighbour.
#include "kriging/neighbours.h"

#include <limits.h>
#include <math.h>
#include <string.h>

#include "algebra/product.h"
#include "base/simd.h"

enum { ROWS = 64 }; // in a task

// Simple kriging with so many times the local semivariance added to the kernel
// is ordinary kriging, to as many digits as it leaves.
static const double UNKNOWN_LEVEL = 1e6;

typedef struct {
  const neighbourhood *n;
  neighbour_search search;
  points wanted; // in the shape
  int *found, *count;
} search_job;

static bool on_lattice(const neighbourhood *n, size_t i) {
  bool inside = n->block > 0;
  for (int a = 0; inside && a < n->wanted.axes; a++) {
    const double x = point_axis(n->wanted, a)[i];
    inside = x >= 0 && x <= (double)n->dim[a] - 1;
  }
  return inside;
}

// Which of the known points a wanted one is, from 0; or -1 if it is none.
static int known_index(const neighbourhood *n, size_t i) {
  if (n->earlier) {
    return (int)i;
  }
  return n->before != NULL ? n->before[i] - 1 : -1;
}

static void search_rows(void *context, size_t index, int worker) {
  (void)worker;
  const search_job *job = context;
  const neighbourhood *n = job->n;
  const size_t end = min_size((index + 1) * ROWS, n->wanted.count);
  for (size_t i = index * ROWS; i < end; i++) {
    double at[MAX_AXES];
    point_at(job->wanted, i, at);
    const int known = known_index(n, i);
    job->count[i] =
        (int)nearest_points(&job->search, at, known < 0 ? INT_MAX : known,
                            on_lattice(n, i) ? n->radius : INFINITY, n->most,
                            job->found + i * n->most);
  }
}

const int *find_neighbours(host *h, const neighbourhood *n, int *start) {
  const size_t count = n->wanted.count;
  const points wanted = mapped_points(h, &n->shape, n->wanted);
  box_tree tree;
  if (n->search == NULL) {
    tree = box_tree_of(h, n->earlier ? wanted
                                     : mapped_points(h, &n->shape, n->known));
  }
  search_job job = {
      n, n->search != NULL ? *n->search : neighbour_search_of(h, &tree), wanted,
      host_alloc(h, (double)count * (double)n->most, sizeof(int)), start + 1};
  parallel_for(whole_team(h), blocks_of(count, ROWS), ROWS * 5000.0,
               search_rows, &job);
  start[0] = 0;
  for (size_t i = 0; i < count; i++) {
    start[i + 1] += start[i];
  }
  return job.found;
}

// Rows are taken eight at a time, so a matrix needs this much room after it.
enum { OVERHANG = 8 };

// The products of four rows with row j, over four columns.
#define FOUR_COLUMNS(rows, x, n)                                               \
  ((*(const quad *)(rows) * (x)[0] + *(const quad *)((rows) + (n)) * (x)[n]) + \
   (*(const quad *)((rows) + 2 * (n)) * (x)[2 * (n)] +                         \
    *(const quad *)((rows) + 3 * (n)) * (x)[3 * (n)]))

BOTH_PATHS void cholesky_columns(size_t n, double *a, double least) {
  for (size_t j = 0; j < n; j++) {
    double gain = 0;
    for (size_t i = j; i < n; i += OVERHANG) {
      quad taken[2] = {{0}};
      size_t k = 0;
      for (; k + 4 <= j; k += 4) {
        taken[0] += FOUR_COLUMNS(a + k * n + i, a + k * n + j, n);
        taken[1] += FOUR_COLUMNS(a + k * n + i + 4, a + k * n + j, n);
      }
      for (; k < j; k++) {
        taken[0] += *(const quad *)(a + k * n + i) * a[k * n + j];
        taken[1] += *(const quad *)(a + k * n + i + 4) * a[k * n + j];
      }
      quad *own = (quad *)(a + j * n + i);
      const quad left[2] = {own[0] - taken[0], own[1] - taken[1]};
      if (i == j) {
        gain = left[0][0] > least ? 1 / sqrt(left[0][0]) : 0;
      }
      const quad rows = (double)i + (quad){0, 1, 2, 3};
      for (int q = 0; q < 2; q++) {
        const quad_bits inside = (quad_bits)(rows < (double)n - 4 * q);
        own[q] = (quad)(((quad_bits)(left[q] * gain) & inside) |
                        ((quad_bits)own[q] & ~inside));
      }
    }
  }
}

// The lower Cholesky factor of the lower triangle, in place. A row that the
// others determine to within `least` gets a zero column.
static void cholesky(bool avx2, size_t n, double *a, double least);
DISPATCH(cholesky, cholesky_columns, (n, a, least), size_t n, double *a,
         double least)

// Solves the transpose of a factor's first k rows, in place.
static void back_substitute(size_t n, size_t k, const double *root, double *x,
                            bool avx2) {
  for (size_t j = k; j-- > 0;) {
    const double *column = root + j * n + j;
    const double rest = x[j] - dot(k - j - 1, column + 1, x + j + 1, avx2);
    x[j] = column[0] > 0 ? rest / column[0] : 0;
  }
}

typedef struct {
  const neighbourhood *n;
  const int *found;
  neighbour_rows rows;
  bool avx2;
  double origin;           // the kernel at lag 0
  double level, unit;      // of the block, if there is one
  points nodes;            // counted from its corner
  double *whiten, *colour; // the inverse of its factor, and the transpose
  double *scratch;
  size_t scratch_length;
} solve_job;

// What is added to the kernel, and the size of the values that matter.
static void choose_level(const solve_job *job, size_t count,
                         const double *values, double *level, double *unit) {
  *level = 0;
  *unit = job->origin;
  if (job->n->unbiased) {
    *unit = 0;
    for (size_t i = 0; i < count; i++) {
      *unit = fmax(*unit, job->origin - values[i]);
    }
    *unit = *unit > 0 ? *unit : job->n->variance;
    *level = UNKNOWN_LEVEL * *unit;
  }
}

static void factor_block(host *h, solve_job *job) {
  const neighbourhood *n = job->n;
  const size_t w = n->block;
  double *x = host_alloc(h, (double)w * MAX_AXES, sizeof(double));
  for (size_t i = 0; i < w; i++) {
    const size_t row = i / n->side[0];
    const size_t plane = row / n->side[1];
    x[i] = (double)(i % n->side[0]);
    x[w + i] = (double)(row % n->side[1]);
    x[2 * w + i] = (double)plane;
  }
  job->nodes = (points){w, n->known.axes, x};
  double *root = host_zeros(h, (double)(w * w + OVERHANG));
  kernel_block(n->kernel, job->nodes, job->nodes, job->avx2, root);
  choose_level(job, w, root, &job->level, &job->unit);
  for (size_t i = 0; i < w * w; i++) {
    root[i] += job->level + (i % (w + 1) == 0 ? n->jitter * job->unit : 0);
  }
  cholesky(job->avx2, w, root, n->jitter * job->unit / 2);
  job->colour = host_zeros(h, (double)(w * w));
  job->whiten = host_zeros(h, (double)(w * w));
  for (size_t j = 0; j < w; j++) {
    job->colour[j * w + j] = 1;
    back_substitute(w, w, root, job->colour + j * w, job->avx2);
    for (size_t i = 0; i < w; i++) {
      job->whiten[i * w + j] = job->colour[j * w + i];
    }
  }
}

// A point's neighbours and then itself, counted from its block's corner.
static points gather(const solve_job *job, size_t i, size_t k, double *x) {
  const neighbourhood *n = job->n;
  const int *found = job->found + i * n->most;
  size_t corner = 0;
  for (int a = n->known.axes; a-- > 0;) {
    const double own = point_axis(n->wanted, a)[i];
    double low = 0;
    if (n->block > 0) {
      low = floor(own + 1 - (double)n->side[a] / 2);
      low = fmax(0, fmin(low, (double)(n->dim[a] - n->side[a])));
      corner = corner * n->dim[a] + (size_t)low;
    }
    double *axis = x + (size_t)a * (k + 1);
    for (size_t j = 0; j < k; j++) {
      axis[j] = point_axis(n->known, a)[found[j]] - low;
    }
    axis[k] = own - low;
  }
  if (n->block > 0) {
    job->rows.corner[i] = (int)corner + 1;
  }
  return (points){k + 1, n->known.axes, x};
}

// Whitens the points against the block, and takes that off their covariance.
static void remove_block(const solve_job *job, points local, double *white,
                         double *among) {
  const size_t w = job->n->block;
  double cross[LARGEST_BLOCK];
  kernel_block(job->n->kernel, job->nodes, local, job->avx2, white);
  for (size_t j = 0; j < local.count; j++) {
    shift_vector(job->avx2, w, white + j * w, job->level, cross);
    multiply((product){job->whiten, cross, w, w, w, 1}, job->avx2,
             white + j * w);
    for (size_t i = 0; i <= j; i++) {
      among[i * local.count + j] -=
          dot(w, white + i * w, white + j * w, job->avx2);
    }
  }
}

static void spread_shortfall(size_t k, double *values, size_t w,
                             double *weights) {
  double shortfall = 1;
  for (size_t j = 0; j < k + w; j++) {
    shortfall -= j < k ? values[j] : weights[j - k];
  }
  for (size_t j = 0; j < k + w; j++) {
    *(j < k ? values + j : weights + j - k) += shortfall / (double)(k + w);
  }
}

// The kernel among some points: the lower triangle, and the last column.
static void fill_triangle(const solve_job *job, points p, double *out) {
  if (job->n->kernel->variables > 0) {
    kernel_block(job->n->kernel, p, p, job->avx2, out);
    return;
  }
  const size_t n = p.count;
  lag_row row;
  double values[LAG_CHUNK];
  for (size_t first = 0, end = 0; first < n; first = end) {
    lags at = {0, {row.axis[0], row.axis[0], row.axis[0]}};
    for (; end < n && at.n + n - end - 1 <= LAG_CHUNK; end++) {
      for (int a = 0; a < p.axes; a++) {
        const double *x = point_axis(p, a) + end;
        shift_vector(job->avx2, n - end - 1, x + 1, -x[0], row.axis[a] + at.n);
        at.axis[a] = row.axis[a];
      }
      at.n += n - end - 1;
    }
    if (at.n > 0) {
      kernel_values(job->n->kernel, at, values);
    }
    for (size_t j = first, taken = 0; j < end; taken += n - j - 1, j++) {
      out[j * n + j] = job->origin;
      memcpy(out + j * n + j + 1, values + taken, (n - j - 1) * sizeof(double));
      out[(n - 1) * n + j] = out[j * n + n - 1];
    }
  }
}

// For the `local` points of row i: its neighbours, and then itself.
static void unshare_row(const solve_job *job, size_t i, points local,
                        double *among) {
  const neighbourhood *n = job->n;
  const size_t k = local.count - 1;
  int sample[LARGEST_BLOCK];
  for (size_t j = 0; j < k; j++) {
    sample[j] = n->sample[job->found[i * n->most + j]];
  }
  const int known = known_index(n, i);
  sample[k] = known >= 0 ? n->sample[known] : 0;
  const samples all = {local, sample};
  unshare_nugget(n->kernel, all, all, among);
}

static void solve_row(const solve_job *job, size_t i, double *scratch) {
  const neighbourhood *n = job->n;
  const neighbour_rows rows = job->rows;
  const size_t k = (size_t)(rows.start[i + 1] - rows.start[i]);
  const size_t w = n->block;
  const size_t size = k + 1;
  double *among = scratch + KERNEL_AXES * size;
  double *white = among + size * size;
  const points local = gather(job, i, k, scratch);
  fill_triangle(job, local, among);
  if (n->sample != NULL) {
    unshare_row(job, i, local, among);
  }
  double level = job->level;
  double unit = job->unit;
  if (w == 0) {
    choose_level(job, size, among + k * size, &level, &unit);
  }
  for (size_t j = 0; level > 0 && j < size; j++) {
    for (size_t r = j; r < size; r++) {
      among[j * size + r] += level;
    }
  }
  if (w > 0) {
    remove_block(job, local, white, among);
  }
  const int *found = job->found + i * n->most;
  for (size_t j = 0; j < k; j++) {
    among[j * size + j] +=
        n->jitter * unit + (n->error == NULL ? 0 : n->error[found[j]]);
  }
  const int known = known_index(n, i);
  if (n->error != NULL && known >= 0) {
    among[size * size - 1] += n->error[known];
  }
  cholesky(job->avx2, size, among, n->jitter * unit / 2);
  double *values = rows.values + rows.start[i];
  for (size_t j = 0; j < k; j++) {
    values[j] = among[j * size + k];
    rows.column[(size_t)rows.start[i] + j] = found[j] + 1;
  }
  back_substitute(size, k, among, values, job->avx2);
  const double sd = among[size * size - 1];
  rows.variance[i] = n->unbiased && k + w == 0 ? n->variance : sd * sd;
  double *weights = w > 0 ? rows.weights + i * w : NULL;
  if (w > 0) {
    for (size_t j = 0; j < k; j++) {
      add_scaled(job->avx2, w, -values[j], white + j * w, white + k * w);
    }
    multiply((product){job->colour, white + k * w, w, w, w, 1}, job->avx2,
             weights);
  }
  if (n->unbiased) {
    spread_shortfall(k, values, w, weights);
  }
}

static void solve_rows(void *context, size_t index, int worker) {
  const solve_job *job = context;
  const size_t end = min_size((index + 1) * ROWS, job->n->wanted.count);
  for (size_t i = index * ROWS; i < end; i++) {
    solve_row(job, i, job->scratch + (size_t)worker * job->scratch_length);
  }
}

void solve_neighbours(host *h, const neighbourhood *n, const int *found,
                      neighbour_rows rows) {
  const size_t count = n->wanted.count;
  const double size = 1 + rows.start[count] / (double)count;
  const double entries = size * (size + (double)n->block);
  n->kernel->quick = true;
  team who = kernel_prepare(h, n->kernel, (double)count * entries);
  who.reports = true;
  solve_job job = {.n = n,
                   .found = found,
                   .rows = rows,
                   .avx2 = h->avx2,
                   .origin = kernel_origin(n->kernel),
                   .scratch_length =
                       (n->most + 1) * (KERNEL_AXES + n->most + 1 + n->block) +
                       OVERHANG};
  job.scratch = host_zeros(h, (double)job.scratch_length * who.threads);
  if (n->block > 0) {
    factor_block(h, &job);
  }
  parallel_for(who, blocks_of(count, ROWS), ROWS * entries * n->kernel->cost,
               solve_rows, &job);
}
