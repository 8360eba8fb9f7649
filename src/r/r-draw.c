#include <limits.h>

#include "draw/draw.h"
#include "r/r-host.h"

static part unpack_tree(host *h, SEXP request) {
  h->drawing = true;
  const part tree = r_part(h, r_list(request, "tree"));
  if (tree.size == 0 || tree.size != r_count(request, "size")) {
    r_damaged("tree");
  }
  return tree;
}

SEXP r_noise_length(host *h, SEXP request) {
  return Rf_ScalarReal((double)unpack_tree(h, request).noise_length);
}

// The key arrives as eight 16-bit numbers.
static noise unpack_noise(const host *h, SEXP request, double length) {
  noise source = {.streams = UINT64_MAX, .avx2 = h->avx2};
  if (r_get(request, "noise") != R_NilValue) {
    source.given = r_finite(request, "noise", length);
    return source;
  }
  const int *key = r_indices(request, "key", 8, 1 << 16);
  for (int i = 0; i < 8; i++) {
    source.key.word[i / 4] |= (uint64_t)(key[i] - 1) << (16 * (i % 4));
  }
  source.field = (uint64_t)r_number(request, "first", 1, 0x1p53) - 1;
  return source;
}

SEXP r_draw(host *h, SEXP request) {
  sampler s = {.tree = unpack_tree(h, request)};
  s.anchored = r_flag(request, "anchored");
  s.mean_length = Rf_xlength(r_get(request, "mean")) == 1 ? 1 : s.tree.size;
  s.mean = r_finite(request, "mean", (double)s.mean_length);
  s.missing = NA_REAL;
  SEXP mask = r_get(request, "mask");
  if (mask != R_NilValue) {
    if (TYPEOF(mask) != LGLSXP || (size_t)XLENGTH(mask) != s.tree.size) {
      r_damaged("mask");
    }
    s.mask = LOGICAL(mask);
  }
  const double count = (int)r_number(request, "count", 0, INT_MAX);
  const noise first =
      unpack_noise(h, request, count * (double)s.tree.noise_length);
  SEXP out = PROTECT(r_new_doubles(count * (double)s.tree.size));
  if (!sampler_draw(h, &s, first, (size_t)count, REAL(out)) && !h->diverged) {
    r_damaged("tree");
  }
  UNPROTECT(1);
  return out;
}
