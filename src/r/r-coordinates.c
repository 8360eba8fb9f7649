// Arithmetic on the coordinates of very many places.

#include <Rmath.h>
#include <float.h>

#include "r/r-host.h"

// Grids may have more nodes than can be stored, so sizes stay doubles.
typedef struct {
  int axes;
  const double *dim, *origin, *spacing;
} grid;

static grid unpack_grid(SEXP x, bool placed) {
  const double axes = (double)r_length(x, "dim");
  if (axes < 1 || axes > KERNEL_AXES) {
    r_damaged("dim");
  }
  return (grid){(int)axes, r_finite(x, "dim", axes),
                placed ? r_finite(x, "origin", axes) : NULL,
                placed ? r_finite(x, "spacing", axes) : NULL};
}

// Coordinates may be missing here.
static points unpack_points(SEXP x, int axes) {
  const size_t count = r_length(x, "x") / (size_t)axes;
  return (points){count, axes, r_doubles(x, "x", (double)count * axes)};
}

// The coordinates of the nodes that have some indices, from 1.
SEXP r_grid_nodes(host *h, SEXP request) {
  (void)h;
  const grid g = unpack_grid(request, true);
  const points index = unpack_points(request, 1);
  SEXP out = r_new_matrix(index.count, (size_t)g.axes);
  double *x = REAL(out);
  double node[KERNEL_AXES] = {0};
  for (size_t i = 0; i < index.count; i++) {
    // Most indices follow the one before, and need no division.
    const bool next = i > 0 && index.x[i] == index.x[i - 1] + 1;
    if (!next || ++node[0] >= g.dim[0]) {
      double left = index.x[i] - 1;
      for (int a = 0; a < g.axes; a++) {
        const double lines = floor(left / g.dim[a]);
        node[a] = left - lines * g.dim[a];
        left = lines;
      }
    }
    for (int a = 0; a < g.axes; a++) {
      x[(size_t)a * index.count + i] = g.origin[a] + g.spacing[a] * node[a];
    }
  }
  return out;
}

// The index, from 1, of the node that has these numbers. NA if none.
static double node_index(const grid *g, const double *node) {
  double index = 0;
  for (int a = g->axes; a-- > 0;) {
    if (!(node[a] >= 0 && node[a] < g->dim[a] && node[a] == floor(node[a]))) {
      return NA_REAL;
    }
    index = index * g->dim[a] + node[a];
  }
  return index + 1;
}

SEXP r_grid_index(host *h, SEXP request) {
  (void)h;
  const grid g = unpack_grid(request, false);
  const points nodes = unpack_points(request, g.axes);
  SEXP out = r_new_doubles((double)nodes.count);
  double *index = REAL(out);
  for (size_t i = 0; i < nodes.count; i++) {
    double node[KERNEL_AXES];
    index[i] = node_index(&g, take_points(nodes, 1, &i, node).x);
  }
  return out;
}

// Coordinates counted in nodes from 0, and whole if they are but for rounding.
SEXP r_node_coordinates(host *h, SEXP request) {
  (void)h;
  const grid g = unpack_grid(request, true);
  const points at = unpack_points(request, g.axes);
  SEXP out = r_new_matrix(at.count, (size_t)g.axes);
  double *nodes = REAL(out);
  for (int a = 0; a < g.axes; a++) {
    for (size_t i = 0; i < at.count; i++) {
      const double x = point_axis(at, a)[i];
      const double node = (x - g.origin[a]) / g.spacing[a];
      const double size = fabs(x) + fabs(g.origin[a]);
      const double rounding = 1e-11 + 8 * DBL_EPSILON * size / g.spacing[a];
      *nodes++ = fabs(node - rint(node)) <= rounding ? rint(node) : node;
    }
  }
  return out;
}

// Multilinear interpolation from the nodes whose values are not NA, at points
// that are counted in nodes. NaN where there are none.
SEXP r_interpolate(host *h, SEXP request) {
  (void)h;
  const grid g = unpack_grid(request, false);
  const points at = unpack_points(request, g.axes);
  const double *values = r_doubles(request, "values", ANY_LENGTH);
  const double length = (double)r_length(request, "values");
  SEXP out = r_new_doubles((double)at.count);
  for (size_t i = 0; i < at.count; i++) {
    double total = 0;
    double mass = 0;
    for (int corner = 0; corner < 1 << g.axes; corner++) {
      double node[KERNEL_AXES];
      double weight = 1;
      for (int a = 0; a < g.axes; a++) {
        node[a] = floor(point_axis(at, a)[i]) + (corner >> a & 1);
        weight *= 1 - fabs(point_axis(at, a)[i] - node[a]);
      }
      const double index = node_index(&g, node);
      if (index >= 1 && index <= length && !isnan(values[(size_t)index - 1])) {
        total += weight * values[(size_t)index - 1];
        mass += weight;
      }
    }
    REAL(out)[i] = total / mass;
  }
  return out;
}

// From degrees of longitude and latitude. Those beyond `pole` are a pole.
SEXP r_sphere_points(host *h, SEXP request) {
  (void)h;
  const points at = unpack_points(request, 2);
  const double radius = *r_finite(request, "radius", 1);
  const double pole = *r_finite(request, "pole", 1);
  SEXP out = r_new_matrix(at.count, MAX_AXES);
  double *x = REAL(out);
  for (size_t i = 0; i < at.count; i++) {
    const double turned = fmod(at.x[i], 360);
    const double lon = (turned < 0 ? turned + 360 : turned) / 180;
    const double degrees = at.x[at.count + i];
    const double lat =
        fabs(degrees) > pole ? copysign(0.5, degrees) : degrees / 180;
    x[i] = radius * (cospi(lat) * cospi(lon));
    x[at.count + i] = radius * (cospi(lat) * sinpi(lon));
    x[2 * at.count + i] = radius * sinpi(lat);
  }
  return out;
}
