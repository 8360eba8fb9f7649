// To first order, kriging with an approximate law has the model's weights. So
// the error between two values is that of the joint law between their
// residuals, which takes one product with its covariance, and no solve.

#include <string.h>

#include "probes.h"
#include "product.h"
#include "select.h"

// The signed sums of probes that show where the error is; the values around
// one, per axis, that it is then compared with; and the most steps uphill from
// there.
enum { SUMS = 3, AROUND = 250, CLIMBS = 3 };

// The sums are compared at so many values over the number of data, within
// limits.
static const double COMPARED_PAIRS = 1.5e6;

typedef struct {
  host *host;
  const probe_source *from;
  const joint_law *law;
  const probes *start;
  void *work;
  double *loads, *drawn; // per value of the law
  size_t *data;          // some of them
  double *closeness;     // per place
} search;

// The points of some places and then of some data.
static points joined_points(const search *s, size_t places, const size_t *index,
                            size_t data) {
  const points own = s->from->places;
  const size_t n = places + data;
  double *x = host_alloc(s->host, (double)n * own.axes, sizeof(double));
  for (int a = 0; a < own.axes; a++) {
    for (size_t i = 0; i < n; i++) {
      x[(size_t)a * n + i] =
          i < places ? point_axis(own, a)[index[i]]
                     : point_axis(s->from->near.known, a)[s->data[i - places]];
    }
  }
  return (points){n, own.axes, x};
}

// A weighted sum of residuals, as weights of points. The law's covariance with
// it is in `drawn`, until the next one is made.
typedef struct {
  points at;
  const double *weights;
} residual_sum;

// Without `loads`, each probe counts once.
static residual_sum draw_sum(const search *s, const probes *p,
                             const double *loads) {
  const size_t n = s->from->near.known.count;
  double *on_data = s->loads + s->law->size;
  memset(s->loads, 0, s->law->product.columns * sizeof(double));
  double *weights = host_zeros(
      s->host, (double)(p->count + min_size(n, p->count * p->width)));
  for (size_t i = 0; i < p->count; i++) {
    weights[i] = loads ? loads[i] : 1;
    s->loads[(size_t)s->law->value[p->index[i]] - 1] += weights[i];
    for (size_t k = i * p->width; k < (i + 1) * p->width; k++) {
      on_data[p->datum[k] - 1] -= weights[i] * p->weight[k];
    }
  }
  s->law->product.apply(s->work, s->loads, false, s->drawn);
  s->host->poll(s->host, -1);
  size_t used = 0;
  for (size_t j = 0; j < n; j++) {
    if (on_data[j] != 0) {
      weights[p->count + used] = on_data[j];
      s->data[used++] = j;
    }
  }
  return (residual_sum){joined_points(s, p->count, p->index, used), weights};
}

// A place, and an error there.
typedef struct {
  size_t place;
  double error;
} peak;

// With a dense system, one solve for the gaps at the data predicts them at any
// place, so targets need no weights of their own.
static probes targets_at(const search *s, size_t count, const size_t *index) {
  return s->from->system != NULL ? (probes){.count = count, .index = index}
                                 : new_probes(s->host, s->from, count, index);
}

static void take_prediction(const search *s, const probes *p, double *gap,
                            double *errors) {
  const probe_source *from = s->from;
  const size_t n = from->near.known.count;
  const bool avx2 = s->host->avx2;
  if (p->width > 0) {
    for (size_t i = 0; i < p->count; i++) {
      errors[i] -= sparse_dot(p->width, p->weight + i * p->width,
                              p->datum + i * p->width, gap);
    }
    return;
  }
  for (size_t t = 0; t < from->terms; t++) {
    const double coefficient = dot(n, from->fitter + t * n, gap, avx2);
    for (size_t i = 0; i < p->count; i++) {
      errors[i] -= coefficient * from->drift[p->index[i] * from->terms + t];
    }
  }
  double *scratch = host_zeros(s->host, (double)(n + p->count));
  kriging_weights(from->system, avx2, host_zeros(s->host, (double)from->terms),
                  scratch, gap);
  kernel_sums(s->host, from->near.kernel, from->near.known, gap,
              joined_points(s, p->count, p->index, 0), scratch);
  add_scaled(avx2, p->count, -1, scratch, errors);
}

// The target whose residual's covariance with the sum is furthest off, in its
// own standard deviations if `scaled`.
static peak worst_target(const search *s, residual_sum sum, const probes *p,
                         bool scaled, peak found) {
  const size_t n = s->from->near.known.count;
  double *gap = memset(s->loads, 0, n * sizeof(double)); // first marks the data
  size_t seen = 0;
  for (size_t k = 0; k < (p->width > 0 ? p->count * p->width : n); k++) {
    const size_t datum = p->width > 0 ? (size_t)p->datum[k] - 1 : k;
    if (gap[datum]++ == 0) {
      s->data[seen++] = datum;
    }
  }
  double *wanted = host_zeros(s->host, (double)(p->count + seen));
  kernel_sums(s->host, s->law->kernel, sum.at, sum.weights,
              joined_points(s, p->count, p->index, seen), wanted);
  for (size_t j = 0; j < seen; j++) {
    gap[s->data[j]] =
        s->drawn[s->law->size + s->data[j]] - wanted[p->count + j];
  }
  for (size_t i = 0; i < p->count; i++) {
    wanted[i] = s->drawn[(size_t)s->law->value[p->index[i]] - 1] - wanted[i];
  }
  take_prediction(s, p, gap, wanted);
  for (size_t i = 0; i < p->count; i++) {
    const double error =
        worse(0, wanted[i] / (scaled ? sqrt(p->variance[i]) : 1));
    found = error > found.error ? (peak){p->index[i], error} : found;
  }
  return found;
}

static const peak NO_PEAK = {0, -1};

// Where one of the signed sums of the first probes is furthest off, among them
// and any `others`.
static size_t sum_peak(const search *s, size_t turn, const probes *others) {
  const probes *p = s->start;
  const bool scaled = others == NULL;
  double *loads = host_zeros(s->host, (double)p->count);
  for (size_t i = turn; i < p->count; i += SUMS) {
    loads[i] = (i / SUMS % 2 ? -1 : 1) / (scaled ? sqrt(p->variance[i]) : 1);
  }
  const residual_sum sum = draw_sum(s, p, loads);
  const peak found = worst_target(s, sum, p, scaled, NO_PEAK);
  return scaled ? found.place
                : worst_target(s, sum, others, false, found).place;
}

// The largest error of one place with the first probes, and with the places
// that are most correlated with it.
static peak column_peak(const search *s, size_t place) {
  const probe_source *from = s->from;
  double at[KERNEL_AXES];
  kernel_matrix(s->host, from->near.kernel, from->places,
                take_points(from->places, 1, &place, at), s->closeness);
  for (size_t i = 0; !from->near.unbiased && i < from->places.count; i++) {
    s->closeness[i] = fabs(s->closeness[i]);
  }
  size_t around[AROUND * MAX_AXES];
  const size_t count = largest_values(
      from->places.count, s->closeness,
      AROUND * min_size((size_t)from->places.axes, MAX_AXES), around);
  const probes near = targets_at(s, count, around);
  const probes one = new_probes(s->host, from, 1, &place);
  const residual_sum sum = draw_sum(s, &one, NULL);
  return worst_target(s, sum, &near, false,
                      worst_target(s, sum, s->start, false, NO_PEAK));
}

static double variance_error(const search *s, size_t place) {
  const probes one = new_probes(s->host, s->from, 1, &place);
  const residual_sum sum = draw_sum(s, &one, NULL);
  return worst_target(s, sum, &one, false, NO_PEAK).error / one.variance[0];
}

static bool is_new(const size_t *places, size_t last) {
  bool found = false;
  for (size_t i = 0; i < last; i++) {
    found = found || places[i] == places[last];
  }
  return !found;
}

law_errors conditional_error(host *h, const probe_source *from,
                             const joint_law *law, const probes *start) {
  enum { FEWEST = 300, MOST = 1000 };
  const double n = (double)from->near.known.count;
  const double values = (double)law->product.rows;
  const search s = {h,
                    from,
                    law,
                    start,
                    law->product.prepare(h, &law->product, whole_team(h)),
                    host_alloc(h, values, sizeof(double)),
                    host_alloc(h, values, sizeof(double)),
                    host_alloc(h, n, sizeof(size_t)),
                    host_alloc(h, (double)from->places.count, sizeof(double))};
  size_t spread[MOST];
  const size_t count =
      spread_over(h, from->places.count,
                  (size_t)fmin(fmax(COMPARED_PAIRS / n, FEWEST), MOST), spread);
  const probes wide = targets_at(&s, count, spread);
  size_t ends[SUMS];
  size_t loose[SUMS];
  peak best = NO_PEAK;
  law_errors found = {0, 0};
  for (size_t turn = 0; turn < SUMS; turn++) {
    ends[turn] = sum_peak(&s, turn, &wide);
    const peak own = is_new(ends, turn) ? column_peak(&s, ends[turn]) : NO_PEAK;
    best = own.error > best.error ? own : best;
    loose[turn] = sum_peak(&s, turn, NULL);
    if (is_new(loose, turn)) {
      found.spread = fmax(found.spread, variance_error(&s, loose[turn]));
    }
  }
  // The error is symmetric, so its other end is the place to go on from.
  for (int climb = 0; climb < CLIMBS && best.error > 1.05 * found.error;
       climb++) {
    found.error = best.error;
    best = column_peak(&s, best.place);
  }
  found.error = fmax(found.error, best.error);
  return found;
}
