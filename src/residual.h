// The kriging residual of a field: the field, less its own prediction from
// simulated data. The kriging mean of the real data plus this is conditional.
#ifndef CIRCEMBED_RESIDUAL_H
#define CIRCEMBED_RESIDUAL_H

#include "lookup.h"
#include "sample.h"

// Prediction on a grid, as a convolution of the dual weights root root' data,
// plus the constant level' data.
typedef struct {
  torus torus;
  size_t dim[MAX_AXES];
  const double *spectrum;
  size_t rank;
  const double *root, *root_transposed, *level;
} grid_kriging;

typedef struct {
  part field; // on `nodes` nodes, of which `places` are kept
  size_t nodes, places;
  const int *keep; // from 1; NULL for all
  // A datum is a sum of nodes (positions from 1), plus scatter * noise.
  node_sums data;
  size_t scatter_rank;
  const double *scatter;
  // White noise joins the field only after the sums, which it would blur. Data
  // that lie on a node (1 in `on_node`, at their first position) take it up.
  double nugget;
  const double *on_node;
  const double *weights; // places by data; NULL to use `grid`
  grid_kriging grid;
} residual;

part residual_part(const residual *r);

#endif
