// The kriging variance of very many data. Places are taken a tile at a time. A
// tile is kriged from its nearest data as they are, and from boxes of the
// others, which grow with their distance. A box counts as one datum at its
// middle, with the noise of its whole average.
#ifndef CIRCEMBED_NEARBY_H
#define CIRCEMBED_NEARBY_H

#include "kriging/samples.h"
#include "points/boxes.h"

typedef struct {
  kernel *kernel, *smooth; // the second lacks the nugget
  points data, places;
  const int *data_sample, *place_sample; // NULL, or as in samples.h
  // NULL, or the datum that each place is, from 1. It is then left out, and its
  // variance includes its error. That is NaN if `most` is too small to tell.
  const int *left_out;
  const double *error, *noise; // per datum; the second includes the nugget
  linear_map shape;            // in which data are near
  size_t most;                 // the data and boxes of a tile, about
  bool unbiased;               // the weights must sum to 1
  double unit;                 // of the variance
  size_t terms;
  const double *drift;  // data by terms
  const double *wanted; // the drift at the places: terms by places
  const double *vcov;   // of the drift's coefficients
} nearby;

// Fills in the `noise` itself.
void nearby_variance(host *h, nearby given, double *variance);

#endif
