#include <string.h>

#include "embed/optimal.h"
#include "r/r-host.h"

static barrier_settings unpack_barrier(SEXP x) {
  return (barrier_settings){
      .mu = r_number(x, "mu", 1, 1e60),
      .t0 = r_get(x, "t0") == R_NilValue ? 0 : r_number(x, "t0", 0, 1e60),
      .cg_tolerance = r_number(x, "cg_tolerance", 0, 1),
      .gap = r_number(x, "gap", 0, 1e60),
      .newton_steps = (size_t)r_number(x, "newton_steps", 1, 1e9)};
}

// A list of the spectrum, the trace by rows, the status and the objective.
SEXP r_optimal(host *h, SEXP request) {
  const torus t = r_torus(request);
  const torus layout = torus_reversed(&t);
  const size_t n = torus_length(&layout);
  const double *start = r_finite(request, "spectrum", (double)n);
  size_t dim[MAX_AXES];
  r_grid_in(request, &t, dim);
  solver s = solver_open(h, &t, dim, r_number(request, "tolerance", 0, 1),
                         (size_t)r_number(request, "limit", 1, 1e6));
  SEXP out = PROTECT(Rf_allocVector(VECSXP, 4));
  double *spectrum = REAL(SET_VECTOR_ELT(out, 0, r_new_doubles((double)n)));
  memcpy(spectrum, start, n * sizeof(double));
  SEXP settings = r_get(request, "barrier");
  const solver_status status =
      settings == R_NilValue
          ? solve_lbfgs(&s, spectrum)
          : solve_barrier(&s, unpack_barrier(settings), spectrum);
  const size_t bytes = s.trace_length * sizeof(trace_row);
  SEXP trace =
      SET_VECTOR_ELT(out, 1, r_new_doubles((double)bytes / sizeof(double)));
  if (bytes > 0) {
    memcpy(REAL(trace), s.trace, bytes);
  }
  SET_VECTOR_ELT(out, 2, Rf_ScalarInteger((int)status));
  SET_VECTOR_ELT(out, 3, Rf_ScalarReal(s.objective));
  UNPROTECT(1);
  return out;
}
