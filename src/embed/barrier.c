// The primal log-barrier method of the paper's section 3.2, stated in the
// spectrum: for growing t, minimise
//   t |mask (inverse DFT(spectrum) - model)|^2 - sum(log(spectrum)).
// The barrier's Hessian is then diagonal, and the whole diagonal preconditions
// the conjugate gradients. No step reaches the boundary.
#include <math.h>
#include <string.h>

#include "embed/optimal.h"

static const double TO_BOUNDARY = 0.95;
static const double RELATIVE_GAP = 1e-8;
// The squared Newton decrement per eigenvalue that counts as on the path.
static const double CENTRED = 1e-3;

enum { HALVINGS = 40, CG_STEPS = 100 };

typedef struct {
  solver *solver;
  barrier_settings settings;
  double t;
  size_t iterations; // of conjugate gradients, in all
  double *mask, *model;
  double share; // of the torus that the mask covers
  double *spectrum;
  double *misfit; // the DFT of the masked difference from the model
  double *gradient, *newton, *residual, *search, *product, *diagonal;
} barrier;

static double on_grid(double j, double m, double n) {
  return fmin(j, m - j) < n;
}

// Updates the misfit. The objective is the paper's (3.11), which sums over the
// lags with h1 >= 0.
static trace_row measure(const barrier *b) {
  const solver *s = b->solver;
  trace_row row = {(double)b->iterations, b->t, 0, 0,
                   spectrum_summarise(&s->layout, b->spectrum).minimum};
  symmetric_dft_run(s->inverse, b->spectrum, 1 / s->nodes, s->lags);
  const torus *t = &s->lag_layout;
  double *lag = s->lags;
  for (size_t k = 0; k < torus_stored(t, 2); k++) {
    for (size_t j = 0; j < torus_stored(t, 1); j++) {
      const double rows = torus_copies(t, 1, j) * torus_copies(t, 2, k);
      for (size_t i = 0; i < torus_stored(t, 0); i++, lag++) {
        const ptrdiff_t at = lag - s->lags;
        *lag = b->mask[at] * (*lag - b->model[at]);
        row.objective +=
            rows * (i == 0 ? 1 : torus_copies(t, 0, i) / 2.0) * *lag * *lag;
        row.error = fabs(*lag) > row.error ? fabs(*lag) : row.error;
      }
    }
  }
  symmetric_dft_run(s->forward, s->lags, 1, b->misfit);
  return row;
}

static barrier open_barrier(solver *s, barrier_settings settings,
                            const double *start) {
  barrier b = {.solver = s,
               .settings = settings,
               .mask = solver_lag_product(s, on_grid),
               .model = host_zeros(s->host, (double)s->n_lags),
               .share = 1};
  double **vectors[] = {&b.spectrum, &b.misfit, &b.gradient, &b.newton,
                        &b.residual, &b.search, &b.product,  &b.diagonal};
  for (size_t i = 0; i < sizeof vectors / sizeof vectors[0]; i++) {
    *vectors[i] = solver_vector(s);
  }
  for (int a = 0; a < MAX_AXES; a++) {
    b.share *=
        fmin(1, (2 * (double)s->dim[a] - 1) / (double)s->lag_layout.m[a]);
  }
  symmetric_dft_run(s->inverse, start, 1 / s->nodes, b.model);
  // The paper's strictly feasible start: shift the spectrum, and rescale it.
  const double lowest = spectrum_summarise(&s->layout, start).minimum;
  const double shift = lowest > 0 ? 0 : 1e-14 - 2 * lowest;
  for (size_t i = 0; i < s->n; i++) {
    b.spectrum[i] = (start[i] + shift) / (1 + shift);
  }
  return b;
}

// Solves Hessian * newton = -gradient, roughly.
static void newton_direction(barrier *b) {
  const solver *s = b->solver;
  const double weight = 2 * b->t / s->nodes;
  for (size_t i = 0; i < s->n; i++) {
    const double inverse = 1 / b->spectrum[i];
    b->gradient[i] = weight * b->misfit[i] - inverse;
    b->diagonal[i] = 1 / (weight * b->share + inverse * inverse);
    b->newton[i] = 0;
    b->residual[i] = -b->gradient[i];
    b->search[i] = b->diagonal[i] * b->residual[i];
  }
  double size = solver_dot(s, b->residual, b->search);
  const double goal =
      size * b->settings.cg_tolerance * b->settings.cg_tolerance;
  for (int step = 0; step < CG_STEPS && b->iterations < s->limit; step++) {
    b->iterations++;
    solver_filter(s, b->mask, b->search, b->product);
    for (size_t i = 0; i < s->n; i++) {
      b->product[i] = weight * b->product[i] +
                      b->search[i] / (b->spectrum[i] * b->spectrum[i]);
    }
    const double alpha = size / solver_dot(s, b->search, b->product);
    for (size_t i = 0; i < s->n; i++) {
      b->newton[i] += alpha * b->search[i];
      b->residual[i] -= alpha * b->product[i];
      b->product[i] = b->diagonal[i] * b->residual[i];
    }
    const double previous = size;
    size = solver_dot(s, b->residual, b->product);
    if (!(size > goal)) {
      break;
    }
    const double beta = size / previous;
    for (size_t i = 0; i < s->n; i++) {
      b->search[i] = b->product[i] + beta * b->search[i];
    }
    s->host->poll(s->host, -1);
  }
}

// Backtracks along the Newton direction, and moves. Returns the squared Newton
// decrement, or 0 if no step helps.
static double newton_step(const barrier *b) {
  const solver *s = b->solver;
  const double weight = b->t / s->nodes;
  const double decrement = -solver_dot(s, b->gradient, b->newton);
  const double slope = 2 * weight * solver_dot(s, b->misfit, b->newton);
  solver_filter(s, b->mask, b->newton, b->product);
  const double bend = weight * solver_dot(s, b->newton, b->product);
  double length = 1;
  for (size_t i = 0; i < s->n; i++) {
    if (length * b->newton[i] < -TO_BOUNDARY * b->spectrum[i]) {
      length = -TO_BOUNDARY * b->spectrum[i] / b->newton[i];
    }
  }
  for (int round = 0; round < HALVINGS && decrement > 0; round++) {
    double change = length * (slope + length * bend);
    for (size_t i = 0; i < s->n; i++) {
      change -= s->copies[i] * log1p(length * b->newton[i] / b->spectrum[i]);
    }
    if (change <= -0.01 * length * decrement) {
      for (size_t i = 0; i < s->n; i++) {
        b->spectrum[i] += length * b->newton[i];
      }
      return decrement;
    }
    length /= 2;
  }
  return 0;
}

// Sets the grid's lags right, if that leaves no eigenvalue negative.
static bool snap_to_model(const barrier *b) {
  const size_t n = b->solver->n;
  for (size_t i = 0; i < n; i++) {
    if (b->spectrum[i] < b->misfit[i]) {
      return false;
    }
  }
  for (size_t i = 0; i < n; i++) {
    b->spectrum[i] -= b->misfit[i];
  }
  return true;
}

// The central path may lead away from the model before it returns, so the best
// iterate is kept.
static trace_row take_stock(const barrier *b, double *least, double *best) {
  const trace_row row = measure(b);
  const double squares = solver_dot(b->solver, b->misfit, b->misfit);
  if (squares <= *least) {
    *least = squares;
    b->solver->objective = row.objective;
    memcpy(best, b->spectrum, b->solver->n * sizeof(double));
  }
  solver_record(b->solver, row);
  return row;
}

solver_status solve_barrier(solver *s, barrier_settings settings,
                            double *spectrum) {
  barrier b = open_barrier(s, settings, spectrum);
  b.t = settings.t0 > 0 ? settings.t0
                        : s->nodes / (2 * measure(&b).objective + 1e-30);
  double least = INFINITY;
  trace_row row = take_stock(&b, &least, spectrum);
  for (size_t steps = 1;; steps++) {
    if (snap_to_model(&b) || row.error <= s->tolerance) {
      (void)take_stock(&b, &least, spectrum);
      return SOLVER_EXACT;
    }
    if (b.iterations >= s->limit) {
      return SOLVER_LIMIT;
    }
    // (3.14): on the central path, the optimum is at most this much lower.
    const double gap = s->nodes / 2 / b.t;
    const bool near = gap < fmax(settings.gap, RELATIVE_GAP * row.objective);
    newton_direction(&b);
    const double decrement = newton_step(&b);
    row = take_stock(&b, &least, spectrum);
    if (decrement == 0) {
      return SOLVER_STALLED;
    }
    const bool centred = decrement < CENTRED * s->nodes;
    if (centred && near) {
      return SOLVER_CONVERGED;
    }
    if (!near && (centred || steps >= settings.newton_steps)) {
      b.t *= settings.mu;
      steps = 0;
    }
  }
}
