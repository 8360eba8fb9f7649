#include "kriging/node-sums.h"

#include <string.h>

#include "algebra/product.h"
#include "embed/embed.h"
#include "fourier/spectrum.h"
#include "operator/operator.h"

enum { LEAST_ORDER = 6, MOST_ORDER = 18 };

// The farthest that a correction may reach, by the number of axes.
static const size_t MOST_RADIUS[MAX_AXES] = {256, 40, 12};

// Rough nanoseconds for a node of the torus, and for one of a correction.
static const double TORUS_NODE = 12;
static const double NEAR_NODE = 5;

// How the nodes near a point are put right. There are 2 * radius on each axis.
typedef struct {
  size_t order, radius[MAX_AXES];
  points near; // counted from the node below the point
  // The kernel at the lags between those and the nodes that carry the weight.
  size_t stride[MAX_AXES + 1];
  double *table;
} correction;

// The points of a box that has `side` nodes from -below on.
static points box_nodes(host *h, int axes, const size_t side[MAX_AXES],
                        const size_t below[MAX_AXES]) {
  const size_t n = side[0] * side[1] * side[2];
  double *x = host_alloc(h, (double)n * axes, sizeof(double));
  size_t stride = 1;
  for (int a = 0; a < axes && a < MAX_AXES; stride *= side[a++]) {
    for (size_t i = 0; i < n; i++) {
      x[(size_t)a * n + i] = (double)(i / stride % side[a]) - (double)below[a];
    }
  }
  return (points){n, axes, x};
}

static correction new_correction(host *h, const kernel *k, size_t order,
                                 const size_t radius[MAX_AXES]) {
  static const double ORIGIN[MAX_AXES] = {0};
  correction c = {.order = order, .stride = {1}};
  size_t side[2][MAX_AXES] = {{1, 1, 1}, {1, 1, 1}};
  size_t below[2][MAX_AXES] = {{0}};
  for (int a = 0; a < MAX_AXES; a++) {
    if (a < k->axes) {
      c.radius[a] = radius[a];
      side[0][a] = 2 * radius[a];
      side[1][a] = 2 * radius[a] + order - 1;
      below[0][a] = radius[a] - 1;
      below[1][a] = radius[a] - 1 + order / 2;
    }
    c.stride[a + 1] = c.stride[a] * side[1][a];
  }
  c.near = box_nodes(h, k->axes, side[0], below[0]);
  c.table = host_alloc(h, (double)c.stride[MAX_AXES], sizeof(double));
  kernel_block(k, box_nodes(h, k->axes, side[1], below[1]),
               (points){1, k->axes, ORIGIN}, h->avx2, c.table);
  return c;
}

// The weights at u in [0, 1) of the nodes order / 2 down to 1 - order / 2.
static void lagrange_weights(size_t order, double u, double *out) {
  const double first = (double)order / 2;
  double before = 1;
  double after = 1;
  for (size_t k = 0; k < order; k++) {
    out[k] = before;
    before *= (first - (double)k - u) / (double)(k + 1);
  }
  for (size_t k = order; k-- > 0;) {
    out[k] *= after;
    after *= (u - first + (double)k) / (double)(order - k);
  }
}

typedef struct {
  double at[MAX_AXES], taps[MAX_AXES][MOST_ORDER];
} offset;

// The kernel less its interpolant at the near nodes, in the first of three
// arrays of the table's size.
static void near_errors(const correction *c, const kernel *k, const offset *u,
                        bool avx2, double *scratch) {
  const size_t size = c->stride[MAX_AXES];
  const double *from = c->table;
  size_t length = size;
  for (int a = k->axes; a-- > 0;) {
    double *to = scratch + (size_t)(1 + a % 2) * size;
    length -= (c->order - 1) * c->stride[a];
    multiply((product){from, u->taps[a], length, c->order, c->stride[a], 1},
             avx2, to);
    from = to;
  }
  kernel_block(k, c->near, (points){1, k->axes, u->at}, avx2, scratch);
  const size_t width = 2 * c->radius[0];
  const size_t rows = k->axes > 1 ? 2 * c->radius[1] : 1;
  for (size_t row = 0; row * width < c->near.count; row++) {
    add_scaled(avx2, width, -1,
               from + row % rows * c->stride[1] + row / rows * c->stride[2],
               scratch + row * width);
  }
}

// The radii beyond which an order is within the tolerance, for a point in the
// middle of its cell. False if there are none.
static bool find_radius(host *h, const node_sums *s, size_t order,
                        size_t radius[MAX_AXES]) {
  const int axes = s->from.axes;
  const size_t most = MOST_RADIUS[axes - 1];
  const correction c =
      new_correction(h, s->kernel, order, (size_t[]){most, most, most});
  offset u;
  for (int a = 0; a < MAX_AXES; a++) {
    u.at[a] = 0.5;
    lagrange_weights(order, u.at[a], u.taps[a]);
    radius[a] = 1;
  }
  double *errors = host_zeros(h, 3.0 * (double)c.stride[MAX_AXES]);
  near_errors(&c, s->kernel, &u, h->avx2, errors);
  for (int a = 0; a < MAX_AXES && a < axes; a++) {
    for (size_t i = 0; i < c.near.count; i++) {
      const size_t apart = (size_t)fabs(point_axis(c.near, a)[i] - 0.5) + 2;
      if (apart > radius[a] && !(fabs(errors[i]) <= s->tolerance)) {
        radius[a] = apart;
      }
    }
  }
  return radius[0] < most && radius[1] < most && radius[2] < most;
}

// The cheapest correction within a cost per point; of order 0 if there is none.
static correction choose_correction(host *h, const node_sums *s, double cost) {
  size_t best = 0;
  size_t chosen[MAX_AXES] = {0};
  for (size_t order = LEAST_ORDER; order <= MOST_ORDER; order += 2) {
    size_t radius[MAX_AXES];
    double own = find_radius(h, s, order, radius) ? NEAR_NODE : INFINITY;
    for (int a = 0; a < s->from.axes && a < MAX_AXES; a++) {
      own *= 2 * (double)radius[a] + (double)order / 2;
    }
    if (own < cost) {
      cost = own;
      best = order;
      memcpy(chosen, radius, sizeof chosen);
    } else if (best > 0) {
      break;
    }
  }
  return best > 0 ? new_correction(h, s->kernel, best, chosen)
                  : (correction){0};
}

// Points are taken a strip of the last axis at a time. Strips that are not
// adjacent touch different nodes, so every other one can run at once.
typedef struct {
  const node_sums *sums;
  correction fix;
  bool avx2;
  double low[MAX_AXES];
  size_t dim[MAX_AXES], parity, *first, *member;
  double *loads, *near, *scratch;
} spread_job;

static size_t node_index(const spread_job *job, const double at[MAX_AXES]) {
  size_t index = 0;
  for (int a = MAX_AXES; a-- > 0;) {
    index = index * job->dim[a] + (size_t)(floor(at[a]) - job->low[a]);
  }
  return index;
}

static void spread_point(const spread_job *job, size_t i, double *scratch) {
  const correction *c = &job->fix;
  const int axes = job->sums->from.axes;
  const double weight = job->sums->weights[i];
  const size_t step[MAX_AXES] = {1, job->dim[0], job->dim[0] * job->dim[1]};
  offset u = {{0}, {{1}, {1}, {1}}};
  point_at(job->sums->from, i, u.at);
  double *loads = job->loads + node_index(job, u.at);
  double *near = job->near + node_index(job, u.at);
  size_t taps[MAX_AXES] = {1, 1, 1};
  size_t side[MAX_AXES] = {1, 1, 1};
  for (int a = 0; a < axes && a < MAX_AXES; a++) {
    u.at[a] -= floor(u.at[a]);
    lagrange_weights(c->order, u.at[a], u.taps[a]);
    taps[a] = c->order;
    side[a] = 2 * c->radius[a];
    loads += c->order / 2 * step[a];
    near -= (c->radius[a] - 1) * step[a];
  }
  near_errors(c, job->sums->kernel, &u, job->avx2, scratch);
  for (size_t row = 0; row < side[1] * side[2]; row++) {
    add_scaled(job->avx2, side[0], weight, scratch + row * side[0],
               near + row % side[1] * step[1] + row / side[1] * step[2]);
  }
  for (size_t z = 0; z < taps[2]; z++) {
    for (size_t y = 0; y < taps[1]; y++) {
      double *row = loads - y * step[1] - z * step[2];
      const double share = weight * u.taps[1][y] * u.taps[2][z];
      for (size_t x = 0; x < taps[0]; x++) {
        *(row - x) += share * u.taps[0][x];
      }
    }
  }
}

static void spread_strip(void *context, size_t index, int worker) {
  const spread_job *job = context;
  const size_t strip = 2 * index + job->parity;
  double *scratch =
      job->scratch + (size_t)worker * 3 * job->fix.stride[MAX_AXES];
  for (size_t j = job->first[strip]; j < job->first[strip + 1]; j++) {
    spread_point(job, job->member[j], scratch);
  }
}

static size_t margin(const correction *c, int axis) {
  return c->radius[axis] > c->order / 2 ? c->radius[axis] : c->order / 2;
}

static void spread_points(host *h, team who, spread_job *job) {
  const points from = job->sums->from;
  const int last = from.axes - 1;
  const double *x = point_axis(from, last);
  const double height = 2 * (double)margin(&job->fix, last);
  const size_t pairs = (size_t)((double)job->dim[last] / height) / 2 + 1;
  const size_t bytes = (2 * pairs + 2) * sizeof(size_t);
  size_t *first = memset(host_alloc(h, (double)bytes, 1), 0, bytes);
  job->member = host_alloc(h, (double)from.count, sizeof(size_t));
  for (size_t i = 0; i < from.count; i++) {
    first[(size_t)((floor(x[i]) - job->low[last]) / height) + 2]++;
  }
  for (size_t strip = 1; strip < 2 * pairs + 2; strip++) {
    first[strip] += first[strip - 1];
  }
  for (size_t i = 0; i < from.count; i++) {
    const size_t strip = (size_t)((floor(x[i]) - job->low[last]) / height);
    job->member[first[strip + 1]++] = i;
  }
  job->first = first;
  job->scratch = host_alloc(
      h, 3.0 * (double)job->fix.stride[MAX_AXES] * who.threads, sizeof(double));
  const double cost = NEAR_NODE * (double)job->fix.near.count *
                      (double)from.count / (double)(2 * pairs);
  for (job->parity = 0; job->parity < 2; job->parity++) {
    parallel_for(who, pairs, cost, spread_strip, job);
  }
}

static void convolve(host *h, const node_sums *s, const size_t dim[MAX_AXES],
                     const double *in, double *out) {
  convolution c = {.torus = {s->from.axes, {1, 1, 1}, s->even}};
  lag_weights all = {.array = NULL};
  for (int a = 0; a < MAX_AXES; a++) {
    double *ones = host_alloc(h, (double)dim[a], sizeof(double));
    for (size_t i = 0; i < dim[a]; i++) {
      ones[i] = 1;
    }
    all.profile[a] = ones;
    all.reach[a] = dim[a] - 1;
    c.dim[a] = dim[a];
    c.torus.m[a] = (size_t)fast_size(2 * (double)dim[a] - 1);
  }
  const torus reversed = torus_reversed(&c.torus);
  const double length =
      fmax((double)torus_length(&c.torus), (double)torus_length(&reversed));
  double *spectrum = host_alloc(h, length, sizeof(double));
  embed_images(h, s->kernel, NULL, &all, &c.torus, spectrum);
  symmetric_dft_run(symmetric_dft_plan(h, &c.torus), spectrum, 1, spectrum);
  c.spectrum = spectrum;
  const op whole = convolution_operator(&c);
  whole.apply(whole.prepare(h, &whole, whole_team(h)), in, false, out);
}

// Mixtures of Gaussians are smooth but where their map of the lag is 0.
static bool is_smooth(const kernel *k) {
  bool smooth = k->variables == 0 && k->axes <= MAX_AXES;
  for (const term *t = k->terms; t < k->terms + k->n_terms; t++) {
    for (const factor *f = t->factors; f < t->factors + t->n_factors; f++) {
      smooth = smooth && f->family != NULL && !f->stretched &&
               (f->family->mixing != NULL || (f->family->traits & WHITE) != 0);
    }
  }
  return smooth;
}

// Widens a range of nodes to hold some points. False if any lies between nodes.
static bool take_in(const double *x, size_t count, double range[2]) {
  bool whole = true;
  for (size_t i = 0; i < count; i++) {
    range[0] = x[i] < range[0] ? floor(x[i]) : range[0];
    range[1] = x[i] > range[1] ? floor(x[i]) : range[1];
    whole = whole && fabs(x[i]) < 0x1p30 && x[i] == (int)x[i];
  }
  return whole;
}

bool sum_at_nodes(host *h, const node_sums *s, double *out) {
  const int axes = s->from.axes;
  double range[MAX_AXES][2] = {{0}};
  double cost = is_smooth(s->kernel) ? TORUS_NODE : INFINITY;
  for (int a = 0; a < axes && cost < s->budget; a++) {
    range[a][0] = range[a][1] = *point_axis(s->to, a);
    (void)take_in(point_axis(s->from, a), s->from.count, range[a]);
    cost *= take_in(point_axis(s->to, a), s->to.count, range[a])
                ? 2 * (range[a][1] - range[a][0] + 2 * MOST_ORDER)
                : INFINITY;
  }
  if (!(cost < s->budget)) {
    return false;
  }
  s->kernel->quick = true;
  const team who = kernel_prepare(h, s->kernel, cost);
  spread_job job = {.sums = s,
                    .fix = choose_correction(
                        h, s, (s->budget - cost) / (double)s->from.count),
                    .avx2 = h->avx2,
                    .dim = {1, 1, 1}};
  if (job.fix.order == 0) {
    return false;
  }
  for (int a = 0; a < axes && a < MAX_AXES; a++) {
    job.low[a] = range[a][0] - (double)margin(&job.fix, a);
    job.dim[a] = (size_t)(range[a][1] - job.low[a]) + margin(&job.fix, a) + 1;
  }
  const double nodes = (double)(job.dim[0] * job.dim[1] * job.dim[2]);
  job.loads = host_zeros(h, nodes);
  job.near = host_zeros(h, nodes);
  spread_points(h, who, &job);
  double *far = host_alloc(h, nodes, sizeof(double));
  convolve(h, s, job.dim, job.loads, far);
  for (size_t i = 0; i < s->to.count; i++) {
    double at[MAX_AXES];
    point_at(s->to, i, at);
    const size_t node = node_index(&job, at);
    out[i] = far[node] + job.near[node];
  }
  return true;
}
