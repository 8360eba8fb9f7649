// A kernel is a model bound to a number of axes: a sum of products of factors,
// each a correlation of the length of a linear map of the lag.
#ifndef CIRCEMBED_COVARIANCE_H
#define CIRCEMBED_COVARIANCE_H

#include "base/points.h"
#include "base/threads.h"
#include "kernel/families.h"
#include "kernel/lags.h"

// The user's function of `columns` columns of n values each. Main thread only.
typedef void (*user_function)(void *data, size_t n, int columns,
                              const double *in, double *out);

typedef struct {
  linear_map map;
  const family *family; // NULL for a user's function
  shape shape;
  user_function call;
  void *call_data;
  bool of_lag; // the user's function takes the mapped lag, not its length
  // Gneiting's class: the map's last row gives a time lag u, and the length of
  // the others is divided by (1 + |u|^alpha)^(beta / 2).
  bool stretched;
  double alpha, beta;
} factor;

typedef struct {
  double variance;
  const double *sill; // with variables: a further weight for each pair
  factor *factors;
  size_t n_factors;
} term;

typedef struct {
  int axes;
  // If not 0, the last axis numbers so many variables from 0, and the lag from
  // b to a on it is a + variables * b.
  size_t variables;
  term *terms;
  size_t n_terms;
  double cost; // rough nanoseconds per lag
  // Lets values differ from libm's in the last place, for speed. Embeddings and
  // factors leave it off, as the fields of their seeds can turn on that place.
  bool quick;
} kernel;

// Readies the kernel for about `count` evaluations, and says who may run them.
team kernel_prepare(host *h, kernel *k, double count);

void kernel_values(const kernel *k, lags at, double *out);

// What to add to a point's coordinate for its lag from one at `from`.
static inline double lag_shift(const kernel *k, int axis, double from) {
  const bool numbers = k->variables > 0 && axis == k->axes - 1;
  return numbers ? (double)k->variables * from : -from;
}

double kernel_origin(const kernel *k);
bool is_intrinsic_kernel(const kernel *k);

// The kernel between each of `rows` and each of `columns`. The first is for a
// kernel that is prepared, and runs on the calling thread.
void kernel_block(const kernel *k, points rows, points columns, bool avx2,
                  double *out);
void kernel_matrix(host *h, kernel *k, points rows, points columns,
                   double *out);

// The sums of that matrix's rows, which is never stored, under each of so many
// vectors of weights.
void kernel_sums(host *h, kernel *k, points rows, const double *weights,
                 size_t sums, points columns, double *out);

#endif
