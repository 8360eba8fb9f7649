// To first order, kriging with an approximate law has the model's weights. So
// the error between two values is that of the joint law between their
// residuals, which takes one product with its covariance, and no solve.

#include <string.h>

#include "algebra/product.h"
#include "base/select.h"
#include "kriging/probes.h"

// The signed sums of probes that show where the error is; the values around
// one, per axis, that it is then compared with; and the most steps uphill from
// there.
enum { SUMS = 3, AROUND = 250, CLIMBS = 3 };

// The most probes whose own variance is examined because their sum is far off.
enum { SUSPECTS = 8 };

// A sum is taken as it is, and with each probe in its own standard deviations.
enum { PLAIN, SCALED, COPIES };

// The sums are compared at so many values over the number of data, within
// limits.
static const double COMPARED_PAIRS = 1.5e6;

typedef struct {
  host *host;
  const probe_source *from;
  const joint_law *law;
  const probes *start;
  void *work;
  double *loads, *drawn; // per value of the law; the second for each copy
  size_t *data;          // some of them
  double *gap;           // per datum and copy: the law less the model
  bool *known;           // per datum: its gap has been found
  double *closeness;     // per place
  double *scaled;        // per first probe: its error with the last scaled sum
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

// Some copies of a sum of residuals, as weights of the same points. The law's
// covariances with them are in `drawn`, until the next are made.
typedef struct {
  points at;
  const double *weights;
} residual_sum;

static void list_datum(const search *s, size_t datum, size_t *count) {
  if (!s->known[datum]) {
    s->known[datum] = true;
    s->data[(*count)++] = datum;
  }
}

// Lists the data that some probes weigh, and that were not yet `known`. Probes
// without weights of their own need them all.
static size_t new_data(const search *s, const probes *p, const double *loads) {
  const size_t n = s->from->near.known.count;
  size_t count = 0;
  for (size_t j = 0; p->width == 0 && j < n; j++) {
    list_datum(s, j, &count);
  }
  for (size_t i = 0; count < n && i < p->count; i++) {
    const size_t width = loads == NULL || loads[i] != 0 ? p->width : 0;
    for (size_t k = 0; k < width; k++) {
      list_datum(s, (size_t)p->datum[i * p->width + k] - 1, &count);
    }
  }
  return count;
}

// `loads` has a weight for each probe, in each copy, with the same zeros.
static residual_sum draw_sum(const search *s, const probes *p,
                             const double *loads, size_t copies) {
  const size_t bytes = s->from->near.known.count * sizeof(bool);
  const size_t values = s->law->product.columns;
  memset(s->known, 0, bytes);
  const size_t used = new_data(s, p, loads);
  memset(s->known, 0, bytes);
  size_t *index = host_alloc(s->host, (double)p->count, sizeof(size_t));
  double *weights = host_zeros(s->host, (double)(copies * (p->count + used)));
  double *next = weights;
  double *on_data = s->loads + s->law->size;
  size_t places = 0;
  for (size_t c = 0; c < copies; c++, loads += p->count) {
    memset(s->loads, 0, values * sizeof(double));
    places = 0;
    for (size_t i = 0; i < p->count; i++) {
      if (loads[i] != 0) {
        index[places++] = p->index[i];
        *next++ = loads[i];
        s->loads[(size_t)s->law->value[p->index[i]] - 1] += loads[i];
        for (size_t k = i * p->width; k < (i + 1) * p->width; k++) {
          on_data[p->datum[k] - 1] -= loads[i] * p->weight[k];
        }
      }
    }
    for (size_t j = 0; j < used; j++) {
      *next++ = on_data[s->data[j]];
    }
    s->law->product.apply(s->work, s->loads, false, s->drawn + c * values);
    s->host->poll(s->host, -1);
  }
  return (residual_sum){joined_points(s, places, index, used), weights};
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

static void take_prediction(const search *s, const probes *p, const double *gap,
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
  double *scratch = host_zeros(s->host, (double)n);
  double *dual = memcpy(s->loads, gap, n * sizeof(double));
  kriging_weights(from->system, avx2, host_zeros(s->host, (double)from->terms),
                  scratch, dual);
  double *sums = host_zeros(s->host, (double)p->count);
  sample_sums(s->host, from->near.kernel,
              (samples){from->near.known, from->near.sample}, dual,
              (samples){joined_points(s, p->count, p->index, 0), NULL}, sums);
  add_scaled(avx2, p->count, -1, sums, errors);
}

// Raises the peak of each of the first `copies` to the target whose residual's
// covariance with it is furthest off.
static void raise_peaks(const search *s, residual_sum sum, const probes *p,
                        size_t copies, peak *found) {
  const size_t seen = new_data(s, p, NULL);
  const size_t length = p->count + seen;
  double *wanted = host_zeros(s->host, (double)(copies * length));
  kernel_sums(s->host, s->law->kernel, sum.at, sum.weights, copies,
              joined_points(s, p->count, p->index, seen), wanted);
  for (size_t c = 0; c < copies; c++, wanted += length) {
    const double *drawn = s->drawn + c * s->law->product.rows;
    double *gap = s->gap + c * s->from->near.known.count;
    for (size_t j = 0; j < seen; j++) {
      gap[s->data[j]] = drawn[s->law->size + s->data[j]] - wanted[p->count + j];
    }
    for (size_t i = 0; i < p->count; i++) {
      wanted[i] = drawn[(size_t)s->law->value[p->index[i]] - 1] - wanted[i];
    }
    take_prediction(s, p, gap, wanted);
    for (size_t i = 0; i < p->count; i++) {
      const double error =
          worse(0, wanted[i] / (c == SCALED ? sqrt(p->variance[i]) : 1));
      if (c == SCALED) {
        s->scaled[i] = error;
      }
      found[c] = error > found[c].error ? (peak){p->index[i], error} : found[c];
    }
  }
}

static const peak NO_PEAK = {0, -1};
static const double ONCE = 1;

// Where one of the signed sums of the first probes is furthest off: among them,
// and for the plain copy among the `others` too.
static void sum_peaks(const search *s, size_t turn, const probes *others,
                      peak found[COPIES]) {
  const probes *p = s->start;
  double *loads = host_zeros(s->host, (double)(COPIES * p->count));
  for (size_t i = turn; i < p->count; i += SUMS) {
    loads[i] = i / SUMS % 2 ? -1 : 1;
    loads[SCALED * p->count + i] = loads[i] / sqrt(p->variance[i]);
  }
  const residual_sum sum = draw_sum(s, p, loads, COPIES);
  found[PLAIN] = found[SCALED] = NO_PEAK;
  raise_peaks(s, sum, p, COPIES, found);
  raise_peaks(s, sum, others, 1, found);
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
  const residual_sum sum = draw_sum(s, &one, &ONCE, 1);
  peak found = NO_PEAK;
  raise_peaks(s, sum, s->start, 1, &found);
  raise_peaks(s, sum, &near, 1, &found);
  return found;
}

static double variance_error(const search *s, size_t place) {
  const probes one = new_probes(s->host, s->from, 1, &place);
  peak found = NO_PEAK;
  raise_peaks(s, draw_sum(s, &one, &ONCE, 1), &one, 1, &found);
  return found.error / one.variance[0];
}

// The largest error in the variance of the probes that are most suspect. A
// probe's `suspicion` is its error with its own scaled sum. That is the error
// of its variance, give or take those of its covariances with the rest of the
// sum.
static double suspects_spread(const search *s, const double *suspicion,
                              double spread) {
  size_t suspects[SUSPECTS];
  const size_t count =
      largest_values(s->start->count, suspicion, SUSPECTS, suspects);
  for (size_t k = 0; k < count; k++) {
    if (suspicion[suspects[k]] > fmax(spread, s->law->harmless)) {
      spread = fmax(spread, variance_error(s, s->start->index[suspects[k]]));
    }
  }
  return spread;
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
                    host_alloc(h, COPIES * values, sizeof(double)),
                    host_alloc(h, n, sizeof(size_t)),
                    host_alloc(h, COPIES * n, sizeof(double)),
                    host_alloc(h, n, sizeof(bool)),
                    host_alloc(h, (double)from->places.count, sizeof(double)),
                    host_zeros(h, (double)start->count)};
  double *suspicion = host_zeros(h, (double)start->count);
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
    peak peaks[COPIES];
    sum_peaks(&s, turn, &wide, peaks);
    for (size_t i = turn; i < start->count; i += SUMS) {
      suspicion[i] = s.scaled[i];
    }
    ends[turn] = peaks[PLAIN].place;
    loose[turn] = peaks[SCALED].place;
    const peak own = is_new(ends, turn) ? column_peak(&s, ends[turn]) : NO_PEAK;
    best = own.error > best.error ? own : best;
    if (is_new(loose, turn)) {
      found.spread = fmax(found.spread, variance_error(&s, loose[turn]));
    }
  }
  found.spread = suspects_spread(&s, suspicion, found.spread);
  // The error is symmetric, so its other end is the place to go on from.
  for (int climb = 0; climb < CLIMBS && best.error > 1.05 * found.error;
       climb++) {
    found.error = best.error;
    best = column_peak(&s, best.place);
  }
  found.error = fmax(found.error, best.error);
  return found;
}
