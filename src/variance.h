// What a few thousand data explain of the variance at very many places.
#ifndef CIRCEMBED_VARIANCE_H
#define CIRCEMBED_VARIANCE_H

#include "covariance.h"

// With k the kernel between the data and place j, the result is the squared
// length of the solution of  t(upper) y = k - coupling * side[, j].
typedef struct {
  points data, places;
  const double *upper; // a Cholesky factor with a row per datum
  size_t terms;
  const double *coupling; // data by terms
  const double *side;     // terms by places
} explained;

void explained_variance(host *h, kernel *k, const explained *e, double *out);

#endif
