// Square roots of covariance matrices, as the blocks of a dense part.
#ifndef CIRCEMBED_ROOT_H
#define CIRCEMBED_ROOT_H

#include "draw/part.h"

// A matrix of n rows and `rank` columns, whose product with its transpose is
// within `error` of what was factored.
typedef struct {
  size_t rank;
  double *factor, error;
} matrix_root;

// The next three work in `room`, which holds n^2 doubles or is NULL.

// Cholesky's factor, which stays in the room. It has no `factor` if the matrix
// is not positive definite.
matrix_root plain_root(host *h, size_t n, const double *values, double *room);

// With pivots, and without the columns whose variance is `negligible`.
matrix_root pivoted_root(host *h, size_t n, const double *values,
                         double negligible, double *room);

// The plain root if there is one, and otherwise the pivoted.
matrix_root cholesky_root(host *h, size_t n, const double *values,
                          double negligible, double *room);

// A root that is continuous in the values even where they are singular, as it
// has no pivots or eigenvectors. It has a column for each positive variance, or
// a single one if all values are equal.
matrix_root mixing_root(host *h, size_t n, const double *values);

// A dense `core` that is multiplied by a basis along each of some `axes`, or of
// none. With several variables, the core holds each in turn.
typedef struct {
  int axes;
  axis_bases bases;
  dense core;
  double error;
} expansion;

#endif
