// Cholesky factors and triangular solves, a tile of columns at a time. They are
// made here because the reference BLAS takes ten times as long, cannot be
// interrupted, and may not be called from threads.
#ifndef CIRCEMBED_TRIANGLE_H
#define CIRCEMBED_TRIANGLE_H

#include "base/threads.h"

// The columns that are solved together, which keeps their sums in registers.
enum { TILE = 16 };

// Solves rows `first` to last - 1 of  t(upper) y = y,  given the rows before.
// `upper` has n rows, y has TILE numbers per row, and `first` is even.
void solve_tile(bool avx2, size_t n, const double *upper, size_t first,
                size_t last, double *y);

// Multiplies two vectors of n numbers by the n rows of a tile. `out` gets TILE
// numbers for each.
void tile_products(bool avx2, size_t n, const double *first,
                   const double *second, const double *y, double *out);

// Solves  upper x = x  or, if `transposed`,  t(upper) x = x.
void solve_vector(bool avx2, size_t n, const double *upper, bool transposed,
                  double *x);

// The sum of squares of each column of a tile.
void tile_squares(size_t n, const double *y, double out[TILE]);

// The doubles of scratch memory that a team needs for a factor of n rows.
double factor_scratch(team who, size_t n);

// Turns the upper triangle of `a` into its Cholesky factor, whatever the team.
// A row that those before it determine to within a variance of `least` gets an
// infinite diagonal, so that solves pass over it. Returns how many did.
// With NO_PASSING, it stops soon after a pivot that is not positive.
#define NO_PASSING 0
size_t factor_upper(team who, bool avx2, size_t n, double least, double *a,
                    double *scratch);

// The inverse of t(upper), with the scratch memory of a factor. Only its lower
// triangle is sure to be written.
void invert_transpose(team who, bool avx2, size_t n, const double *upper,
                      double *scratch, double *out);

#endif
