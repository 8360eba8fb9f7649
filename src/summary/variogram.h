// The sums of an empirical variogram, by distance and direction.

#ifndef CIRCEMBED_VARIOGRAM_H
#define CIRCEMBED_VARIOGRAM_H

#include "fourier/torus.h"
#include "kernel/covariance.h"

enum { BIN_PAIRS, BIN_DISTANCE, BIN_SQUARES, BIN_SUMS };

// Bins of equal width up to `cutoff`, for each of some unit vectors, in the
// rows of `directions`. A lag counts for those whose cosine with it is at least
// `cosine` in size. `sums` is BIN_SUMS by bins by directions.
typedef struct {
  size_t bins;
  double cutoff, cosine;
  points directions;
  double *sums;
} variogram;

// Adds so many pairs at one lag, and the sum of their squared differences.
void add_lag(const variogram *v, const double lag[MAX_AXES], double pairs,
             double squares);

// Adds all pairs of nodes in `count` fields; see lag_sums(). False if a sum is
// not finite.
bool add_grid(host *h, const variogram *v, const torus *t,
              const size_t dim[MAX_AXES], const double *spacing, size_t count,
              const double *fields);

// Adds all pairs of some points, which are sorted by their first coordinate, in
// `count` fields that follow each other.
void add_points(host *h, const variogram *v, points at, size_t count,
                const double *fields);

#endif
