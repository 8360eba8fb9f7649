// Scattered points in a tree of boxes: sorted along Morton's curve, and halved
// wherever it halves space.
#ifndef CIRCEMBED_BOXES_H
#define CIRCEMBED_BOXES_H

#include "base/points.h"
#include "base/threads.h"
#include "kernel/lags.h"

// The points `first` to first + count - 1, in sorted order. The first child
// follows its parent, and `second` is 0 in a leaf.
typedef struct {
  double low[MAX_AXES], high[MAX_AXES]; // 0 on unused axes
  int first, count, second;
} box;

typedef struct {
  points sorted;
  const int *order; // the given index, from 0, of each sorted point
  const box *boxes;
  size_t count;
} box_tree;

enum { LARGEST_LEAF = 8 };

// For 1 to INT_MAX / 2 points.
box_tree box_tree_of(host *h, points given);

// The points under a linear map, of up to three rows.
points mapped_points(host *h, const linear_map *map, points given);

// Lists the points from coarse to fine, so that those before any one lie all
// around it, much as a maximin order does. Indices count from 1.
void coarse_to_fine(host *h, const box_tree *t, int *out);

typedef struct {
  const box_tree *tree;
  const int *earliest; // the lowest given index in each box
} neighbour_search;

neighbour_search neighbour_search_of(host *h, const box_tree *t);

enum { MOST_NEIGHBOURS = 128 };

// Finds up to `most` points nearer than `radius`, with given indices below
// `before`. Writes those, nearest first, and returns their number.
size_t nearest_points(const neighbour_search *s, const double at[MAX_AXES],
                      int before, double radius, size_t most, int *out);

#endif
