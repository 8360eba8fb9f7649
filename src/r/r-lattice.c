#include "points/lattice.h"
#include "r/r-host.h"

// The values are the nodes in turn if they are `listed`.
SEXP r_find_axis(host *h, SEXP request) {
  const points x = r_many_points(request, "values", 1);
  SEXP out = PROTECT(R_RECORD("start", "step", "moved", "node", "off"));
  double *node = REAL(r_set(out, "node", r_new_doubles((double)x.count)));
  int *off =
      LOGICAL(r_set(out, "off", Rf_allocVector(LGLSXP, (R_xlen_t)x.count)));
  for (size_t i = 0; i < x.count; i++) {
    node[i] = (double)i;
  }
  const axis_fit fit = r_flag(request, "listed")
                           ? fit_axis(x.count, x.x, node, off)
                           : find_axis(h, x.count, x.x, node, off);
  r_set_number(out, "start", fit.start);
  r_set_number(out, "step", fit.step);
  r_set_number(out, "moved", fit.moved);
  UNPROTECT(1);
  return out;
}
