// Sums of Gaussians with all their periodic images. The spectrum of such a sum
// is another.
#ifndef CIRCEMBED_GAUSSIANS_H
#define CIRCEMBED_GAUSSIANS_H

#include "fourier/torus.h"
#include "kernel/covariance.h"

// The sum of weight[j] * exp(-|root h|^2 / width[j]^2). The root is upper
// triangular with a positive diagonal, and the widths are positive and
// increase.
typedef struct {
  linear_map root;
  size_t count;
  const double *weight, *width;
} gaussians;

// The longest lag on each axis at which the sum is not negligible.
void gaussians_reach(const gaussians *g, double reach[MAX_AXES]);

// In the stored layout.
void gaussian_images(host *h, const gaussians *g, const torus *t, double *out);

#endif
