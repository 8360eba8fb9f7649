// Block-circulant embedding. A field has a value at each of some sites for each
// node of a torus, and is stationary on the torus. Each frequency then has a
// Hermitian matrix over the sites.
#ifndef CIRCEMBED_BLOCK_H
#define CIRCEMBED_BLOCK_H

#include <float.h>

#include "fourier/torus.h"
#include "kernel/covariance.h"

// The matrices follow each other as the values of a spectrum do in torus.h.
// Each is the rows of its lower triangle. A complex one is stored as the real
// matrix of twice the size that acts on real and imaginary parts in turn.
typedef struct {
  torus torus;
  size_t dim[MAX_AXES], sites;
  bool real;
  const double *matrices;
  // Unless these are NULL, the matrices are sparse. Their columns follow each
  // other, and column j has the quads start[j] to start[j + 1] - 1 of
  // `matrices`. Quad i is the rows from 4 * group[i] on.
  const int *start, *group;
} block_spectrum;

static inline size_t block_width(const block_spectrum *b) {
  return b->real ? b->sites : 2 * b->sites;
}

static inline size_t triangle_length(size_t rows) {
  return rows * (rows + 1) / 2;
}

// The frequencies that a real transform has: half of those on the first axis.
static inline size_t half_length(const torus *t) {
  return (t->m[0] / 2 + 1) * t->m[1] * t->m[2];
}

static inline size_t block_side(const torus *t, int axis) {
  return t->even || axis == 0 ? t->m[axis] / 2 + 1 : t->m[axis];
}

static inline size_t block_count(const torus *t) {
  return block_side(t, 0) * block_side(t, 1) * block_side(t, 2);
}

// Which matrix is that of a frequency, whose first index is at most m[0] / 2.
static inline size_t block_index(const torus *t, const size_t k[MAX_AXES]) {
  size_t index = k[0];
  for (int a = 1; a < MAX_AXES; a++) {
    const size_t side = block_side(t, a);
    index = index * side + (k[a] < side ? k[a] : t->m[a] - k[a]);
  }
  return index;
}

// Where the sites are at node 0, and how a step on each axis moves them. One on
// the first axis also turns them about the third coordinate, by `turn` radians.
typedef struct {
  points sites;
  const double *steps; // the kernel's axes by the torus's
  double turn;
} block_layout;

// The matrices of a kernel, each lag taking the value of its nearest image.
void block_embed(host *h, kernel *k, const block_spectrum *blocks,
                 const block_layout *layout, double *out);

// The Cholesky factors that block_part() draws from. A matrix is factored after
// adding the smallest of least, 2 least, 4 least, ... to its diagonal that
// makes it positive. Unlike pivots or eigenvectors, that is continuous in the
// model, but for steps of the size of what is added. Returns what it adds to
// the variance; no covariance changes by more.
double block_factor(host *h, const block_spectrum *b, double least,
                    double *out);

// A share of each diagonal entry that outweighs the rounding of its row.
static inline double rounding_share(size_t width) {
  return 2 * DBL_EPSILON * (double)width;
}

// How many frequencies of the whole torus a matrix stands for: on the first
// axis, and on the others.
void count_copies(const torus *t, size_t index, double copies[2]);

// The most quads that the columns of a lower triangle can take.
static inline double lower_quads(size_t rows) {
  return 4.0 * (double)triangle_length(blocks_of(rows, 4));
}

// Four rows of one column, in each matrix up to the last where they matter.
typedef struct {
  size_t count;
  const double *values;
} trimmed_quads;

typedef struct {
  const trimmed_quads *entries; // groups of four rows, by columns
  double negligible;            // all that is left out is below this
} trimmed_spectra;

// What block_embed() gives, for real matrices, less what is negligible.
trimmed_spectra block_embed_trimmed(host *h, kernel *k,
                                    const block_spectrum *blocks,
                                    const block_layout *layout,
                                    double negligible);

// Sparse factors, whose matrices are not yet in order.
typedef struct {
  size_t quads;
  const double *values;
  const int *group, *length; // the second per matrix and column
  const size_t *first;       // the first quad of each matrix
  double error;              // as block_factor() returns it
} sparse_factors;

// What block_factor() gives, to within what is negligible.
sparse_factors block_sparse_factor(host *h, const block_spectrum *spectrum,
                                   trimmed_spectra from, double least);

// Lays them out as in a block_spectrum.
void order_factors(const block_spectrum *spectrum, const sparse_factors *f,
                   int *start, int *group, double *values);

#endif
