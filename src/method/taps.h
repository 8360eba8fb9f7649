// The weights that interpolate a sum of wide Gaussians from a coarse lattice.
#ifndef CIRCEMBED_TAPS_H
#define CIRCEMBED_TAPS_H

#include "method/mixture.h"

// The narrowest Gaussian, in coarse steps, that so many taps interpolate to
// this accuracy.
double least_width(double taps, double accuracy);

// `weights` is taps by factor - 1, as for a `refinement`. They magnify an error
// by up to `gain`, and add `error` to the covariance of the Gaussians.
typedef struct {
  const double *weights;
  double gain, error;
} fitted_taps;

// The best for a Gaussian of this width, and their error for the Gaussians of a
// mixture, whose widths are `step` times those in coarse steps.
fitted_taps fit_taps(host *h, size_t taps, size_t refinement, double width,
                     const mixture *m, double step);

#endif
