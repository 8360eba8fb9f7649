// The dense algebra of kriging. As many data as the drift has terms, the
// pivots, fix it. The rest, less what the pivots imply, are contrasts that are
// free of the drift, and have a covariance under an intrinsic model too.

#ifndef CIRCEMBED_SYSTEM_H
#define CIRCEMBED_SYSTEM_H

#include "kriging/samples.h"

typedef struct {
  size_t count, terms;
  const int *pivots, *rest; // from 1
  const double *base;       // the inverse of the drift at the pivots
  const double *ties;       // the drift at the rest, times that
  const double *first;      // the covariance of all data with the pivots
  const double *upper;      // the Cholesky factor of the contrasts' covariance
} dense_system;

// For `count` data with these covariances, variances of error, and columns of
// the drift. `upper` has room for the factor. False if it is singular.
bool factor_system(host *h, const double *values, const double *error,
                   const double *drift, double *upper, dense_system *s);

// Turns the covariances of the data with one place, whose terms are `drift`,
// into its kriging weights. `scratch` has room for `count` numbers.
void kriging_weights(const dense_system *s, bool avx2, const double *drift,
                     double *scratch, double *x);

// `drift` is terms by places.
void exact_variance(host *h, kernel *k, const dense_system *s, samples data,
                    samples places, const double *drift, double *out);

#endif
