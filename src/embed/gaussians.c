#include "embed/gaussians.h"

#include <math.h>
#include <string.h>

#include "algebra/product.h"
#include "base/simd.h"

// A Gaussian is below 1e-17 beyond so many widths.
static const double REACH = 6.3;

enum { RUN = 256, SEGMENT = 4096 };

typedef struct {
  const gaussians *g;
  const torus *t;
  double reach[MAX_AXES];
  bool avx2;
  double *out;
} image_job;

void gaussians_reach(const gaussians *g, double reach[MAX_AXES]) {
  const double(*r)[KERNEL_AXES] = g->root.entry;
  const double radius = REACH * g->width[g->count - 1];
  // The lengths of the rows of the root's inverse.
  const double z = g->root.rows > 2 ? radius / r[2][2] : 0;
  const double y = g->root.rows > 1 ? radius / r[1][1] : 0;
  const double yz = z > 0 ? -r[1][2] * z / r[1][1] : 0;
  reach[2] = z;
  reach[1] = hypot(y, yz);
  reach[0] =
      hypot(hypot(radius, r[0][1] * y), r[0][1] * yz + r[0][2] * z) / r[0][0];
}

// A stretch of a stored row, and the lags y and z that fall on it.
typedef struct {
  double first, last; // along the first axis
  double centre;      // where the Gaussians peak on it
  double square;      // their argument there
  double *out;
} stretch;

static void add_term(const image_job *job, size_t j, stretch s) {
  const double rate = 1 / (job->g->width[j] * job->g->width[j]);
  const double slope = job->g->root.entry[0][0];
  const double half = sqrt(REACH * REACH / rate - s.square) / slope;
  const double m = (double)job->t->m[0];
  double values[RUN];
  const ptrdiff_t last_image =
      (ptrdiff_t)floor((s.centre + half - s.first) / m);
  for (ptrdiff_t image = (ptrdiff_t)ceil((s.centre - half - s.last) / m);
       image <= last_image; image++) {
    const double centre = s.centre - (double)image * m;
    const ptrdiff_t end = (ptrdiff_t)fmin(s.last, floor(centre + half)) + 1;
    for (ptrdiff_t x = (ptrdiff_t)fmax(s.first, ceil(centre - half)); x < end;
         x += RUN) {
      const size_t n = min_size(RUN, (size_t)(end - x));
      for (size_t i = 0; i < n; i++) {
        const double u = slope * ((double)(x + (ptrdiff_t)i) - centre);
        values[i] = rate * (u * u + s.square);
      }
      quick_decay(job->avx2, n, values);
      add_scaled(job->avx2, n, job->g->weight[j], values, s.out + x);
    }
  }
}

static void add_lags(const image_job *job, double y, double z, stretch s) {
  const double(*r)[KERNEL_AXES] = job->g->root.entry;
  const double v = r[1][1] * y + r[1][2] * z;
  const double w = r[2][2] * z;
  s.centre = -(r[0][1] * y + r[0][2] * z) / r[0][0];
  s.square = v * v + w * w;
  for (size_t j = job->g->count; j-- > 0;) {
    const double radius = REACH * job->g->width[j];
    if (!(s.square < 0.999 * radius * radius)) {
      break;
    }
    add_term(job, j, s);
  }
}

// The lowest lag within reach that falls on an index.
static ptrdiff_t lowest_lag(const image_job *job, int axis, size_t index) {
  const size_t m = job->t->m[axis];
  return (ptrdiff_t)index -
         (ptrdiff_t)((index + (size_t)job->reach[axis]) / m * m);
}

static void fill_stretch(void *context, size_t index, int worker) {
  (void)worker;
  const image_job *job = context;
  const torus *t = job->t;
  const size_t length = torus_stored(t, 0);
  const size_t row = index / blocks_of(length, SEGMENT);
  const size_t first = index % blocks_of(length, SEGMENT) * SEGMENT;
  const size_t n = min_size(SEGMENT, length - first);
  const stretch s = {.first = (double)first,
                     .last = (double)(first + n - 1),
                     .out = job->out + row * length};
  memset(s.out + first, 0, n * sizeof(double));
  for (ptrdiff_t z = lowest_lag(job, 2, row / torus_stored(t, 1));
       z <= (ptrdiff_t)job->reach[2]; z += (ptrdiff_t)t->m[2]) {
    for (ptrdiff_t y = lowest_lag(job, 1, row % torus_stored(t, 1));
         y <= (ptrdiff_t)job->reach[1]; y += (ptrdiff_t)t->m[1]) {
      add_lags(job, (double)y, (double)z, s);
    }
  }
}

void gaussian_images(host *h, const gaussians *g, const torus *t, double *out) {
  image_job job = {.g = g, .t = t, .avx2 = h->avx2};
  job.out = out;
  gaussians_reach(g, job.reach);
  const size_t length = torus_stored(t, 0);
  parallel_for(whole_team(h),
               torus_length(t) / length * blocks_of(length, SEGMENT),
               (double)min_size(length, SEGMENT) * (1 + 0.1 * (double)g->count),
               fill_stretch, &job);
}
