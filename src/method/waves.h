// A hole effect has no frequency above that of its waves, so a Gauss rule for
// its spectrum makes it a finite sum of waves, to rounding.
#ifndef CIRCEMBED_WAVES_H
#define CIRCEMBED_WAVES_H

#include "draw/part.h"
#include "kernel/covariance.h"

// A wave is spread over so many frequencies of a torus of twice the grid, which
// leaves an error of about 1e-14.
enum { WAVE_WIDTH = 16 };

// A kernel of one factor, whose spectrum is (1 - f^2)^power on the ball of
// frequencies f that are dual to the rows of its triangular `root`.
typedef struct {
  kernel *kernel;
  linear_map root;
  double power;
} hole_effect;

// How many waves a grid of `dim` needs.
double wave_count(const hole_effect *e, const size_t dim[MAX_AXES]);

// Fills in the waves for their torus and grid. Returns their error, which is
// measured between some corners and all nodes.
double spread_waves(host *h, const hole_effect *e, waves *v);

#endif
