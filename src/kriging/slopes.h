// The slopes of an exact likelihood, from one inverse. If the covariance K of
// the data changes by D, minus the log-likelihood changes by half the sum of
// (K^-1 - V V') * D. V has the dual weights in its first column and, for the
// restricted likelihood, what the drift takes of K^-1 in the others.
#ifndef CIRCEMBED_SLOPES_H
#define CIRCEMBED_SLOPES_H

#include "kriging/system.h"

// Each D is the difference between one of `count` other kernels and the base.
typedef struct {
  samples data;
  kernel *base, **others;
  size_t count;
  const double *vectors; // V, by columns
  size_t n_vectors;
} kernel_changes;

// Writes that sum for each D into `traces`, and D times the dual weights into
// the columns of `images`.
void likelihood_changes(host *h, const dense_system *s, const kernel_changes *c,
                        double *traces, double *images);

#endif
