// Operators, from the lists that R/part-operators.R makes.
#include <string.h>

#include "r-host.h"

static op unpack_pick(host *h, SEXP x) {
  pick *p = host_alloc(h, 1, sizeof *p);
  *p = (pick){r_count(x, "rows"), r_count(x, "columns"), NULL,
              *r_finite(x, "gain", 1)};
  if (r_get(x, "index") != R_NilValue ||
      (p->columns != 1 && p->columns < p->rows)) {
    p->index = r_indices(x, "index", (double)p->rows, (double)p->columns);
  }
  return pick_operator(p);
}

static op unpack_matrix(host *h, SEXP x) {
  matrix *m = host_alloc(h, 1, sizeof *m);
  *m = (matrix){r_count(x, "rows"), r_count(x, "columns"), NULL,
                r_flag(x, "transposed")};
  m->values = r_finite(x, "values", (double)m->rows * (double)m->columns);
  return matrix_operator(m);
}

sparse r_sparse(SEXP x) {
  sparse s = {.transposed = r_flag(x, "transposed")};
  s.rows = r_count(x, s.transposed ? "columns" : "rows");
  s.columns = r_count(x, s.transposed ? "rows" : "columns");
  s.start = r_integers(x, "start", (double)s.rows + 1);
  for (size_t i = 0; i <= s.rows; i++) {
    if (s.start[i] < (i == 0 ? 0 : s.start[i - 1])) {
      r_damaged("start");
    }
  }
  s.column = r_indices(x, "column", s.start[s.rows], (double)s.columns);
  s.values = r_finite(x, "values", s.start[s.rows]);
  return s;
}

static op unpack_sparse(host *h, SEXP x) {
  sparse *s = host_alloc(h, 1, sizeof *s);
  *s = r_sparse(x);
  return sparse_operator(s);
}

static op unpack_axes(host *h, SEXP x) {
  axis_bases *a = host_alloc(h, 1, sizeof *a);
  *a = (axis_bases){.core_dim = {1, 1, 1}};
  SEXP bases = r_list(x, "bases");
  if (XLENGTH(bases) != r_sizes(x, "dim", a->dim)) {
    r_damaged("bases");
  }
  for (int i = 0; i < XLENGTH(bases); i++) {
    SEXP basis = VECTOR_ELT(bases, i);
    a->core_dim[i] = (size_t)Rf_xlength(basis) / a->dim[i];
    if (a->core_dim[i] < 1 || a->core_dim[i] > a->dim[i]) {
      r_damaged("bases");
    }
    a->basis[i] =
        r_finite_vector(basis, "bases", (double)(a->dim[i] * a->core_dim[i]));
  }
  return axes_operator(a);
}

static op unpack_convolution(host *h, SEXP x) {
  convolution *c = host_alloc(h, 1, sizeof *c);
  c->torus = r_padded_torus(x, c->dim);
  const torus reversed = torus_reversed(&c->torus);
  c->spectrum = r_finite(x, "spectrum", (double)torus_length(&reversed));
  return convolution_operator(c);
}

static op unpack_chain(host *h, SEXP x) {
  SEXP list = r_members(x, "operators");
  op *links = host_alloc(h, (double)XLENGTH(list), sizeof *links);
  for (R_xlen_t i = 0; i < XLENGTH(list); i++) {
    links[i] = r_operator(h, VECTOR_ELT(list, i));
    if (i > 0 && links[i].columns != links[i - 1].rows) {
      r_damaged("operators");
    }
  }
  return chain_operator(h, links, (size_t)XLENGTH(list));
}

static op unpack_blocks(host *h, SEXP x) {
  SEXP list = r_members(x, "blocks");
  const size_t rows = r_count(x, "rows");
  const size_t columns = r_count(x, "columns");
  op_block *blocks = host_alloc(h, (double)XLENGTH(list), sizeof *blocks);
  for (R_xlen_t i = 0; i < XLENGTH(list); i++) {
    SEXP member = VECTOR_ELT(list, i);
    const op_block b = {r_operator(h, r_list(member, "operator")),
                        r_count(member, "row"), r_count(member, "column")};
    if (b.row + b.op.rows > rows || b.column + b.op.columns > columns) {
      r_damaged("blocks");
    }
    blocks[i] = b;
  }
  return blocks_operator(h, blocks, (size_t)XLENGTH(list), rows, columns);
}

static const struct {
  const char *kind;
  op (*unpack)(host *h, SEXP x);
} KINDS[] = {{"pick", unpack_pick},
             {"matrix", unpack_matrix},
             {"sparse", unpack_sparse},
             {"axes", unpack_axes},
             {"convolution", unpack_convolution},
             {"chain", unpack_chain},
             {"blocks", unpack_blocks}};

op r_operator(host *h, SEXP x) {
  R_CheckStack();
  const char *kind = r_string(x, "kind");
  for (size_t i = 0; i < sizeof KINDS / sizeof KINDS[0]; i++) {
    if (strcmp(kind, KINDS[i].kind) == 0) {
      return KINDS[i].unpack(h, x);
    }
  }
  r_damaged("kind");
}

SEXP r_apply(host *h, SEXP request) {
  const op map = r_operator(h, r_list(request, "operator"));
  const size_t count = r_count(request, "count");
  const double *in =
      r_finite(request, "x", (double)count * (double)map.columns);
  SEXP out = PROTECT(r_new_doubles((double)count * (double)map.rows));
  void *work = map.prepare(h, &map, whole_team(h));
  for (size_t i = 0; i < count; i++) {
    h->poll(h, (double)i / (double)count);
    map.apply(work, in + i * map.columns, false, REAL(out) + i * map.rows);
  }
  UNPROTECT(1);
  return out;
}
