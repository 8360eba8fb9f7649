#include "r-host.h"

enum { MOST_SITES = 1 << 20 };

static double stored_values(const block_spectrum *b) {
  return (double)block_count(&b->torus) *
         (double)triangle_length(block_width(b));
}

static block_spectrum unpack_shape(SEXP x) {
  block_spectrum b = {.torus = r_torus(x),
                      .sites = (size_t)r_number(x, "sites", 1, MOST_SITES),
                      .real = r_flag(x, "real")};
  r_grid_in(x, &b.torus, b.dim);
  if ((b.torus.even && !b.real) ||
      torus_nodes(&b.torus) * (double)b.sites > 0x1p40) {
    r_damaged("torus");
  }
  return b;
}

block_spectrum r_block_spectrum(SEXP x) {
  block_spectrum b = unpack_shape(x);
  b.matrices = r_finite(x, "matrices", stored_values(&b));
  return b;
}

SEXP r_block_embed(host *h, SEXP request) {
  const block_spectrum b = unpack_shape(r_list(request, "shape"));
  kernel *k = r_kernel(h, request, 0);
  const block_layout layout = {
      {b.sites, k->axes,
       r_finite(request, "points", (double)b.sites * k->axes)},
      r_finite(request, "steps", k->axes * b.torus.axes),
      *r_finite(request, "turn", 1)};
  SEXP out = PROTECT(r_new_doubles(stored_values(&b)));
  block_embed(h, k, &b, &layout, REAL(out));
  UNPROTECT(1);
  return out;
}

SEXP r_block_factor(host *h, SEXP request) {
  const block_spectrum b = r_block_spectrum(r_list(request, "spectrum"));
  SEXP out =
      PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"matrices", "error", ""}));
  double *factors =
      REAL(SET_VECTOR_ELT(out, 0, r_new_doubles(stored_values(&b))));
  const double least = r_number(request, "least", 1e-200, 1e100);
  SET_VECTOR_ELT(out, 1, Rf_ScalarReal(block_factor(h, &b, least, factors)));
  UNPROTECT(1);
  return out;
}
