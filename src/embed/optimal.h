// Optimal embedding (Helgason, Kechagias and Pipiras): among the torus
// covariances with no negative eigenvalue, the one nearest to the model on the
// lags of the grid. Both solvers work on the spectrum, in stored layout, and
// expect a variance of 1.
#ifndef CIRCEMBED_OPTIMAL_H
#define CIRCEMBED_OPTIMAL_H

#include "fourier/spectrum.h"

typedef enum {
  SOLVER_EXACT,
  SOLVER_CONVERGED, // as near as the tolerances ask, but not exact
  SOLVER_LIMIT,
  SOLVER_STALLED
} solver_status;

// One row of the trace. `t` is the barrier's weight, or 0.
typedef struct {
  double iteration, t, objective, error, minimum;
} trace_row;

typedef struct {
  host *host;
  torus lag_layout, layout; // of covariances, and of spectra
  size_t dim[MAX_AXES];
  size_t n_lags, n; // their stored lengths
  double nodes;
  double *copies; // how many eigenvalues each stored one stands for
  double *lags;   // scratch
  symmetric_dft *forward, *inverse;
  double tolerance; // the error that counts as exact
  size_t limit;     // of iterations
  trace_row *trace; // room for limit + 2 rows
  size_t trace_length;
  double objective; // of the barrier's result
} solver;

solver solver_open(host *h, const torus *t, const size_t dim[MAX_AXES],
                   double tolerance, size_t limit);

double *solver_vector(const solver *s);

// The inner product of two spectra over the whole torus.
double solver_dot(const solver *s, const double *a, const double *b);

// out = DFT(weight * inverse DFT(in)), which is self-adjoint. May be in place.
void solver_filter(const solver *s, const double *weight, const double *in,
                   double *out);

// The product over the axes of f(index, torus size, grid size), at each lag.
double *solver_lag_product(const solver *s,
                           double (*f)(double j, double m, double n));

// The typical size of the eigenvalues near each one.
double *solver_envelope(const solver *s, const double *spectrum);

// Appends to the trace, and reports progress.
void solver_record(solver *s, trace_row row);

// Both start from the spectrum of an embedding that is right on the grid's
// lags, and overwrite it.
solver_status solve_lbfgs(solver *s, double *spectrum);

typedef struct {
  double mu;
  double t0; // 0 to choose
  double cg_tolerance, gap;
  size_t newton_steps;
} barrier_settings;

solver_status solve_barrier(solver *s, barrier_settings settings,
                            double *spectrum);

#endif
