// The geometry of a linear map of lags, which is a small column-major matrix
// with a column per axis.
#ifndef CIRCEMBED_METRIC_H
#define CIRCEMBED_METRIC_H

#include "kernel/covariance.h"

// The half-width along each axis of the lags whose image is within 1 of 0. For
// a map of up to KERNEL_AXES rows.
void half_widths(points map, double *out);

// The upper triangular map that gives the same lengths, with no negative entry
// on its diagonal. For up to MAX_AXES columns.
linear_map triangular_map(points map);

double column_length(const linear_map *map, int axis);

// Whether the lengths stay the same when any one axis is reversed.
bool is_even_map(points map);

// A grid in other whole coordinates, whose axes are the columns of `basis`.
// Node x of the grid is node `first` + steps . x of this box, from 0.
typedef struct {
  int axes;
  double dim[MAX_AXES], basis[MAX_AXES * MAX_AXES], steps[MAX_AXES], first;
  points map; // in those coordinates
} sheared_box;

// A metric that is narrow along a slant is much rounder in a basis of short
// lattice vectors, and one that does not vary along such a vector needs an axis
// less. These are the boxes of ever shorter bases. Returns their number.
enum { MOST_BOXES = 9 };
size_t sheared_boxes(host *h, points map, const size_t dim[MAX_AXES],
                     sheared_box out[MOST_BOXES]);

#endif
