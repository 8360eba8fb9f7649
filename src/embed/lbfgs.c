// Keeps the lags of the grid fixed, and moves the others until no eigenvalue is
// negative. With s the envelope of the starting spectrum, and w a weight that
// is zero on the grid's lags,
//   spectrum = start + DFT(w * inverse DFT(sqrt(s) * y)),
// and y minimises sum(min(spectrum - MARGIN * s, 0)^2 / s). The spectrum is
// linear in y, so a line search needs no transform and can be exact; that, and
// the stop at the first feasible point, is why no library L-BFGS serves here.
#include <math.h>
#include <string.h>

#include "algebra/product.h"
#include "embed/optimal.h"

enum { MEMORY = 5, LINE_STEPS = 12, PATIENCE = 15 };

static const double MARGIN = 0.01;
// A run is hopeless if PATIENCE steps leave more than this of the penalty.
static const double STAGNANT = 0.9;

typedef struct {
  solver *solver;
  double *envelope, *root, *freedom;
  double *spectrum, *change; // the change along `direction`
  double *gradient, *direction;
  double *step[MEMORY], *turn[MEMORY]; // recent changes of y and its gradient
  double curvature[MEMORY];
  size_t pairs;
} lbfgs;

// 1 on the grid's lags, falling to 0 in the middle of the transition band.
static double fixedness(double j, double m, double n) {
  const double width = m - 2 * (n - 1);
  const double u = width > 0 ? (j - (n - 1)) / width : 0;
  return u > 0 && u < 1 ? 1 - 4 * u * (1 - u) : 1;
}

static lbfgs open_lbfgs(solver *s, const double *start) {
  lbfgs q = {.solver = s,
             .envelope = solver_envelope(s, start),
             .root = solver_vector(s),
             .freedom = solver_lag_product(s, fixedness),
             .spectrum = solver_vector(s),
             .change = solver_vector(s),
             .gradient = solver_vector(s),
             .direction = solver_vector(s)};
  memcpy(q.spectrum, start, s->n * sizeof(double));
  for (size_t i = 0; i < s->n; i++) {
    q.root[i] = sqrt(q.envelope[i]);
  }
  for (size_t i = 0; i < s->n_lags; i++) {
    q.freedom[i] = 1 - q.freedom[i];
  }
  for (int k = 0; k < MEMORY; k++) {
    q.step[k] = solver_vector(s);
    q.turn[k] = solver_vector(s);
  }
  return q;
}

// Returns the penalty, and leaves half its gradient in `out`.
static double penalty(const lbfgs *q, double *out) {
  const solver *s = q->solver;
  double sum = 0;
  for (size_t i = 0; i < s->n; i++) {
    const double excess = q->spectrum[i] - MARGIN * q->envelope[i];
    out[i] = 0;
    if (excess < 0) {
      out[i] = excess / q->envelope[i];
      sum += s->copies[i] * excess * out[i];
    }
  }
  solver_filter(s, q->freedom, out, out);
  for (size_t i = 0; i < s->n; i++) {
    out[i] *= q->root[i];
  }
  return sum;
}

// Nocedal's two-loop recursion.
static void choose_direction(const lbfgs *q) {
  const solver *s = q->solver;
  const size_t count = min_size(q->pairs, MEMORY);
  double *d = q->direction;
  double alpha[MEMORY];
  for (size_t i = 0; i < s->n; i++) {
    d[i] = -q->gradient[i];
  }
  for (size_t back = 1; back <= count; back++) {
    const size_t k = (q->pairs - back) % MEMORY;
    alpha[k] = solver_dot(s, q->step[k], d) / q->curvature[k];
    add_scaled(s->host->avx2, s->n, -alpha[k], q->turn[k], d);
  }
  if (count > 0) {
    const size_t k = (q->pairs - 1) % MEMORY;
    const double gain = q->curvature[k] / solver_dot(s, q->turn[k], q->turn[k]);
    for (size_t i = 0; i < s->n; i++) {
      d[i] *= gain;
    }
  }
  for (size_t back = count; back >= 1; back--) {
    const size_t k = (q->pairs - back) % MEMORY;
    const double beta = solver_dot(s, q->turn[k], d) / q->curvature[k];
    add_scaled(s->host->avx2, s->n, alpha[k] - beta, q->step[k], d);
  }
}

// Newton's method, with a bracket, on the piecewise linear slope.
static double line_search(const lbfgs *q) {
  const solver *s = q->solver;
  double length = 0;
  double low = 0;
  double high = INFINITY;
  for (int round = 0; round < LINE_STEPS; round++) {
    double slope = 0;
    double bend = 0;
    for (size_t i = 0; i < s->n; i++) {
      const double excess =
          q->spectrum[i] + length * q->change[i] - MARGIN * q->envelope[i];
      if (excess < 0) {
        const double pull = s->copies[i] * q->change[i] / q->envelope[i];
        slope += pull * excess;
        bend += pull * q->change[i];
      }
    }
    if (!(bend > 0) || fabs(slope) <= 0.02 * bend * length) {
      break;
    }
    *(slope < 0 ? &low : &high) = length;
    length -= slope / bend;
    if (!(length > low && length < high)) {
      length = (low + high) / 2;
    }
  }
  return length;
}

// Moves to the next iterate. Returns its penalty, or NaN if it cannot move.
static double advance(lbfgs *q) {
  const solver *s = q->solver;
  choose_direction(q);
  for (size_t i = 0; i < s->n; i++) {
    q->change[i] = q->root[i] * q->direction[i];
  }
  solver_filter(s, q->freedom, q->change, q->change);
  const double length = line_search(q);
  if (!(length > 0 && isfinite(length))) {
    return NAN;
  }
  add_scaled(s->host->avx2, s->n, length, q->change, q->spectrum);
  const size_t k = q->pairs++ % MEMORY;
  const double value = penalty(q, q->change);
  for (size_t i = 0; i < s->n; i++) {
    q->step[k][i] = length * q->direction[i];
    q->turn[k][i] = q->change[i] - q->gradient[i];
    q->gradient[i] = q->change[i];
  }
  q->curvature[k] = solver_dot(s, q->step[k], q->turn[k]);
  if (!(q->curvature[k] > 0)) {
    q->pairs = 0;
  }
  return value;
}

solver_status solve_lbfgs(solver *s, double *spectrum) {
  lbfgs q = open_lbfgs(s, spectrum);
  double value = penalty(&q, q.gradient);
  double best = INFINITY;
  for (size_t iteration = 0; !isnan(value); iteration++) {
    const spectrum_summary now = spectrum_summarise(&s->layout, q.spectrum);
    if (now.clipped < best) {
      best = now.clipped;
      memcpy(spectrum, q.spectrum, s->n * sizeof(double));
    }
    solver_record(
        s, (trace_row){(double)iteration, 0, value, now.clipped, now.minimum});
    if (now.clipped <= s->tolerance) {
      return SOLVER_EXACT;
    }
    if (iteration == s->limit) {
      return SOLVER_LIMIT;
    }
    if (iteration >= PATIENCE &&
        value > STAGNANT * s->trace[iteration - PATIENCE].objective) {
      break;
    }
    value = advance(&q);
  }
  return SOLVER_STALLED;
}
