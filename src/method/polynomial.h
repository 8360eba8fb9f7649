// Gaussians that are much wider than a box of nodes make a random polynomial on
// it. The covariance of its coefficients comes from the kernel's Taylor series.
#ifndef CIRCEMBED_POLYNOMIAL_H
#define CIRCEMBED_POLYNOMIAL_H

#include "method/mixture.h"
#include "method/root.h"

// They are at least so many times as wide as the box's radius.
#define POLYNOMIAL_WIDTH 4.01

// A bound on half the diagonal of a box, under a triangular map.
double box_radius(const linear_map *root, const double dim[MAX_AXES]);

// The polynomial's value at the box's centre has the variance `level`, and its
// degree is what the narrowest Gaussian would need for this accuracy.
expansion random_polynomial(host *h, const linear_map *root,
                            const double dim[MAX_AXES], const mixture *wide,
                            double level, double accuracy);

#endif
