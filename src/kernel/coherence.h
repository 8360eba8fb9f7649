// Whether Matern covariances between several variables make a covariance.

#ifndef CIRCEMBED_COHERENCE_H
#define CIRCEMBED_COHERENCE_H

#include "base/host.h"

// Each is a symmetric matrix, with a row per variable.
typedef struct {
  size_t count;
  int axes;
  const double *nu, *scale, *correlation;
} materns;

// How many times too large the correlations are, at the worst frequency.
double matern_excess(host *h, const materns *m);

#endif
