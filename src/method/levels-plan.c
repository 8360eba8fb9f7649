// Every choice here decides what a seed draws, so none may change.
#include <math.h>

#include "kernel/profile.h"
#include "method/levels.h"
#include "method/polynomial.h"
#include "method/taps.h"

// A dense factor ends the levels where that is cheaper, up to so many nodes.
enum { MOST_DENSE_NODES = 2000 };

// A level's torus reaches about so many widths beyond its lattice.
static const double MARGIN = 60;

typedef struct {
  double size, cost;
} transform_length;

// The lengths that FFTW's estimated plans transform sooner than any longer one,
// and their nanoseconds per node, from inst/bench/sizes.c.
static const transform_length LENGTHS[] = {
    {16, 1.1},   {20, 1.3},   {24, 1.3},   {28, 0.9},   {32, 1.2},
    {40, 1},     {48, 0.7},   {56, 0.8},   {64, 0.8},   {72, 0.8},
    {80, 1.1},   {96, 0.9},   {100, 1},    {112, 1},    {120, 1},
    {128, 0.9},  {140, 1.1},  {160, 1},    {168, 1.6},  {200, 1.1},
    {224, 1},    {240, 1},    {256, 1},    {280, 1.1},  {320, 1.1},
    {400, 1.1},  {448, 1.1},  {512, 1},    {640, 1.1},  {672, 1.8},
    {768, 1.5},  {800, 1.5},  {896, 1.6},  {1024, 1.2}, {1120, 1.6},
    {1280, 1.2}, {1440, 1.6}, {1536, 1.6}, {1600, 1.6}, {1792, 1.7},
    {2048, 1.3}, {2240, 1.8}, {2304, 1.7}, {2560, 1.5}, {3072, 1.8},
    {3200, 2},   {3584, 1.9}, {4000, 2.1}};

static transform_length cheapest_transform(double n) {
  const transform_length *end = LENGTHS + sizeof LENGTHS / sizeof LENGTHS[0];
  for (const transform_length *t = LENGTHS; t < end; t++) {
    if (t->size >= n) {
      return *t;
    }
  }
  // Longer ones are made of rows of 641 to 1280; see fft.c.
  for (int k = 2; k <= 40; k++) {
    for (const transform_length *t = LENGTHS; t->size <= 1280; t++) {
      if (t->size > 640 && ldexp(t->size, k) >= n) {
        return (transform_length){ldexp(t->size, k), t->cost + 1};
      }
    }
  }
  return (transform_length){INFINITY, 3};
}

static double volume(const double sides[MAX_AXES]) {
  return sides[0] * sides[1] * sides[2];
}

static void measure_axes(const sheared_box *box, level_plan *p) {
  p->box = *box;
  p->root = triangular_map(box->map);
  p->even = is_even_map(box->map);
  double longest = 0;
  for (int a = 0; a < box->axes; a++) {
    longest = fmax(longest, column_length(&p->root, a));
  }
  double columns[MAX_AXES * MAX_AXES] = {0};
  for (int a = 0; a < box->axes; a++) {
    for (int row = 0; row <= a; row++) {
      columns[a * box->axes + row] = p->root.entry[row][a] /= longest;
    }
    p->rate[a] = column_length(&p->root, a);
  }
  half_widths((points){(size_t)box->axes, box->axes, columns}, p->span);
}

void plan_metric(host *h, points map, const size_t dim[MAX_AXES],
                 level_plan *p) {
  sheared_box boxes[MOST_BOXES];
  const size_t count = sheared_boxes(h, map, dim, boxes);
  size_t best = 0;
  double least = INFINITY;
  for (size_t i = 0; i < count; i++) {
    measure_axes(boxes + i, p);
    // About the nodes of the first level, and of the coarse ones.
    double first = 1;
    double coarse = 3;
    for (int a = 0; a < p->box.axes; a++) {
      const double margin = MARGIN * fmin(p->rate[a] * p->span[a], 1e3);
      first *= p->box.dim[a] + margin;
      coarse *= margin;
    }
    best = first + coarse < least ? i : best;
    least = fmin(least, first + coarse);
  }
  measure_axes(boxes + best, p);
}

void plan_mixture(host *h, const kernel *k, level_plan *p) {
  int fastest = 0;
  double span = 0;
  for (int a = 0; a < p->box.axes; a++) {
    fastest = p->rate[a] > p->rate[fastest] ? a : fastest;
    span = fmax(span, p->span[a]);
  }
  const mixture_aim aim = {1 / span, 2 * box_radius(&p->root, p->box.dim),
                           MIXTURE_SHARE * p->allowed,
                           DROPPED_SHARE * p->allowed};
  p->mixture = gaussian_mixture(
      h, kernel_along(h, k, p->box.basis + fastest * k->axes), aim);
}

linear_map level_root(const level_plan *p, const level *l) {
  linear_map root = p->root;
  for (int k = 0; k < MAX_AXES * MAX_AXES; k++) {
    root.entry[k % MAX_AXES][k / MAX_AXES] *= l->step[k / MAX_AXES];
  }
  return root;
}

// Gives a level the torus that its band needs, and the cost of drawing on it.
static void choose_torus(const level_plan *p, level *l) {
  const mixture *m = &p->mixture;
  const int axes = p->box.axes;
  // A few Gaussians matter at the edge of a torus, on a few levels.
  const double images = 8 * axes * (p->even ? 1 : pow(3, axes - 1));
  double count = 0;
  double reach = 0;
  for (size_t j = 0; j < m->count && m->width[j] < fmin(l->to, p->top); j++) {
    if (m->width[j] >= l->from) {
      const double heavy = images * m->weight[j] / (IMAGES_SHARE * p->allowed);
      reach = fmax(reach, m->width[j] * sqrt(log(fmax(heavy, 3))));
      count++;
    }
  }
  if (count == 0) {
    return;
  }
  double per_node = 0;
  double reached = 1;
  l->torus[1] = l->torus[2] = 1;
  for (int a = 0; a < axes; a++) {
    const double margin = p->span[a] / l->step[a] * reach;
    const transform_length t = cheapest_transform(
        fmax((p->box.dim[a] - 1) / l->step[a] + margin, l->dim[a]));
    l->torus[a] = t.size;
    per_node += p->costs.level_node + p->costs.transform * t.cost;
    reached *= margin;
  }
  l->cost = p->costs.level + volume(l->torus) * per_node +
            p->costs.gaussian * count * reached;
}

// The level with so many taps, if its smoothest axis is coarsened by `factor`.
static level coarsened(const level_plan *p, level l, double taps,
                       double coarsening) {
  // Later levels share their half, and their errors are interpolated in turn.
  const double share = (l.from == 0 ? 0.5 : 0.125) * TAPS_SHARE;
  double slowest = INFINITY;
  for (int a = 0; a < p->box.axes; a++) {
    slowest = fmin(slowest, p->rate[a] * l.step[a]);
  }
  l.taps = taps;
  l.width = least_width(taps, share * plan_accuracy(p) / p->box.axes);
  l.to = l.width * coarsening * slowest;
  for (int a = 0; a < p->box.axes; a++) {
    l.factor[a] =
        fmax(floor(l.to / l.width / (p->rate[a] * l.step[a]) + 1e-6), 1);
  }
  choose_torus(p, &l);
  l.cost += volume(l.dim) * (p->costs.refined_node + p->costs.tap * taps);
  return l;
}

// A guess at the cost of the levels after one, which end at the width `widest`.
static double later_cost(const level_plan *p, const level *l, double widest) {
  double next = p->costs.torus_node;
  double least = p->costs.torus_node;
  for (int a = 0; a < p->box.axes; a++) {
    const double margin = MARGIN * p->rate[a] * p->span[a];
    const double taps = l->factor[a] > 1 ? l->taps : 0;
    next *= ceil(l->dim[a] / l->factor[a]) + taps + margin;
    least *= margin + 10;
  }
  return next + fmax(log(widest / l->to), 0) * (p->costs.level + least);
}

static level best_level(const level_plan *p, level start) {
  static const double FACTORS[] = {2, 3, 4, 5, 6, 8, 12, 16, 32, 64};
  const bool given = p->factor > 0;
  double widest = 0;
  for (size_t j = 0; j < p->mixture.count && p->mixture.width[j] < p->top;
       j++) {
    widest = p->mixture.width[j];
  }
  level best = start;
  double least = INFINITY;
  for (int taps = 8; taps <= 24; taps += 4) {
    for (size_t i = 0; i < (given ? 1 : sizeof FACTORS / sizeof *FACTORS);
         i++) {
      const level l = coarsened(p, start, taps, given ? p->factor : FACTORS[i]);
      const double total = l.cost + later_cost(p, &l, widest);
      if (l.to > l.from && l.to <= widest && total < least) {
        best = l;
        least = total;
      }
    }
  }
  level last = start;
  last.to = p->top;
  choose_torus(p, &last);
  if (isinf(least) || (!given && last.cost < least)) {
    best = last;
    least = last.cost;
  }
  const double nodes = volume(start.dim);
  start.to = p->top;
  start.dense = true;
  start.cost =
      (p->costs.dense_cube * nodes + p->costs.dense_entry) * nodes * nodes;
  const bool small = nodes <= MOST_DENSE_NODES && start.from > 0 && !given;
  return small && start.cost < least ? start : best;
}

void plan_levels(level_plan *p) {
  level next = {.dim = {p->box.dim[0], p->box.dim[1], p->box.dim[2]},
                .step = {1, 1, 1},
                .factor = {1, 1, 1}};
  p->top = POLYNOMIAL_WIDTH * box_radius(&p->root, p->box.dim);
  p->cost = 0;
  for (p->count = 0; p->count < MOST_LEVELS;) {
    const level l = best_level(p, next);
    p->levels[p->count++] = l;
    p->cost += l.cost;
    if (l.taps == 0) {
      return;
    }
    next.from = l.to;
    for (int a = 0; a < MAX_AXES; a++) {
      const double overhang = l.factor[a] > 1 ? l.taps - 1 : 0;
      next.dim[a] = ceil(l.dim[a] / l.factor[a]) + overhang;
      next.step[a] *= l.factor[a];
    }
    if (p->count == 1) {
      // The polynomial is drawn on the second lattice, which reaches further.
      const linear_map root = level_root(p, &next);
      p->top = fmax(POLYNOMIAL_WIDTH * box_radius(&root, next.dim), next.from);
    }
  }
  p->cost = INFINITY;
}
