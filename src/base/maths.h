// What the core borrows from R's mathematical library and from LAPACK. Matrices
// are column-major. Main thread only.
#ifndef CIRCEMBED_MATHS_H
#define CIRCEMBED_MATHS_H

#include "base/host.h"

#define PI 3.14159265358979323846

double normal_cdf(double x);
double gamma_density(double x, double order);

// Leaves the triangular factor of a QR decomposition in `a`. Returns the
// columns in their new order, from 0.
const int *pivoted_qr(host *h, size_t rows, size_t columns, double *a);

// Solves with the leading n rows of an upper triangle, for `count` columns of
// `b`. Both have the leading dimension `lead`.
void solve_upper(size_t n, size_t lead, const double *upper, size_t count,
                 double *b);

// For `count` columns of `b`. Destroys `a` and `b`.
void least_squares(host *h, size_t rows, size_t columns, double *a,
                   size_t count, double *b, double *x);

// The eigenvalues of a symmetric matrix, increasing. Its eigenvectors replace
// it.
const double *symmetric_eigen(host *h, size_t n, double *a);

#endif
