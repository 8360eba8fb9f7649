#include "base/maths.h"
#include "method/lookup.h"
#include "method/split.h"
#include "r/r-host.h"

static split_filter unpack_filter(SEXP request) {
  SEXP x = r_list(request, "filter");
  split_filter f = {.cutoff = {PI, PI, PI},
                    .sigma = {1, 1, 1},
                    .steepness = r_number(x, "steepness", 1, 10)};
  f.wide = r_padded_torus(x, f.dim);
  for (int a = 0; a < f.wide.axes; a++) {
    f.cutoff[a] = r_finite(x, "cutoff", f.wide.axes)[a];
    f.sigma[a] = r_finite(x, "sigma", f.wide.axes)[a];
    if (!(f.cutoff[a] > 0 && f.sigma[a] > 0)) {
      r_damaged("filter");
    }
  }
  return f;
}

SEXP r_split_values(host *h, SEXP request) {
  const split_filter f = unpack_filter(request);
  torus onto = f.wide;
  r_sizes(request, "onto", onto.m);
  for (int a = 0; a < MAX_AXES; a++) {
    if (onto.m[a] < f.dim[a] || onto.m[a] - f.dim[a] > f.wide.m[a] / 2) {
      r_damaged("onto");
    }
  }
  const double length = (double)torus_length(&f.wide);
  const double *values = r_doubles(request, "values", length);
  SEXP out = PROTECT(R_RECORD("low", "high", "error"));
  double *low = REAL(r_set(out, "low", r_new_doubles(length)));
  SEXP high = r_set(out, "high", r_new_doubles((double)torus_length(&onto)));
  r_set_number(out, "error",
               split_values(h, &f, values, *r_finite(request, "nugget", 1),
                            &onto, low, REAL(high)));
  UNPROTECT(1);
  return out;
}

SEXP r_low_frequencies(host *h, SEXP request) {
  const split_filter f = unpack_filter(request);
  const size_t variables = (size_t)r_number(request, "variables", 1, 1e4);
  const size_t pairs = variables * (variables + 1) / 2;
  SEXP tables = r_list(request, "low");
  if ((size_t)XLENGTH(tables) != pairs ||
      (double)lookup_length(f.dim) > 2 * LARGEST_AXIS) {
    r_damaged("low");
  }
  const double **low =
      (const double **)host_alloc(h, (double)pairs, sizeof(double *));
  for (size_t k = 0; k < pairs; k++) {
    low[k] = r_finite_vector(VECTOR_ELT(tables, (R_xlen_t)k), "low",
                             (double)torus_length(&f.wide));
  }
  const expansion e = low_frequencies(h, &f, variables, low,
                                      *r_finite(request, "negligible", 1));
  return r_expansion(&e);
}
