#include "method/lattice-plan.h"

enum { STEPS = 101, MOST_SIDES = 3 };

// By number of axes: the sides of a stencil, and for each the error that it
// leaves as a share of the semivariance of one step, from trials with the
// exponential.
static const struct {
  double side, share;
} STENCILS[MAX_AXES][MOST_SIDES + 1] = {
    {{16, 1e-3}}, {{6, 1e-2}, {8, 3.5e-3}, {12, 1e-3}}, {{4, 2e-2}, {6, 5e-3}}};

// The largest along any axis.
static double semivariance(const kernel *k, double step) {
  const double x[] = {0, 0, step, 0, 0};
  double values[MAX_AXES];
  kernel_values(k, (lags){(size_t)k->axes, {x + 2, x + 1, x}}, values);
  double least = INFINITY;
  for (int a = 0; a < k->axes; a++) {
    least = fmin(least, values[a]);
  }
  return kernel_origin(k) - least;
}

// With a few nodes per point, most points have hardly any neighbours within
// their stencil, which is quickest; but in 3-D a long range is slow to embed in
// a large lattice. More are allowed where the error needs them.
static void node_limits(const kernel *k, double count, double longest,
                        lattice_aim aim, double *least, double *most) {
  if (aim.nodes > 0) {
    *least = *most = aim.nodes;
    return;
  }
  *most = fmin(fmin(fmax(16 * count, 0x1p21), 0x1p23), aim.most);
  *least = fmin(4 * count, *most);
  if (k->axes == 3 && (is_intrinsic_kernel(k) || semivariance(k, longest / 2) <
                                                     0.95 * kernel_origin(k))) {
    *least = fmin(*least, 0x1p16);
  }
}

static double lattice_nodes(int axes, const double *extent, double step,
                            double side, double *dim) {
  double nodes = 1;
  for (int a = 0; a < axes; a++) {
    dim[a] = ceil(extent[a] / step) + side + 1;
    nodes *= dim[a];
  }
  return nodes;
}

lattice_plan plan_lattice(host *h, kernel *k, points at, lattice_aim aim) {
  lattice_plan plan = {0};
  double extent[MAX_AXES];
  double longest = 1e-60;
  for (int a = 0; a < at.axes; a++) {
    double high = -INFINITY;
    plan.origin[a] = INFINITY;
    for (size_t i = 0; i < at.count; i++) {
      plan.origin[a] = fmin(plan.origin[a], point_axis(at, a)[i]);
      high = fmax(high, point_axis(at, a)[i]);
    }
    extent[a] = high - plan.origin[a];
    longest = fmax(longest, extent[a]);
  }
  // Steps that depend on the places alone, so the lattice seldom moves with the
  // model.
  kernel_prepare(h, k, STEPS * at.axes);
  double step[STEPS];
  double varies[STEPS + 1] = {0};
  for (int j = STEPS; j-- > 0;) {
    step[j] = longest * pow(2, -j / 4.0);
    varies[j] = fmax(varies[j + 1], semivariance(k, step[j]));
  }
  double least = 0;
  double most = 0;
  node_limits(k, (double)at.count, longest, aim, &least, &most);
  bool enough = false;
  for (int s = 0; !enough && STENCILS[at.axes - 1][s].side > 0; s++) {
    const double own = STENCILS[at.axes - 1][s].side;
    plan.side = aim.side > 0 ? aim.side : own;
    // The error falls about as the cube of the side.
    const double share =
        STENCILS[at.axes - 1][s].share * pow(own / plan.side, 3);
    int j = 0;
    for (; j + 1 < STEPS; j++) {
      const double nodes =
          lattice_nodes(at.axes, extent, step[j + 1], plan.side, plan.dim);
      if (nodes > (share * varies[j] <= aim.aim ? least : most)) {
        break;
      }
    }
    plan.step = step[j];
    plan.expected = share * varies[j];
    enough = aim.side > 0 || plan.expected <= aim.aim;
  }
  lattice_nodes(at.axes, extent, plan.step, plan.side, plan.dim);
  for (int a = 0; a < at.axes; a++) {
    plan.origin[a] -= plan.step * plan.side / 2;
  }
  return plan;
}
