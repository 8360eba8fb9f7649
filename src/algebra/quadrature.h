// Gauss rules.
#ifndef CIRCEMBED_QUADRATURE_H
#define CIRCEMBED_QUADRATURE_H

#include "base/host.h"

// The rule of n nodes on (0, 1) for the weight u^a (1 - u)^b, with a, b > -1.
// Its nodes decrease, and its weights sum to 1.
void gauss_jacobi(host *h, size_t n, double a, double b, double *at,
                  double *weight);

#endif
