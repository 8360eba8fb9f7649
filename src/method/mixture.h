// A kernel of one metric as a finite sum of Gaussians, for multilevel
// embedding. Their widths lie on a ladder that does not move with the model's
// scale, so the weights, and with them the fields, are continuous in it.
#ifndef CIRCEMBED_MIXTURE_H
#define CIRCEMBED_MIXTURE_H

#include "kernel/covariance.h"

// The sum of weight[j] * exp(-t^2 / width[j]^2), with increasing widths. It is
// within `error` of the kernel, once the nugget and the constant are added.
typedef struct {
  size_t count;
  const double *width, *weight;
  double nugget, constant, error;
} mixture;

// The distances at which a mixture that was fitted to values is checked.
enum { CHECKED_DISTANCES = 4000 };

typedef struct {
  double shortest, longest; // the lags that matter
  double allowed, dropped;  // the error, and the weight that may be left out
} mixture_aim;

// For a kernel of one axis. Its error is infinite if it is no mixture.
mixture gaussian_mixture(host *h, const kernel *line, mixture_aim aim);

#endif
