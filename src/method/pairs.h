// The error of turning bands, on pairs of places. It has two sources. Rounding
// to the lines' nodes spoils pairs that are about a node apart or less, and a
// band that lies across a pair adds its whole variance to their covariance,
// however far apart they are. Where all pairs are too many, both are sought
// out.

#ifndef CIRCEMBED_PAIRS_H
#define CIRCEMBED_PAIRS_H

#include "draw/part.h"
#include "kernel/covariance.h"

// Bands whose lines have the covariance line[|h|] at lag h.
typedef struct {
  bands bands;
  const double *line;
} band_set;

// Some sets of bands and a nugget that stand for a kernel, among `count` of its
// `places`, whose indices count from 1.
typedef struct {
  kernel *kernel;
  double nugget;
  points places;
  size_t count, n_sets;
  const int *among;
  const band_set *sets;
} banded_field;

// Writes the number of pairs that were probed, or 0 if all were compared.
double bands_error(host *h, const banded_field *f, size_t *probed);

#endif
