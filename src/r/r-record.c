// Results of several parts, as named lists.
#include <limits.h>
#include <string.h>

#include "r/r-host.h"

SEXP r_set(SEXP record, const char *name, SEXP value) {
  PROTECT(value);
  SEXP names = PROTECT(Rf_getAttrib(record, R_NamesSymbol));
  R_xlen_t i = 0;
  while (strcmp(CHAR(STRING_ELT(names, i)), name) != 0) {
    i++;
  }
  SET_VECTOR_ELT(record, i, value);
  UNPROTECT(2);
  return value;
}

SEXP r_vector(size_t n, const double *values) {
  SEXP x = r_new_doubles((double)n);
  if (n > 0) {
    memcpy(REAL(x), values, n * sizeof(double));
  }
  return x;
}

static SEXP shaped(SEXP x, size_t rows, size_t columns) {
  PROTECT(x);
  if (rows > INT_MAX || columns > INT_MAX) {
    r_fail("memory", "The result has more rows than a matrix can hold.");
  }
  SEXP dim = PROTECT(Rf_allocVector(INTSXP, 2));
  INTEGER(dim)[0] = (int)rows;
  INTEGER(dim)[1] = (int)columns;
  Rf_setAttrib(x, R_DimSymbol, dim);
  UNPROTECT(2);
  return x;
}

SEXP r_new_matrix(size_t rows, size_t columns) {
  return shaped(r_new_doubles((double)rows * (double)columns), rows, columns);
}

SEXP r_matrix(size_t rows, size_t columns, const double *values) {
  return shaped(r_vector(rows * columns, values), rows, columns);
}

SEXP r_integer_vector(size_t n, const int *values) {
  SEXP x = r_new_vector(INTSXP, (double)n);
  for (size_t i = 0; i < n; i++) {
    INTEGER(x)[i] = values[i];
  }
  return x;
}

void r_set_number(SEXP record, const char *name, double value) {
  r_set(record, name, Rf_ScalarReal(value));
}

SEXP r_set_list(SEXP record, const char *name, size_t n) {
  return r_set(record, name, Rf_allocVector(VECSXP, (R_xlen_t)n));
}

SEXP r_expansion(const expansion *e) {
  SEXP out = PROTECT(R_RECORD("bases", "size", "blocks", "error"));
  SEXP bases = r_set_list(out, "bases", (size_t)e->axes);
  for (int a = 0; a < e->axes; a++) {
    const axis_bases *b = &e->bases;
    SET_VECTOR_ELT(bases, a, r_matrix(b->dim[a], b->core_dim[a], b->basis[a]));
  }
  r_set_number(out, "size", (double)e->core.size);
  SEXP blocks = r_set_list(out, "blocks", e->core.count);
  for (size_t i = 0; i < e->core.count; i++) {
    const dense_block *b = e->core.blocks + i;
    SEXP own = SET_VECTOR_ELT(blocks, (R_xlen_t)i, R_RECORD("index", "factor"));
    r_set(own, "index", r_integer_vector(b->rows, b->index));
    r_set(own, "factor", r_matrix(b->rows, b->rank, b->factor));
  }
  r_set_number(out, "error", e->error);
  UNPROTECT(1);
  return out;
}
