// Operators, from the lists that R/part-operators.R makes.
#include <string.h>

#include "operator/sums.h"
#include "r/r-host.h"

// With `flip`, each of these makes the transpose of its operator.
static op unpack(host *h, SEXP x, bool flip);

static void refuse_flip(bool flip) {
  if (flip) {
    r_damaged("transpose");
  }
}

static op unpack_pick(host *h, SEXP x, bool flip) {
  pick *p = host_alloc(h, 1, sizeof *p);
  *p = (pick){r_count(x, "rows"), r_count(x, "columns"), NULL,
              *r_finite(x, "gain", 1), flip};
  if (r_get(x, "index") != R_NilValue ||
      (p->columns != 1 && p->columns < p->rows)) {
    p->index = r_indices(x, "index", (double)p->rows, (double)p->columns);
  }
  return pick_operator(p);
}

static op unpack_matrix(host *h, SEXP x, bool flip) {
  matrix *m = host_alloc(h, 1, sizeof *m);
  *m = (matrix){r_count(x, flip ? "columns" : "rows"),
                r_count(x, flip ? "rows" : "columns"), NULL, flip};
  m->values = r_finite(x, "values", (double)m->rows * (double)m->columns);
  return matrix_operator(m);
}

static op unpack_triangular(host *h, SEXP x, bool flip) {
  const matrix *m = unpack_matrix(h, x, flip).data;
  if (m->rows != m->columns) {
    r_damaged("values");
  }
  return triangular_operator(m);
}

static const sparse *unpack_rows(host *h, SEXP x, bool flip, bool square) {
  sparse *s = host_alloc(h, 1, sizeof *s);
  *s = (sparse){.rows = r_count(x, "rows"),
                .columns = r_count(x, square ? "rows" : "columns"),
                .transposed = flip};
  s->start = r_integers(x, "start", (double)s->rows + 1);
  for (size_t i = 0; i <= s->rows; i++) {
    if (s->start[i] < (i == 0 ? 0 : s->start[i - 1])) {
      r_damaged("start");
    }
  }
  s->column = r_indices(x, "column", s->start[s->rows], (double)s->columns);
  s->values = r_finite(x, "values", s->start[s->rows]);
  return s;
}

static op unpack_sparse(host *h, SEXP x, bool flip) {
  return sparse_operator(unpack_rows(h, x, flip, false));
}

static op unpack_recursion(host *h, SEXP x, bool flip) {
  return recursion_operator(unpack_rows(h, x, flip, true));
}

static op unpack_precision(host *h, SEXP x, bool flip) {
  (void)flip;
  precision *p = host_alloc(h, 1, sizeof *p);
  p->rows = *unpack_rows(h, x, false, true);
  p->variance = r_finite(x, "variance", (double)p->rows.rows);
  return precision_operator(p);
}

stencil *r_stencil(host *h, SEXP x) {
  stencil *s = host_alloc(h, 1, sizeof *s);
  *s = (stencil){.rows = r_length(x, "corner")};
  const size_t width = r_block(x, s->dim, s->side);
  size_t last = 0; // the last corner whose block ends within the grid
  for (int a = MAX_AXES; a-- > 0;) {
    last = last * s->dim[a] + s->dim[a] - s->side[a];
  }
  s->corner = r_indices(x, "corner", ANY_LENGTH, (double)last + 1);
  s->values = r_finite(x, "values", (double)s->rows * (double)width);
  return s;
}

static op unpack_stencil(host *h, SEXP x, bool flip) {
  stencil *s = r_stencil(h, x);
  s->transposed = flip;
  return stencil_operator(s);
}

static op unpack_kriging(host *h, SEXP x, bool flip) {
  refuse_flip(flip);
  kriging *k = host_alloc(h, 1, sizeof *k);
  *k =
      (kriging){.observe = unpack(h, r_list(x, "observe"), false),
                .spread = unpack(h, r_list(x, "observe"), true),
                .covariance = unpack(h, r_list(x, "covariance"), false),
                .preconditioner = unpack(h, r_list(x, "preconditioner"), false),
                .dual = r_flag(x, "dual"),
                .tolerance = *r_finite(x, "tolerance", 1),
                .aim = *r_finite(x, "aim", 1),
                .misfit = *r_finite(x, "misfit", 1),
                .limit = (size_t)r_number(x, "limit", 0, 1e6)};
  const size_t n = k->observe.rows;
  const size_t latent = k->observe.columns;
  if (n == 0 || k->covariance.rows != latent ||
      k->covariance.columns != latent || k->preconditioner.rows != n ||
      k->preconditioner.columns != n) {
    r_damaged("observe");
  }
  k->terms = r_length(x, "drift") / n;
  k->drift = r_finite(x, "drift", (double)(n * k->terms));
  k->fitter = r_finite(x, "fitter", (double)(n * k->terms));
  return kriging_operator(k);
}

static op unpack_sums(host *h, SEXP x, bool flip) {
  refuse_flip(flip);
  if (h->drawing) {
    r_damaged("kind");
  }
  fast_sums *s = host_alloc(h, 1, sizeof *s);
  const int axes = (int)r_number(r_list(x, "kernel"), "axes", 1, MAX_AXES);
  s->kernel = r_kernel(h, x, axes);
  s->from = r_many_points(x, "from", axes);
  s->to = r_many_points(x, "to", axes);
  s->order = (size_t)r_number(x, "order", 2, axes == 3 ? 10 : LARGEST_ORDER);
  s->tolerance = *r_finite(x, "tolerance", 1);
  return sums_operator(s);
}

static op unpack_transpose(host *h, SEXP x, bool flip) {
  return unpack(h, r_list(x, "operator"), !flip);
}

static op unpack_axes(host *h, SEXP x, bool flip) {
  enum { SPARE_COLUMNS = 128 }; // for powers or waves on a short axis
  refuse_flip(flip);
  axis_bases *a = host_alloc(h, 1, sizeof *a);
  *a = (axis_bases){.core_dim = {1, 1, 1}};
  SEXP bases = r_list(x, "bases");
  if (XLENGTH(bases) != r_sizes(x, "dim", a->dim)) {
    r_damaged("bases");
  }
  for (int i = 0; i < XLENGTH(bases); i++) {
    SEXP basis = VECTOR_ELT(bases, i);
    if (i == 0 && basis == R_NilValue && XLENGTH(bases) > 1) {
      a->core_dim[0] = a->dim[0];
      continue;
    }
    a->core_dim[i] = (size_t)Rf_xlength(basis) / a->dim[i];
    if (a->core_dim[i] < 1 || a->core_dim[i] > a->dim[i] + SPARE_COLUMNS) {
      r_damaged("bases");
    }
    a->basis[i] =
        r_finite_vector(basis, "bases", (double)(a->dim[i] * a->core_dim[i]));
  }
  return axes_operator(a);
}

static op unpack_refine(host *h, SEXP x, bool flip) {
  refuse_flip(flip);
  size_t dim[MAX_AXES];
  (void)r_sizes(x, "dim", dim);
  refinement *r = host_alloc(h, 1, sizeof *r);
  *r = (refinement){dim[0],
                    dim[1],
                    dim[2],
                    (size_t)r_number(x, "factor", 2, 1024),
                    (size_t)r_number(x, "taps", 2, MOST_TAPS),
                    NULL};
  r->weights = r_finite(x, "weights", (double)((r->factor - 1) * r->taps));
  return refine_operator(r);
}

static op unpack_convolution(host *h, SEXP x, bool flip) {
  (void)flip;
  convolution *c = host_alloc(h, 1, sizeof *c);
  c->torus = r_padded_torus(x, c->dim);
  const torus reversed = torus_reversed(&c->torus);
  c->spectrum = r_finite(x, "spectrum", (double)torus_length(&reversed));
  return convolution_operator(c);
}

static op unpack_block(host *h, SEXP x, bool flip) {
  (void)flip;
  block_spectrum *b = host_alloc(h, 1, sizeof *b);
  *b = r_block_spectrum(x, false);
  if (!b->real) {
    r_damaged("real");
  }
  return block_operator(b);
}

static op unpack_mix(host *h, SEXP x, bool flip) {
  const matrix *m = unpack_matrix(h, r_list(x, "weights"), flip).data;
  return mix_operator(h, m, r_copies(x, m->rows + m->columns));
}

static op unpack_each(host *h, SEXP x, bool flip) {
  const op inner = unpack(h, r_list(x, "operator"), flip);
  return each_operator(h, inner, r_copies(x, inner.rows + inner.columns));
}

static op unpack_chain(host *h, SEXP x, bool flip) {
  SEXP list = r_members(x, "operators");
  op *links = host_alloc(h, (double)XLENGTH(list), sizeof *links);
  for (R_xlen_t i = 0; i < XLENGTH(list); i++) {
    links[i] =
        unpack(h, VECTOR_ELT(list, flip ? XLENGTH(list) - 1 - i : i), flip);
    if (i > 0 && links[i].columns != links[i - 1].rows) {
      r_damaged("operators");
    }
  }
  return chain_operator(h, links, (size_t)XLENGTH(list));
}

static op unpack_blocks(host *h, SEXP x, bool flip) {
  SEXP list = r_members(x, "blocks");
  const size_t rows = r_count(x, flip ? "columns" : "rows");
  const size_t columns = r_count(x, flip ? "rows" : "columns");
  op_block *blocks = host_alloc(h, (double)XLENGTH(list), sizeof *blocks);
  for (R_xlen_t i = 0; i < XLENGTH(list); i++) {
    SEXP member = VECTOR_ELT(list, i);
    const op_block b = {unpack(h, r_list(member, "operator"), flip),
                        r_count(member, flip ? "column" : "row"),
                        r_count(member, flip ? "row" : "column")};
    if (b.row + b.op.rows > rows || b.column + b.op.columns > columns) {
      r_damaged("blocks");
    }
    blocks[i] = b;
  }
  return blocks_operator(h, blocks, (size_t)XLENGTH(list), rows, columns);
}

static const struct {
  const char *kind;
  op (*unpack)(host *h, SEXP x, bool flip);
} KINDS[] = {{"pick", unpack_pick},
             {"matrix", unpack_matrix},
             {"sparse", unpack_sparse},
             {"axes", unpack_axes},
             {"refine", unpack_refine},
             {"convolution", unpack_convolution},
             {"chain", unpack_chain},
             {"blocks", unpack_blocks},
             {"transpose", unpack_transpose},
             {"stencil", unpack_stencil},
             {"recursion", unpack_recursion},
             {"precision", unpack_precision},
             {"triangular", unpack_triangular},
             {"kriging", unpack_kriging},
             {"sums", unpack_sums},
             {"block", unpack_block},
             {"mix", unpack_mix},
             {"each", unpack_each}};

static op unpack(host *h, SEXP x, bool flip) {
  R_CheckStack();
  const char *kind = r_string(x, "kind");
  for (size_t i = 0; i < sizeof KINDS / sizeof KINDS[0]; i++) {
    if (strcmp(kind, KINDS[i].kind) == 0) {
      return KINDS[i].unpack(h, x, flip);
    }
  }
  r_damaged("kind");
}

op r_operator(host *h, SEXP x) {
  return unpack(h, x, false);
}

SEXP r_apply(host *h, SEXP request) {
  const op map = r_operator(h, r_list(request, "operator"));
  const size_t count = r_count(request, "count");
  const double *in =
      r_finite(request, "x", (double)count * (double)map.columns);
  SEXP out = PROTECT(r_new_matrix(map.rows, count));
  void *work = count > 0 ? map.prepare(h, &map, whole_team(h)) : NULL;
  for (size_t i = 0; i < count; i++) {
    h->poll(h, (double)i / (double)count);
    map.apply(work, in + i * map.columns, false, REAL(out) + i * map.rows);
  }
  UNPROTECT(1);
  return out;
}
