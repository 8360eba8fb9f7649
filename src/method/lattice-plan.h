// The lattice that very many scattered points are drawn from. Every choice here
// decides what a seed draws, so none may change.

#ifndef CIRCEMBED_LATTICE_PLAN_H
#define CIRCEMBED_LATTICE_PLAN_H

#include "kernel/covariance.h"

// The error that is aimed at; the side of a stencil, and the nodes, or 0 to
// choose them; and the most nodes that memory allows.
typedef struct {
  double aim, side, nodes, most;
} lattice_aim;

// `expected` is the error that it should leave.
typedef struct {
  double step, origin[MAX_AXES], dim[MAX_AXES], side, expected;
} lattice_plan;

// The kernel and the points are in coordinates in which the lattice is square.
lattice_plan plan_lattice(host *h, kernel *k, points at, lattice_aim aim);

#endif
