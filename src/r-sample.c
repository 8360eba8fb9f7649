#include <limits.h>
#include <string.h>

#include "r-host.h"

static void check_places(const size_t dim[MAX_AXES], size_t places) {
  if (dim[0] * dim[1] * dim[2] != places) {
    r_damaged("dim");
  }
}

static part unpack_torus(host *h, SEXP x, size_t places) {
  const torus t = r_torus(x);
  const torus spectrum = r_amplitude_layout(x, &t);
  size_t dim[MAX_AXES];
  r_grid_in(x, &t, dim);
  check_places(dim, places);
  return torus_part(h, &spectrum, dim, spectrum.axes != t.axes,
                    r_doubles(x, "amplitude", (double)torus_length(&spectrum)));
}

static tensor_block unpack_block(SEXP x, size_t core_length) {
  const size_t rows = (size_t)Rf_xlength(r_get(x, "index"));
  if (rows == 0) {
    r_damaged("index");
  }
  const size_t rank = (size_t)Rf_xlength(r_get(x, "factor")) / rows;
  return (tensor_block){
      rows, rank, r_indices(x, "index", (double)rows, (double)core_length),
      r_finite(x, "factor", (double)(rows * rank))};
}

static part unpack_tensor(host *h, SEXP x, size_t places) {
  tensor *t = host_alloc(h, 1, sizeof *t);
  *t = (tensor){0};
  const int axes = r_sizes(x, "dim", t->dim);
  check_places(t->dim, places);
  memcpy(t->core_dim, t->dim, sizeof t->dim);
  SEXP bases = r_list(x, "bases");
  if (XLENGTH(bases) != 0 && XLENGTH(bases) != axes) {
    r_damaged("bases");
  }
  for (int a = 0; a < XLENGTH(bases); a++) {
    SEXP basis = VECTOR_ELT(bases, a);
    t->core_dim[a] = (size_t)Rf_xlength(basis) / t->dim[a];
    if (t->core_dim[a] < 1 || t->core_dim[a] > t->dim[a]) {
      r_damaged("bases");
    }
    t->basis[a] =
        r_finite_vector(basis, "bases", (double)(t->dim[a] * t->core_dim[a]));
  }
  SEXP list = r_list(x, "blocks");
  t->n_blocks = (size_t)XLENGTH(list);
  tensor_block *blocks = host_alloc(h, (double)t->n_blocks, sizeof *blocks);
  for (size_t b = 0; b < t->n_blocks; b++) {
    blocks[b] = unpack_block(VECTOR_ELT(list, (R_xlen_t)b),
                             t->core_dim[0] * t->core_dim[1] * t->core_dim[2]);
  }
  t->blocks = blocks;
  return tensor_part(t);
}

static part unpack_white(host *h, SEXP x, size_t places) {
  (void)h;
  return white_part(r_finite(x, "sd", 1), places);
}

static part unpack_bands(host *h, SEXP x, size_t places) {
  bands *b = host_alloc(h, 1, sizeof *b);
  *b = (bands){.places = places,
               .count = (size_t)Rf_xlength(r_get(x, "directions")) / 4,
               .line_nodes = (size_t)r_number(x, "nodes", 1, LARGEST_AXIS),
               .points = r_finite(x, "points", 3 * (double)places)};
  b->directions = r_finite(x, "directions", 4 * (double)b->count);
  b->line = r_sum_part(h, x, b->line_nodes);
  return bands_part(b);
}

static const struct {
  const char *kind;
  part (*unpack)(host *h, SEXP x, size_t places);
} PART_KINDS[] = {{"torus", unpack_torus},
                  {"tensor", unpack_tensor},
                  {"white", unpack_white},
                  {"bands", unpack_bands},
                  {"residual", r_residual_part}};

static part unpack_part(host *h, SEXP x, size_t places) {
  const char *kind = r_string(x, "kind");
  for (size_t i = 0; i < sizeof PART_KINDS / sizeof PART_KINDS[0]; i++) {
    if (strcmp(kind, PART_KINDS[i].kind) == 0) {
      return PART_KINDS[i].unpack(h, x, places);
    }
  }
  r_damaged("kind");
}

part r_sum_part(host *h, SEXP list, size_t places) {
  R_CheckStack();
  SEXP x = r_list(list, "parts");
  const size_t count = (size_t)XLENGTH(x);
  if (count == 0) {
    r_damaged("parts");
  }
  part *parts = host_alloc(h, (double)count, sizeof *parts);
  for (size_t i = 0; i < count; i++) {
    parts[i] = unpack_part(h, VECTOR_ELT(x, (R_xlen_t)i), places);
  }
  return sum_part(h, parts, count, places);
}

static sampler unpack_parts(host *h, SEXP request) {
  const size_t places = (size_t)r_number(request, "places", 1, R_XLEN_T_MAX);
  return (sampler){.part = r_sum_part(h, request, places), .places = places};
}

SEXP r_noise_length(host *h, SEXP request) {
  const sampler s = unpack_parts(h, request);
  return Rf_ScalarReal((double)s.part.noise_length);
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
  sampler s = unpack_parts(h, request);
  s.anchored = r_flag(request, "anchored");
  s.mean_length = Rf_xlength(r_get(request, "mean")) == 1 ? 1 : s.places;
  s.mean = r_finite(request, "mean", (double)s.mean_length);
  s.missing = NA_REAL;
  SEXP mask = r_get(request, "mask");
  if (mask != R_NilValue) {
    if (TYPEOF(mask) != LGLSXP || (size_t)XLENGTH(mask) != s.places) {
      r_damaged("mask");
    }
    s.mask = LOGICAL(mask);
  }
  const double count = (int)r_number(request, "count", 0, INT_MAX);
  const noise first =
      unpack_noise(h, request, count * (double)s.part.noise_length);
  SEXP out = PROTECT(r_new_doubles(count * (double)s.places));
  if (!sampler_draw(h, &s, first, (size_t)count, REAL(out))) {
    r_damaged("parts");
  }
  UNPROTECT(1);
  return out;
}
