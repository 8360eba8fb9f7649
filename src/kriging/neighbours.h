// Kriging each of many points from a few others: its nearest earlier points
// and, if there is a lattice, the block of nodes around it. Without a lattice
// that is Vecchia's approximation.
#ifndef CIRCEMBED_NEIGHBOURS_H
#define CIRCEMBED_NEIGHBOURS_H

#include "kriging/samples.h"
#include "points/boxes.h"

enum { LARGEST_BLOCK = 512 };

typedef struct {
  kernel *kernel;
  points known;
  // The points to predict. If they are the known ones, each may use only those
  // before it.
  points wanted;
  bool earlier;
  // NULL, or which of the known points each wanted one is, from 1. It too may
  // then use only those before it.
  const int *before;
  const int *sample;   // NULL, or that of each known point; see samples.h
  const double *error; // NULL, or the variance of each known point's error
  linear_map shape;    // in which neighbours are near
  const neighbour_search *search; // NULL, or one of the known points in it
  size_t most;
  double radius; // within the lattice; elsewhere there is no limit
  // The lattice has a node at each whole coordinate from 0. No block, no
  // lattice.
  size_t dim[MAX_AXES], side[MAX_AXES], block;
  double jitter;   // a relative nugget that keeps the equations solvable
  bool unbiased;   // the weights must sum to 1
  double variance; // of an unbiased point that has no neighbours
} neighbourhood;

// Compressed rows as for `sparse` in operator.h, the variance that is left,
// and each point's first node, from 1, and weights as for `stencil`.
typedef struct {
  int *start, *column;
  double *values, *variance;
  int *corner;
  double *weights;
} neighbour_rows;

// Fills `start`, and returns the neighbours with `most` places for each point.
const int *find_neighbours(host *h, const neighbourhood *n, int *start);

// Fills the rest.
void solve_neighbours(host *h, const neighbourhood *n, const int *found,
                      neighbour_rows rows);

#endif
