// Order statistics of many fields at each place, by counting in bins.
#ifndef CIRCEMBED_QUANTILES_H
#define CIRCEMBED_QUANTILES_H

#include "base/threads.h"

// A range of equal bins for each place and each of some quantiles. A range has
// bins + 1 counts: the values below it, and then those in each bin, with any
// above it in the last.
typedef struct {
  size_t places, quantiles, bins;
  const double *low, *width; // places by quantiles; the width is one bin's
} histograms;

void histograms_add(host *h, histograms s, size_t count, const double *fields,
                    int *counts);

// The bin, from 0, of the value that has each quantile's rank, from 1.
void histograms_locate(histograms s, const int *counts, const double *rank,
                       double *out);

#endif
