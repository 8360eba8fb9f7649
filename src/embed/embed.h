// From a kernel, with lags counted in nodes, to a covariance on a torus.
#ifndef CIRCEMBED_EMBED_H
#define CIRCEMBED_EMBED_H

#include "fourier/torus.h"
#include "kernel/covariance.h"

typedef enum { TAIL_SQRT, TAIL_SQUARE, TAIL_CUBIC } tail_kind;

// Gneiting et al.'s (3.4), (3.6) and (3.8). With t the length of the mapped
// lag, the kernel gains a0 + a2 t^2 up to t = 1, gives way to a tail with
// coefficient b up to t = radius, and is zero beyond.
typedef struct {
  tail_kind kind;
  linear_map map;
  double radius, a0, a2, b;
} radial_tail;

// The weight of each lag with |h_a| <= reach[a]: the product of the profiles at
// |h_a|, times, if there is one, the entry of `array` at |h|.
typedef struct {
  size_t reach[MAX_AXES];
  const double *profile[MAX_AXES];
  const double *array;
} lag_weights;

// Adds up the weighted periodic images of the kernel. Standard, window, cut-off
// and intrinsic embedding differ only in their weights and tail (or NULL).
void embed_images(host *h, kernel *k, const radial_tail *tail,
                  const lag_weights *weights, const torus *t, double *out);

// Over the lags of a grid: the largest |c(h) - |drift h|^2 - r(h) - offset| for
// the torus covariance c and the kernel r, and the largest |r(0) - r(h)|.
typedef struct {
  double error, semivariogram;
} lag_comparison;
lag_comparison embed_compare(host *h, kernel *k, const torus *t,
                             const double *values, const size_t dim[MAX_AXES],
                             const linear_map *drift, double offset);

// Helgason, Pipiras and Abry's window (3.4) at lags 0 to reach[a]: the box of
// half-widths `half`, convolved with a round bump of radii `radius` <= half.
void round_window(host *h, int axes, const double *half, const double *radius,
                  const size_t reach[MAX_AXES], double *out);

#endif
