// How a real function on a torus, symmetric about the origin, is stored: in
// column-major order, with only indices 0 to m / 2 on the last axis, and on
// every axis when the function is even in each. A covariance has its axes in
// the grid's order. Its spectrum has them reversed, as transform.h leaves them.
#ifndef CIRCEMBED_TORUS_H
#define CIRCEMBED_TORUS_H

#include "base/host.h"

typedef struct {
  int axes;
  size_t m[MAX_AXES]; // 1 on unused axes
  bool even;
} torus;

static inline bool torus_halves(const torus *t, int axis) {
  return t->even || axis == t->axes - 1;
}

static inline size_t torus_stored(const torus *t, int axis) {
  return torus_halves(t, axis) ? t->m[axis] / 2 + 1 : t->m[axis];
}

static inline size_t torus_length(const torus *t) {
  return torus_stored(t, 0) * torus_stored(t, 1) * torus_stored(t, 2);
}

static inline double torus_nodes(const torus *t) {
  return (double)t->m[0] * (double)t->m[1] * (double)t->m[2];
}

static inline torus torus_reversed(const torus *t) {
  torus reversed = *t;
  reversed.m[0] = t->m[t->axes - 1];
  reversed.m[t->axes - 1] = t->m[0];
  return reversed;
}

// How many indices of the whole axis the stored index j stands for.
static inline int torus_copies(const torus *t, int axis, size_t j) {
  return torus_halves(t, axis) && j > 0 && 2 * j < t->m[axis] ? 2 : 1;
}

// Where index j of the whole axis is stored, on an axis that may be halved.
static inline size_t torus_fold(const torus *t, int axis, size_t j) {
  return j < torus_stored(t, axis) ? j : t->m[axis] - j;
}

// Where the function at a lag is stored. Lags may be of any size.
size_t torus_index(const torus *t, const ptrdiff_t lag[MAX_AXES]);

// The least size from n on that FFTW's estimated plans transform quickly. A
// factor 3 costs them up to twice as much per node as 2, 5 or 7.
double fast_size(double n);

// Numbers along one axis.
typedef struct {
  size_t count;
  const double *at;
} lag_list;

// The lags from 1 - nodes to nodes - 1 or, if `halved`, from 0.
lag_list grid_lags(host *h, size_t nodes, bool halved);

// The function at every combination of some whole lags, the first axis fastest.
void torus_gather(host *h, const torus *t, const double *values,
                  const lag_list lags[MAX_AXES], double *out);

// Adds up a function's images on a smaller torus t. Lags longer than `reach`,
// which is below t's sizes, count as zero.
void torus_wrap(const torus *wide, const double *values, const torus *t,
                const size_t reach[MAX_AXES], double *out);

#endif
