#include "r/r-host.h"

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

static void unpack_pattern(SEXP x, block_spectrum *b) {
  const size_t columns = block_count(&b->torus) * b->sites;
  b->start = r_integers(x, "start", (double)columns + 1);
  b->group = r_integers(x, "group", b->start[columns]);
  bool sound = b->real && b->start[0] == 0 && b->start[columns] >= 0;
  for (size_t j = 0; j < columns; j++) {
    sound &= b->start[j] <= b->start[j + 1];
  }
  for (int i = 0; sound && i < b->start[columns]; i++) {
    sound = b->group[i] >= 0 && 4 * (size_t)b->group[i] < b->sites;
  }
  if (!sound) {
    r_damaged("start");
  }
  b->matrices = r_finite(x, "matrices", 4.0 * b->start[columns]);
}

block_spectrum r_block_spectrum(SEXP x, bool may_be_sparse) {
  block_spectrum b = unpack_shape(x);
  if (may_be_sparse && r_get(x, "start") != R_NilValue) {
    unpack_pattern(x, &b);
  } else {
    b.matrices = r_finite(x, "matrices", stored_values(&b));
  }
  return b;
}

static block_layout unpack_layout(SEXP x, const block_spectrum *b, int axes) {
  return (block_layout){
      {b->sites, axes, r_finite(x, "points", (double)b->sites * axes)},
      r_finite(x, "steps", axes * b->torus.axes),
      *r_finite(x, "turn", 1)};
}

SEXP r_block_embed(host *h, SEXP request) {
  const block_spectrum b = unpack_shape(r_list(request, "shape"));
  kernel *k = r_kernel(h, request, 0);
  const block_layout layout = unpack_layout(request, &b, k->axes);
  SEXP out = PROTECT(r_new_doubles(stored_values(&b)));
  block_embed(h, k, &b, &layout, REAL(out));
  UNPROTECT(1);
  return out;
}

// From so many sites on, a factor is likely to be mostly negligible.
enum { WIDE_SITES = 64 };

// An entry under this share of the least shift is left out of a wide factor.
// Many together then seldom call for a larger shift.
static const double NEGLIGIBLE_SHARE = 1.0 / 32;

static void factor_wide(host *h, SEXP request, const block_spectrum *b,
                        double least, SEXP out) {
  kernel *k = r_kernel(h, request, 0);
  const block_layout layout = unpack_layout(request, b, k->axes);
  const sparse_factors f = block_sparse_factor(
      h, b, block_embed_trimmed(h, k, b, &layout, NEGLIGIBLE_SHARE * least),
      least);
  const double columns = (double)(block_count(&b->torus) * b->sites);
  SEXP start = r_set(out, "start", r_new_vector(INTSXP, columns + 1));
  SEXP group = r_set(out, "group", r_new_vector(INTSXP, (double)f.quads));
  SEXP values = r_set(out, "matrices", r_new_doubles(4.0 * (double)f.quads));
  order_factors(b, &f, INTEGER(start), INTEGER(group), REAL(values));
  r_set_number(out, "error", f.error);
}

// The request is that of r_block_embed(), or its shape has the matrices.
SEXP r_block_factor(host *h, SEXP request) {
  SEXP sizes = r_list(request, "shape");
  const bool given = r_get(sizes, "matrices") != R_NilValue;
  block_spectrum b =
      given ? r_block_spectrum(sizes, false) : unpack_shape(sizes);
  const double least = r_number(request, "least", 1e-200, 1e100);
  SEXP out = PROTECT(R_RECORD("matrices", "start", "group", "error"));
  if (!given && b.real && b.sites >= WIDE_SITES) {
    factor_wide(h, request, &b, least, out);
  } else {
    SEXP whole = PROTECT(given ? R_NilValue : r_block_embed(h, request));
    b.matrices =
        given ? b.matrices : r_finite_vector(whole, "matrices", ANY_LENGTH);
    SEXP factors = r_set(out, "matrices", r_new_doubles(stored_values(&b)));
    r_set_number(out, "error", block_factor(h, &b, least, REAL(factors)));
    UNPROTECT(1);
  }
  UNPROTECT(1);
  return out;
}
