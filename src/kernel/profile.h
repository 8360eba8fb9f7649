// A kernel along one line through the origin, as a kernel of one axis.
#ifndef CIRCEMBED_PROFILE_H
#define CIRCEMBED_PROFILE_H

#include "kernel/covariance.h"

// The lag t on the line is t * direction.
kernel *kernel_along(host *h, const kernel *k, const double *direction);

// How fast a factor's distance grows along its line.
double factor_rate(const factor *f);

// At any number of lags.
void line_values(const kernel *line, size_t n, const double *t, double *out);

// The values, and the first two derivatives, at up to LAG_CHUNK positive lags.
void line_slopes(const kernel *line, size_t n, const double *t, double *values,
                 slopes *out);

// Pieces of an interpolant that earlier calls have found. It starts as zeros.
typedef struct {
  size_t room;
  double *numbers;
} piece_cache;

// The covariance that the lines of turning bands must have, for bands in space
// or in the plane. The second takes an integral, which is interpolated if the
// lags are no finer than a positive `step`.
void band_covariance(host *h, kernel *line, bool planar, double step,
                     piece_cache cache, size_t n, const double *t, double *out);

#endif
