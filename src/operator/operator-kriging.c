// Preconditioned conjugate gradients on the kriging equations
//   K a + F b = d,  F' a = 0.
// Every residual has its drift taken out before it is preconditioned, so every
// direction meets the second equation. K need then be positive only on such
// contrasts, as an intrinsic model is.
#include <math.h>
#include <string.h>

#include "algebra/product.h"
#include "operator/operator.h"

// After this many steps the updated residual may have drifted from the true
// one, which is then computed and must meet the goal by this wider margin.
enum { TRUSTED_STEPS = 25, DRIFT_MARGIN = 100 };

// A longer solve is shared among threads, so that it can be interrupted.
static const double SHARED_NANOSECONDS = 2e9;
static const double TYPICAL_STEPS = 10;

// A residual this small against the data is nothing but rounding.
static const double ROUNDING = 1e-14;

typedef struct {
  const kriging *kriging;
  team who;
  host *host;
  bool avx2;
  void *observe, *spread, *covariance, *preconditioner;
  double *data, *dual, *residual, *weighted, *direction, *image; // per datum
  double *loads, *response; // per latent value
  double *drift;
} kriging_work;

static void *prepare(host *h, const op *self, team who) {
  const kriging *k = self->data;
  kriging_work *w = host_alloc(h, 1, sizeof *w);
  *w = (kriging_work){
      .kriging = k,
      .who = who,
      .host = h,
      .avx2 = h->avx2,
      .observe = k->observe.prepare(h, &k->observe, who),
      .spread = k->spread.prepare(h, &k->spread, who),
      .covariance = k->covariance.prepare(h, &k->covariance, who),
      .preconditioner = k->preconditioner.prepare(h, &k->preconditioner, who),
      .loads = host_alloc(h, (double)k->covariance.rows, sizeof(double)),
      .response = host_alloc(h, (double)k->covariance.rows, sizeof(double)),
      .drift = host_zeros(h, (double)k->terms)};
  double **vectors[] = {&w->data,     &w->dual,      &w->residual,
                        &w->weighted, &w->direction, &w->image};
  for (size_t i = 0; i < sizeof vectors / sizeof vectors[0]; i++) {
    *vectors[i] = host_alloc(h, (double)k->observe.rows, sizeof(double));
  }
  return w;
}

// image = K x, by way of the latent values' response to x.
static void multiply_data(const kriging_work *w, const double *x) {
  const kriging *k = w->kriging;
  k->spread.apply(w->spread, x, false, w->loads);
  k->covariance.apply(w->covariance, w->loads, false, w->response);
  k->observe.apply(w->observe, w->response, false, w->image);
}

// Moves the residual's drift into the coefficients, and preconditions it.
// Returns its squared size in the preconditioner's norm.
static double weigh_residual(const kriging_work *w) {
  const kriging *k = w->kriging;
  const size_t n = k->observe.rows;
  for (size_t j = 0; j < k->terms; j++) {
    const double b = dot(n, k->fitter + j * n, w->residual, w->avx2);
    add_scaled(w->avx2, n, -b, k->drift + j * n, w->residual);
    w->drift[j] += b;
  }
  k->preconditioner.apply(w->preconditioner, w->residual, false, w->weighted);
  return dot(n, w->residual, w->weighted, w->avx2);
}

static bool fits(const kriging_work *w, double limit) {
  for (size_t i = 0; i < w->kriging->observe.rows; i++) {
    if (!(fabs(w->residual[i]) <= limit)) {
      return false;
    }
  }
  return true;
}

static double true_size(const kriging_work *w) {
  const size_t n = w->kriging->observe.rows;
  multiply_data(w, w->dual);
  memcpy(w->residual, w->data, n * sizeof(double));
  add_scaled(w->avx2, n, -1, w->image, w->residual);
  memset(w->drift, 0, w->kriging->terms * sizeof(double));
  return weigh_residual(w);
}

// Brings the data near 1 by a power of two, which changes no digit, and returns
// that. Squares of data that are a smooth model's far tail would underflow.
static double rescale_data(const kriging_work *w) {
  const size_t n = w->kriging->observe.rows;
  double largest = 0;
  for (size_t i = 0; i < n; i++) {
    largest = fmax(largest, fabs(w->data[i]));
  }
  int exponent = 0;
  (void)frexp(largest, &exponent);
  for (size_t i = 0; i < n; i++) {
    w->data[i] = ldexp(w->data[i], -exponent);
  }
  return ldexp(1, exponent);
}

// Takes `unit` times the prediction off `latent`, unless that is NULL. False if
// it fails.
static bool solve(const kriging_work *w, double unit, double *latent) {
  const kriging *k = w->kriging;
  const size_t n = k->observe.rows;
  memset(w->dual, 0, n * sizeof(double));
  memset(w->drift, 0, k->terms * sizeof(double));
  memcpy(w->residual, w->data, n * sizeof(double));
  const double start = weigh_residual(w);
  if (fits(w, ROUNDING * sqrt(dot(n, w->data, w->data, w->avx2)))) {
    return true; // the data are all drift
  }
  // Simulated data are n in this norm, so a draw's goal scales with its noise.
  const double scale = latent == NULL ? 1 : start / (double)n;
  const double goal = k->tolerance * scale;
  const double aim = k->aim * scale;
  const double misfit = k->misfit * sqrt(scale);
  memcpy(w->direction, w->weighted, n * sizeof(double));
  double size = start;
  size_t steps = 0;
  for (; size > 0 && (size > aim || !fits(w, misfit)); steps++) {
    if (w->who.host != NULL) {
      const double done = log(start / size) / log(start / aim);
      w->who.host->poll(w->who.host, latent == NULL ? fmin(done, 1) : -1);
    }
    multiply_data(w, w->direction);
    const double length = size / dot(n, w->direction, w->image, w->avx2);
    if (steps == k->limit || !(length > 0 && isfinite(length))) {
      break;
    }
    add_scaled(w->avx2, n, length, w->direction, w->dual);
    add_scaled(w->avx2, n, -length, w->image, w->residual);
    if (latent != NULL) {
      add_scaled(w->avx2, k->covariance.rows, -length * unit, w->response,
                 latent);
    }
    const double previous = size;
    size = weigh_residual(w);
    add_scaled(w->avx2, n, size / previous, w->direction, w->weighted);
    memcpy(w->direction, w->weighted, n * sizeof(double));
  }
  return size <= goal && fits(w, misfit) &&
         (steps <= TRUSTED_STEPS || true_size(w) <= DRIFT_MARGIN * goal);
}

static void apply(void *work, const double *in, bool add, double *out) {
  (void)add;
  const kriging_work *w = work;
  const kriging *k = w->kriging;
  const size_t length = k->dual ? k->observe.rows : k->covariance.rows;
  if (k->dual) {
    memcpy(w->data, in, length * sizeof(double));
  } else {
    k->observe.apply(w->observe, in, false, w->data);
    memcpy(out, in, length * sizeof(double));
  }
  const double unit = k->dual ? 1 : rescale_data(w);
  if (!solve(w, unit, k->dual ? NULL : out)) {
    host_note_divergence(w->host);
  }
  if (k->dual) {
    memcpy(out, w->dual, length * sizeof(double));
  }
  for (size_t j = 0; j < k->terms; j++) {
    out[length + j] = unit * w->drift[j];
  }
}

op kriging_operator(const kriging *k) {
  const size_t length = k->dual ? k->observe.rows : k->covariance.rows;
  const double cost =
      TYPICAL_STEPS *
      (2 * k->observe.cost + k->covariance.cost + k->preconditioner.cost);
  return (op){.data = k,
              .rows = length + k->terms,
              .columns = length,
              .cost = cost,
              .shares = cost > SHARED_NANOSECONDS,
              .prepare = prepare,
              .apply = apply};
}
