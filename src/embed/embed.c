#include "embed/embed.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static double tail_value(const radial_tail *tail, double t) {
  const double gap = tail->radius - t;
  if (gap <= 0) {
    return 0;
  }
  if (tail->kind == TAIL_SQRT) {
    return tail->b * (sqrt(tail->radius) - sqrt(t));
  }
  return tail->b * gap * gap * (tail->kind == TAIL_CUBIC ? gap / t : 1);
}

// Along a row, the lags with t <= 1 are consecutive.
static void tailed_values(const kernel *k, const radial_tail *tail, lags at,
                          double *out) {
  double t[LAG_CHUNK];
  map_lengths(&tail->map, at, false, t);
  size_t first = 0;
  size_t end = at.n;
  for (; first < end && t[first] > 1; first++) {
    out[first] = tail_value(tail, t[first]);
  }
  for (; first < end && t[end - 1] > 1; end--) {
    out[end - 1] = tail_value(tail, t[end - 1]);
  }
  if (first < end) {
    const lags inner = {
        end - first,
        {at.axis[0] + first, at.axis[1] + first, at.axis[2] + first}};
    kernel_values(k, inner, out + first);
  }
  for (size_t i = first; i < end; i++) {
    out[i] += tail->a0 + tail->a2 * t[i] * t[i];
  }
}

typedef struct {
  const kernel *kernel;
  const radial_tail *tail;
  const lag_weights *weights;
  const torus *torus;
  double *out;
} image_job;

// Adds the n lags from `start` on, as far as they are in reach.
static void add_image(const image_job *job, const ptrdiff_t start[MAX_AXES],
                      size_t n, double *out) {
  const lag_weights *w = job->weights;
  const ptrdiff_t reach = (ptrdiff_t)w->reach[0];
  const ptrdiff_t last = start[0] + (ptrdiff_t)n - 1;
  const ptrdiff_t from[MAX_AXES] = {start[0] < -reach ? -reach : start[0],
                                    start[1], start[2]};
  const ptrdiff_t count = (last > reach ? reach : last) - from[0] + 1;
  const size_t y = (size_t)llabs(start[1]);
  const size_t z = (size_t)llabs(start[2]);
  const double row_weight = w->profile[1][y] * w->profile[2][z];
  if (count <= 0 || row_weight == 0) {
    return;
  }
  lag_row row;
  double values[LAG_CHUNK];
  memset(values, 0, (size_t)count * sizeof(double));
  const lags at = row_lags(&row, (size_t)count, from);
  if (job->tail == NULL) {
    kernel_values(job->kernel, at, values);
  } else {
    tailed_values(job->kernel, job->tail, at, values);
  }
  const size_t offset = (z * (w->reach[1] + 1) + y) * (w->reach[0] + 1);
  out += from[0] - start[0];
  for (ptrdiff_t i = 0; i < count; i++) {
    const size_t x = (size_t)llabs(from[0] + i);
    const double extra = w->array == NULL ? 1 : w->array[offset + x];
    out[i] += row_weight * w->profile[0][x] * extra * values[i];
  }
}

// The lowest image of index j that is at least -reach.
static ptrdiff_t lowest_image(size_t j, size_t m, size_t reach) {
  return (ptrdiff_t)((j + reach) % m) - (ptrdiff_t)reach;
}

static void image_chunk(void *context, size_t index, int worker) {
  (void)worker;
  const image_job *job = context;
  const torus *t = job->torus;
  const size_t *reach = job->weights->reach;
  const size_t length = torus_stored(t, 0);
  const size_t chunks = blocks_of(length, LAG_CHUNK);
  const size_t row = index / chunks;
  const size_t first = index % chunks * LAG_CHUNK;
  const size_t n = min_size(LAG_CHUNK, length - first);
  double *out = job->out + row * length + first;
  memset(out, 0, n * sizeof(double));
  ptrdiff_t h[MAX_AXES];
  for (h[2] = lowest_image(row / torus_stored(t, 1), t->m[2], reach[2]);
       h[2] <= (ptrdiff_t)reach[2]; h[2] += (ptrdiff_t)t->m[2]) {
    for (h[1] = lowest_image(row % torus_stored(t, 1), t->m[1], reach[1]);
         h[1] <= (ptrdiff_t)reach[1]; h[1] += (ptrdiff_t)t->m[1]) {
      for (h[0] = lowest_image(first, t->m[0], reach[0] + n);
           h[0] <= (ptrdiff_t)reach[0]; h[0] += (ptrdiff_t)t->m[0]) {
        add_image(job, h, n, out);
      }
    }
  }
}

void embed_images(host *h, kernel *k, const radial_tail *tail,
                  const lag_weights *weights, const torus *t, double *out) {
  const team who = kernel_prepare(h, k, (double)torus_length(t));
  const size_t length = torus_stored(t, 0);
  image_job job = {k, tail, weights, t, NULL};
  job.out = out;
  parallel_for(who, torus_length(t) / length * blocks_of(length, LAG_CHUNK),
               2 * k->cost * (double)min_size(length, LAG_CHUNK), image_chunk,
               &job);
}

typedef struct {
  const kernel *kernel;
  const torus *torus;
  const double *values;
  const linear_map *drift;
  double offset, origin;
  ptrdiff_t lowest[MAX_AXES];
  size_t count[MAX_AXES];
  lag_comparison *results; // one per worker
} compare_job;

static void raise_to(double *largest, double value) {
  if (!(value <= *largest)) {
    *largest = isnan(value) ? INFINITY : value;
  }
}

static void compare_chunk(void *context, size_t index, int worker) {
  const compare_job *job = context;
  const size_t chunks = blocks_of(job->count[0], LAG_CHUNK);
  const size_t row = index / chunks;
  const size_t first = index % chunks * LAG_CHUNK;
  ptrdiff_t lag[MAX_AXES] = {job->lowest[0] + (ptrdiff_t)first,
                             job->lowest[1] + (ptrdiff_t)(row % job->count[1]),
                             job->lowest[2] + (ptrdiff_t)(row / job->count[1])};
  lag_row storage;
  double wanted[LAG_CHUNK];
  double drift[LAG_CHUNK];
  const lags at =
      row_lags(&storage, min_size(LAG_CHUNK, job->count[0] - first), lag);
  kernel_values(job->kernel, at, wanted);
  if (job->drift != NULL) {
    map_lengths(job->drift, at, false, drift);
  }
  lag_comparison result = job->results[worker];
  for (size_t i = 0; i < at.n; i++, lag[0]++) {
    const double drawn = job->values[torus_index(job->torus, lag)] -
                         (job->drift == NULL ? 0 : drift[i] * drift[i]);
    raise_to(&result.error, fabs(drawn - job->offset - wanted[i]));
    raise_to(&result.semivariogram, fabs(job->origin - wanted[i]));
  }
  job->results[worker] = result;
}

lag_comparison embed_compare(host *h, kernel *k, const torus *t,
                             const double *values, const size_t dim[MAX_AXES],
                             const linear_map *drift, double offset) {
  compare_job job = {.kernel = k,
                     .torus = t,
                     .values = values,
                     .drift = drift,
                     .offset = offset};
  for (int a = 0; a < MAX_AXES; a++) {
    job.lowest[a] = torus_halves(t, a) ? 0 : 1 - (ptrdiff_t)dim[a];
    job.count[a] = dim[a] + (size_t)-job.lowest[a];
  }
  const size_t rows = job.count[1] * job.count[2];
  const team who = kernel_prepare(h, k, (double)rows * (double)job.count[0]);
  job.origin = kernel_origin(k);
  job.results = (lag_comparison *)host_zeros(h, 2.0 * who.threads);
  parallel_for(who, rows * blocks_of(job.count[0], LAG_CHUNK),
               k->cost * (double)min_size(job.count[0], LAG_CHUNK),
               compare_chunk, &job);
  lag_comparison all = {0, 0};
  for (int w = 0; w < who.threads; w++) {
    raise_to(&all.error, job.results[w].error);
    raise_to(&all.semivariogram, job.results[w].semivariogram);
  }
  return all;
}
