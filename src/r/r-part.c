// Trees of parts, from the lists that R/part-tree.R makes.
#include <string.h>

#include "fourier/spectrum.h"
#include "r/r-host.h"

static part unpack_torus(host *h, SEXP x) {
  const torus t = r_torus(x);
  const size_t turns = (size_t)r_number(x, "turns", 1, LARGEST_AXIS);
  if (turns > 1 && (t.axes != 1 || t.m[0] % turns != 0)) {
    r_damaged("turns");
  }
  const torus layout = amplitude_layout(&t, turns);
  size_t dim[MAX_AXES];
  r_grid_in(x, &t, dim);
  return torus_part(h, &layout, dim, turns > 1,
                    r_doubles(x, "amplitude", (double)torus_length(&layout)));
}

static part unpack_waves(host *h, SEXP x) {
  waves *v = host_alloc(h, 1, sizeof *v);
  *v = (waves){.torus = r_torus(x),
               .count = r_length(x, "amplitude"),
               .width = (size_t)r_number(x, "width", 1, 64)};
  r_grid_in(x, &v->torus, v->dim);
  const double entries = (double)v->count * v->torus.axes;
  v->amplitude = r_finite(x, "amplitude", (double)v->count);
  v->first = r_indices(x, "first", entries, LARGEST_AXIS);
  for (size_t i = 0; i < (size_t)entries; i++) {
    if ((size_t)v->first[i] > v->torus.m[i / v->count]) {
      r_damaged("first");
    }
  }
  v->weights = r_finite(x, "weights", entries * (double)v->width);
  v->gain = r_finite(x, "gain", (double)(v->dim[0] + v->dim[1] + v->dim[2]));
  return waves_part(v);
}

static dense_block unpack_block(SEXP x, size_t size) {
  const size_t rows = r_length(x, "index");
  if (rows == 0) {
    r_damaged("index");
  }
  const size_t rank = r_length(x, "factor") / rows;
  return (dense_block){rows, rank,
                       r_indices(x, "index", (double)rows, (double)size),
                       r_finite(x, "factor", (double)(rows * rank))};
}

static part unpack_dense(host *h, SEXP x) {
  SEXP list = r_members(x, "blocks");
  dense *d = host_alloc(h, 1, sizeof *d);
  *d = (dense){.size = r_count(x, "size"), .count = (size_t)XLENGTH(list)};
  dense_block *blocks = host_alloc(h, (double)d->count, sizeof *blocks);
  for (size_t b = 0; b < d->count; b++) {
    blocks[b] = unpack_block(VECTOR_ELT(list, (R_xlen_t)b), d->size);
  }
  d->blocks = blocks;
  return dense_part(d);
}

static part unpack_white(host *h, SEXP x) {
  white *w = host_alloc(h, 1, sizeof *w);
  w->count = r_length(x, "size");
  w->sd = r_finite(x, "sd", (double)w->count);
  w->size = r_counts(h, x, "size");
  return white_part(w);
}

static const part *unpack_children(host *h, SEXP x) {
  SEXP list = r_members(x, "parts");
  part *parts = host_alloc(h, (double)XLENGTH(list), sizeof *parts);
  for (R_xlen_t i = 0; i < XLENGTH(list); i++) {
    parts[i] = r_part(h, VECTOR_ELT(list, i));
  }
  return parts;
}

static part unpack_sum(host *h, SEXP x) {
  const part *parts = unpack_children(h, x);
  const size_t count = r_length(x, "parts");
  for (size_t i = 1; i < count; i++) {
    if (parts[i].size != parts[0].size) {
      r_damaged("parts");
    }
  }
  return sum_part(h, parts, count);
}

static part unpack_stack(host *h, SEXP x) {
  return stack_part(h, unpack_children(h, x), r_length(x, "parts"));
}

static part unpack_mapped(host *h, SEXP x) {
  const op map = r_operator(h, r_list(x, "operator"));
  const part child = r_part(h, r_list(x, "part"));
  if (map.columns != child.size) {
    r_damaged("operator");
  }
  return mapped_part(h, map, child);
}

static part unpack_copies(host *h, SEXP x) {
  const part child = r_part(h, r_list(x, "part"));
  return copies_part(h, child, r_copies(x, child.size + child.noise_length));
}

static part unpack_block_factors(host *h, SEXP x) {
  const block_spectrum factors = r_block_spectrum(x, true);
  const double sites = (double)factors.sites;
  const int *slot = r_indices(x, "slot", sites, sites);
  double *taken = host_zeros(h, sites);
  for (size_t p = 0; p < factors.sites; p++) {
    if (++taken[slot[p] - 1] > 1) {
      r_damaged("slot");
    }
  }
  return block_part(h, &factors, slot);
}

static part unpack_bands(host *h, SEXP x) {
  bands *b = host_alloc(h, 1, sizeof *b);
  *b = (bands){.places = r_length(x, "points") / MAX_AXES,
               .count = r_length(x, "directions") / 4,
               .line = r_part(h, r_list(x, "part"))};
  b->line_nodes = b->line.size;
  if (b->line_nodes == 0 || (double)b->line_nodes > LARGEST_AXIS) {
    r_damaged("part");
  }
  b->points = r_finite(x, "points", MAX_AXES * (double)b->places);
  b->directions = r_finite(x, "directions", 4 * (double)b->count);
  return bands_part(b);
}

static const struct {
  const char *kind;
  part (*unpack)(host *h, SEXP x);
} KINDS[] = {{"torus", unpack_torus},   {"dense", unpack_dense},
             {"white", unpack_white},   {"sum", unpack_sum},
             {"stack", unpack_stack},   {"mapped", unpack_mapped},
             {"bands", unpack_bands},   {"waves", unpack_waves},
             {"copies", unpack_copies}, {"block", unpack_block_factors}};

part r_part(host *h, SEXP x) {
  R_CheckStack();
  const char *kind = r_string(x, "kind");
  for (size_t i = 0; i < sizeof KINDS / sizeof KINDS[0]; i++) {
    if (strcmp(kind, KINDS[i].kind) == 0) {
      return KINDS[i].unpack(h, x);
    }
  }
  r_damaged("kind");
}
