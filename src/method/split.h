// Split embedding: a filter parts a covariance into its low frequencies, which
// get a dense factor, and the rest, which is short in range.
#ifndef CIRCEMBED_SPLIT_H
#define CIRCEMBED_SPLIT_H

#include "fourier/torus.h"
#include "method/root.h"

// On each axis, a sharp cut at a frequency, under a Gaussian window of standard
// deviation `sigma` that ends after `steepness` of those.
typedef struct {
  torus wide; // where the model is filtered
  size_t dim[MAX_AXES];
  double cutoff[MAX_AXES], sigma[MAX_AXES], steepness;
} split_filter;

// Writes the `low` frequencies of some values on the wide torus, and wraps the
// rest and a nugget onto a smaller one. Returns the most by which that changes
// a lag of the grid.
double split_values(host *h, const split_filter *f, const double *values,
                    double nugget, const torus *onto, double *low,
                    double *high);

// The field whose covariances are `low`, one for each pair of variables a >= b
// in the order of an upper triangle. Its error is measured on its worst nodes.
expansion low_frequencies(host *h, const split_filter *f, size_t variables,
                          const double *const *low, double negligible);

#endif
