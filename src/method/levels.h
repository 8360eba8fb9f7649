// Multilevel embedding. Each level has a lattice, a band of the Gaussians that
// is drawn on it, and the factors by which the next lattice is coarser.
#ifndef CIRCEMBED_LEVELS_H
#define CIRCEMBED_LEVELS_H

#include "kernel/metric.h"
#include "method/mixture.h"
#include "method/root.h"

// Each level halves the random streams of the one before.
enum { MOST_LEVELS = 24 };

// Nanoseconds per unit of work; see `unit_costs` in R.
typedef struct {
  double level, level_node, transform, torus_node, gaussian, refined_node, tap,
      dense_cube, dense_entry;
} level_costs;

// Unused axes have sizes, steps and factors of 1.
typedef struct {
  double dim[MAX_AXES], step[MAX_AXES];
  double from, to;        // the widths of its band
  double torus[MAX_AXES]; // 0 if the band is empty or dense
  bool dense;
  double factor[MAX_AXES];
  double taps, width; // 0 taps on the last level; see least_width()
  double cost;
} level;

typedef struct {
  // What is asked: the error that is allowed, the variance that it is a share
  // of, and 0 or the factor of every level.
  double allowed, unit, factor;
  level_costs costs;
  bool intrinsic;
  // The metric, in which the longest step between nodes is 1. On each axis a
  // step has the length `rate`, and lengths of 1 reach `span` nodes.
  sheared_box box;
  linear_map root;
  bool even;
  double rate[MAX_AXES], span[MAX_AXES];
  mixture mixture;
  double top; // wider Gaussians make a polynomial
  size_t count;
  level levels[MOST_LEVELS];
  double cost; // infinite if there is no plan
} level_plan;

// The shares of the error that is allowed.
#define MIXTURE_SHARE 0.1
#define DROPPED_SHARE 0.005
#define IMAGES_SHARE 0.15
#define TAPS_SHARE 0.4
#define POLYNOMIAL_SHARE 0.1

// The weights of an intrinsic model grow past the unit.
static inline double plan_accuracy(const level_plan *p) {
  return p->allowed / p->unit / (p->intrinsic ? 30 : 1);
}

// The steps of a plan, in turn. Each fills in the fields that it is named for.
void plan_metric(host *h, points map, const size_t dim[MAX_AXES],
                 level_plan *p);
void plan_mixture(host *h, const kernel *k, level_plan *p);
void plan_levels(level_plan *p);

// The plan's metric, with lags counted in a level's nodes.
linear_map level_root(const level_plan *p, const level *l);

// What a level is drawn from. Each may be missing.
typedef struct {
  const double *spectrum;       // of its band, on its torus
  expansion band, polynomial;   // with no blocks if missing
  const double *taps[MAX_AXES]; // that refine the next level
  double error;
} level_parts;

// The first level takes a nugget too, if it has a torus.
level_parts build_level(host *h, const level_plan *p, size_t i);

#endif
