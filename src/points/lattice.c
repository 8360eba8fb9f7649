#include "points/lattice.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "points/rows.h"

// How far a coordinate may be off its node unremarked, in steps.
static const double SLACK = 0.01;

// Gaps below this share of the largest coordinate are only rounding.
static const double ROUNDING = 1e-12;

// A gap may be the step if it is this many times the next shorter one, and
// leaves fewer than this many nodes per value.
static const double LEAST_JUMP = 20;
static const double MOST_NODES_PER_VALUE = 50;

// The bits that single precision keeps after the leading one.
enum { SINGLE_BITS = 23 };

static double mean_at(size_t n, const double *values, const double *node,
                      double wanted) {
  double first = 0;
  double sum = 0;
  double count = 0;
  for (size_t i = 0; i < n; i++) {
    if (node[i] == wanted) {
      if (count == 0) {
        first = values[i];
      }
      count++;
      sum += values[i] - first;
    }
  }
  return first + sum / count;
}

// The line of least squares, if it is within single precision of every value.
static bool rounded_axis(size_t n, const double *values, const double *node,
                         axis_fit *fit) {
  double middle = 0;
  double centre = 0;
  double largest = 0;
  for (size_t i = 0; i < n; i++) {
    middle += node[i] / (double)n;
    centre += (values[i] - values[0]) / (double)n;
    largest = fmax(largest, fabs(values[i]));
  }
  double both = 0;
  double square = 0;
  for (size_t i = 0; i < n; i++) {
    both += (node[i] - middle) * (values[i] - values[0] - centre);
    square += (node[i] - middle) * (node[i] - middle);
  }
  axis_fit line = {.step = both / square};
  line.start = values[0] + (centre - line.step * middle);
  for (size_t i = 0; i < n; i++) {
    line.moved =
        worse(line.moved, values[i] - line.start - node[i] * line.step);
  }
  const double last_place = exp2(floor(log2(largest)) - SINGLE_BITS);
  if (line.moved < last_place && last_place < fabs(line.step) / 4) {
    *fit = line;
    return true;
  }
  return false;
}

axis_fit fit_axis(size_t n, const double *values, const double *node,
                  int *off) {
  double last = 0;
  for (size_t i = 0; i < n; i++) {
    last = node[i] > last ? node[i] : last;
  }
  axis_fit fit = {.start = mean_at(n, values, node, 0), .step = 1};
  if (last > 0) {
    fit.step = (mean_at(n, values, node, last) - fit.start) / last;
  }
  for (size_t i = 0; i < n; i++) {
    const double gap = values[i] - fit.start - node[i] * fit.step;
    off[i] = last > 0 && !(fabs(gap) < SLACK * fabs(fit.step));
    fit.misses += (size_t)off[i];
  }
  if (fit.misses > 0 && rounded_axis(n, values, node, &fit)) {
    memset(off, 0, n * sizeof(int));
  }
  return fit;
}

typedef struct {
  double value;
  size_t first; // the first row that has it
} level;

static int by_value(const void *left, const void *right) {
  const double a = ((const level *)left)->value;
  const double b = ((const level *)right)->value;
  return (a > b) - (a < b);
}

typedef struct {
  size_t n, count;
  const double *values;
  const int *first; // the first equal row of each, from 1
  const level *levels;
} axis_values;

static axis_fit fit_by_step(const axis_values *x, double step, double *node,
                            int *off) {
  double at = 0;
  for (size_t k = 0; k < x->count; k++) {
    if (k > 0) {
      at += rint((x->levels[k].value - x->levels[k - 1].value) / step);
    }
    node[x->levels[k].first] = at;
  }
  for (size_t i = 0; i < x->n; i++) {
    node[i] = node[x->first[i] - 1];
  }
  return fit_axis(x->n, x->values, node, off);
}

// The median of the sorted gaps that are about as long as the first, which
// resists a stray value, and their mean, which undoes rounding.
static void typical_gaps(size_t n, const level *gaps, double out[2]) {
  size_t count = 1;
  double sum = gaps[0].value;
  while (count < n && gaps[count].value < 1.5 * gaps[0].value) {
    sum += gaps[count++].value;
  }
  out[0] = (gaps[(count - 1) / 2].value + gaps[count / 2].value) / 2;
  out[1] = sum / (double)count;
}

axis_fit find_axis(host *h, size_t n, const double *values, double *node,
                   int *off) {
  int *first = host_alloc(h, (double)n, sizeof(int));
  first_equal_rows(h, n, 1, values, first);
  level *levels = host_alloc(h, (double)n, sizeof(level));
  size_t count = 0;
  for (size_t i = 0; i < n; i++) {
    if ((size_t)first[i] == i + 1) {
      levels[count++] = (level){values[i], i};
    }
  }
  qsort(levels, count, sizeof *levels, by_value);
  level *gaps = host_alloc(h, (double)count, sizeof(level));
  for (size_t k = 1; k < count; k++) {
    gaps[k - 1].value = levels[k].value - levels[k - 1].value;
  }
  qsort(gaps, count - 1, sizeof *gaps, by_value);
  const axis_values x = {n, count, values, first, levels};
  const double low = levels[0].value;
  const double high = levels[count - 1].value;
  if (count == 1 || gaps[count - 2].value <= ROUNDING * fmax(-low, high)) {
    fit_by_step(&x, INFINITY, node, off);
    return (axis_fit){.start = low, .step = 1};
  }
  // A step is the shortest of some gaps that are far longer than any before.
  double best = 0;
  size_t fewest = n;
  for (size_t k = 0; k + 1 < count; k++) {
    if ((k == 0 || gaps[k].value > LEAST_JUMP * gaps[k - 1].value) &&
        (high - low) / gaps[k].value < MOST_NODES_PER_VALUE * (double)count) {
      double steps[2];
      typical_gaps(count - 1 - k, gaps + k, steps);
      for (size_t j = 0; j < 2; j++) {
        const axis_fit fit = fit_by_step(&x, steps[j], node, off);
        if (fit.misses == 0) {
          return fit;
        }
        if (fit.misses < fewest) {
          best = steps[j];
          fewest = fit.misses;
        }
      }
    }
  }
  if (best > 0) {
    return fit_by_step(&x, best, node, off);
  }
  for (size_t i = 0; i < n; i++) {
    node[i] = 0;
    off[i] = 1;
  }
  return (axis_fit){.start = low, .step = 1, .misses = n};
}
