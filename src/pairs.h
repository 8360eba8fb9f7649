// Pairs of scattered points, on which the error of turning bands is measured.
#ifndef CIRCEMBED_PAIRS_H
#define CIRCEMBED_PAIRS_H

#include "part.h"

// Distances are classed by octave, down from the points' diameter. The last
// class holds all that are shorter still, and points that coincide.
enum { PAIR_OCTAVES = 24 };

// Finds up to `per_octave` pairs in each class, among `count` of the points
// (indices from 1 into a `places` by 3 matrix). Writes each pair's two indices
// in turn, and returns the number of pairs.
size_t close_pairs(host *h, size_t places, const double *all, size_t count,
                   const int *among, size_t per_octave, double *out);

// The covariance that the bands give to `count` pairs of their points (indices
// from 1, in turn), if the lines have covariance line[|h|] at lag h.
void bands_covariance(host *h, const bands *b, const double *line, size_t count,
                      const int *pairs, double *out);

#endif
