// The covariance matrix of weighted blocks of a grid's nodes.
#ifndef CIRCEMBED_STENCIL_COVARIANCE_H
#define CIRCEMBED_STENCIL_COVARIANCE_H

#include "kernel/covariance.h"
#include "operator/operator.h"

// The kernel counts lags in nodes. `out` has a row and a column per block.
void stencil_covariance(host *h, kernel *k, const stencil *s, double *out);

#endif
