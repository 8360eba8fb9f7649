#include "method/waves.h"

#include <math.h>

#include "algebra/quadrature.h"
#include "base/maths.h"

// One rule has at most so many nodes. Faster waves get panels, each with so
// many nodes for so many radians.
enum { WHOLE_RULE = 250, PANEL = 48, PANEL_RADIANS = 100 };

// The nodes of the rule along one axis of the ball, from the largest phase that
// this and the later axes reach on the grid.
static double rule_size(const hole_effect *e, const size_t *dim, int axis) {
  if (e->power <= -1 && axis == e->root.rows - 1) {
    return 1; // the spectrum is the ball's surface
  }
  double square = 0;
  for (int corner = 0; corner < 1 << MAX_AXES; corner++) {
    double sum = 0;
    for (int row = axis; row < e->root.rows; row++) {
      double phase = 0;
      for (int a = 0; a < MAX_AXES; a++) {
        const bool one_node = dim[0] * dim[1] * dim[2] <= 1;
        const double extent = one_node ? (double)dim[a] : (double)dim[a] - 1;
        phase += e->root.entry[row][a] * ((corner >> a & 1) ? extent : -extent);
      }
      sum += phase * phase;
    }
    square = fmax(square, sum);
  }
  const double phase = sqrt(square);
  const double whole = ceil((phase + 10.5 * cbrt(phase) + 8) / 4);
  return whole <= WHOLE_RULE ? whole
                             : PANEL * ceil(phase * PI / 2 / PANEL_RADIANS);
}

double wave_count(const hole_effect *e, const size_t dim[MAX_AXES]) {
  double count = 0.5; // opposite waves are one
  for (int a = 0; a < e->root.rows; a++) {
    count *= 2 * rule_size(e, dim, a);
  }
  return count;
}

typedef struct {
  size_t count;
  double *at, *weight;
} rule;

// For the weight (1 - f^2)^power on (0, 1).
static rule half_rule(host *h, size_t n, double power) {
  const rule r = {n, host_zeros(h, (double)n), host_zeros(h, (double)n)};
  if (power <= -1) {
    r.at[0] = r.weight[0] = 1;
  } else if (n <= WHOLE_RULE) {
    gauss_jacobi(h, n, -0.5, power, r.at, r.weight);
    for (size_t i = 0; i < n; i++) {
      r.at[i] = sqrt(r.at[i]);
    }
  } else {
    // In the angle, where the weight is a power of the sine.
    power = 2 * power + 1;
    double at[2][PANEL];
    double weight[2][PANEL];
    gauss_jacobi(h, PANEL, power, 0, at[0], weight[0]);
    gauss_jacobi(h, PANEL, 0, 0, at[1], weight[1]);
    double total = 0;
    for (size_t i = 0; i < n; i++) {
      const size_t panel = i / PANEL;
      const double x = (double)panel + at[panel > 0][i % PANEL];
      const double angle = x * PI / 2 * PANEL / (double)n;
      r.at[i] = cos(angle);
      r.weight[i] = weight[panel > 0][i % PANEL] / (panel > 0 ? 1 : power + 1) *
                    pow(sin(angle) / fmin(x, 1), power);
      total += r.weight[i];
    }
    for (size_t i = 0; i < n; i++) {
      r.weight[i] /= total;
    }
  }
  return r;
}

// Each node of an axis cuts out a smaller ball, which is taken whole. Returns
// the weight of wave i, and adds up its frequency along the grid's axes.
static double ball_node(const hole_effect *e, const rule *rules, size_t count,
                        size_t i, double frequency[MAX_AXES]) {
  double radius = 1;
  double weight = 1;
  for (int row = 0; row < e->root.rows; row++) {
    if (row > 0) {
      count /= 2;
      weight /= 2;
      if (i >= count) {
        radius = -radius;
        i -= count;
      }
    }
    count = count > rules[row].count ? count / rules[row].count : 1;
    const double x = rules[row].at[i / count];
    weight *= rules[row].weight[i / count];
    i %= count;
    for (int a = 0; a < MAX_AXES; a++) {
      frequency[a] += radius * x * e->root.entry[row][a];
    }
    radius *= sqrt((1 - x) * (1 + x));
  }
  return weight;
}

// The exponential of a semicircle, of Barnett, Magland and af Klinteberg.
static double spread_weight(double steps) {
  const double arc = sqrt(fmax(1 - pow(2 * steps / WAVE_WIDTH, 2), 0));
  return exp(2.3 * WAVE_WIDTH * (arc - 1));
}

// Fills the gain at each node that undoes the spreading, and returns the most
// by which a wave is then off.
static double axis_gain(size_t nodes, size_t period, double *gain) {
  double half_steps[WAVE_WIDTH];
  for (int k = 0; k < WAVE_WIDTH; k++) {
    half_steps[k] = spread_weight((k + 1) / 2.0);
  }
  const size_t middle = nodes / 2;
  const double turn = 2 * PI / (double)period;
  for (size_t i = 0; i <= middle; i++) {
    double sum = 0.5;
    for (int k = 0; k < WAVE_WIDTH; k++) {
      sum += cos(turn * (double)i * (k + 1) / 2) * half_steps[k];
    }
    gain[middle - i] = gain[middle + i < nodes ? middle + i : 0] = 1 / sum;
  }
  double error = 0;
  for (size_t trial = 0; trial < (size_t)40 * 16; trial++) {
    const size_t i = (size_t)((double)(middle + 1) * golden_share(trial / 16));
    double re = 0;
    double im = 0;
    for (int k = 1; k <= WAVE_WIDTH; k++) {
      const double steps = k - WAVE_WIDTH / 2.0 - (double)(trial % 16) / 16;
      re += cos(turn * (double)i * steps) * spread_weight(steps);
      im += sin(turn * (double)i * steps) * spread_weight(steps);
    }
    error =
        worse(error, hypot(gain[middle - i] * re - 1, gain[middle - i] * im));
  }
  return 2 * error;
}

// With the right noise, a field is the covariance with one corner.
static double corner_error(host *h, kernel *k, const waves *v,
                           const double *frequency) {
  const part all = waves_part(v);
  void *work = all.prepare(h, &all, whole_team(h));
  double *normals = host_zeros(h, 2 * (double)v->count);
  double *drawn = host_zeros(h, (double)all.size);
  const noise source = {.given = normals, .streams = 1, .avx2 = h->avx2};
  kernel_prepare(h, k, (double)all.size);
  double error = 0;
  for (int corner = 0; corner < 1 << v->torus.axes; corner += 2) {
    ptrdiff_t at[MAX_AXES];
    for (int a = 0; a < MAX_AXES; a++) {
      at[a] = (corner >> a & 1) ? (ptrdiff_t)v->dim[a] - 1 : 0;
    }
    for (size_t i = 0; i < v->count; i++) {
      double phase = 0;
      for (size_t a = 0; a < MAX_AXES; a++) {
        const ptrdiff_t lag = (ptrdiff_t)(v->dim[a] / 2) - at[a];
        phase += frequency[i * MAX_AXES + a] * (double)lag;
      }
      normals[2 * i] = v->amplitude[i] * cos(phase);
      normals[2 * i + 1] = v->amplitude[i] * sin(phase);
    }
    all.draw(work, &source, drawn);
    for (size_t i = 0; i < all.size;) {
      const size_t line = i / v->dim[0];
      const size_t n = min_size(LAG_CHUNK, v->dim[0] - i % v->dim[0]);
      const ptrdiff_t start[] = {(ptrdiff_t)(i % v->dim[0]),
                                 (ptrdiff_t)(line % v->dim[1]) - at[1],
                                 (ptrdiff_t)(line / v->dim[1]) - at[2]};
      lag_row row;
      double wanted[LAG_CHUNK];
      kernel_values(k, row_lags(&row, n, start), wanted);
      for (size_t j = 0; j < n; j++) {
        error = worse(error, drawn[i++] - wanted[j]);
      }
    }
  }
  return error;
}

double spread_waves(host *h, const hole_effect *e, waves *v) {
  rule rules[MAX_AXES];
  for (int row = 0; row < e->root.rows; row++) {
    rules[row] = half_rule(h, (size_t)rule_size(e, v->dim, row),
                           e->power + (e->root.rows - 1 - row) / 2.0);
  }
  const size_t count = (size_t)wave_count(e, v->dim);
  const size_t axes = (size_t)v->torus.axes;
  const double variance = kernel_origin(e->kernel);
  double *frequency = host_zeros(h, (double)count * MAX_AXES);
  double *amplitude = host_zeros(h, (double)count);
  int *first = host_alloc(h, (double)(count * axes), sizeof(int));
  double *weights = host_zeros(h, (double)(count * axes) * WAVE_WIDTH);
  for (size_t i = 0; i < count; i++) {
    double *own = frequency + i * MAX_AXES;
    amplitude[i] = sqrt(variance * ball_node(e, rules, count, i, own));
    for (size_t a = 0; a < axes; a++) {
      const double period = (double)v->torus.m[a];
      const double position = own[a] * period / (2 * PI);
      const double low = floor(position) + 1 - WAVE_WIDTH / 2.0;
      first[a * count + i] = (int)fmod(fmod(low, period) + period, period) + 1;
      for (size_t k = 0; k < WAVE_WIDTH; k++) {
        weights[(a * count + i) * WAVE_WIDTH + k] =
            spread_weight(low + (double)k - position);
      }
    }
  }
  double *gain = host_zeros(h, (double)(v->dim[0] + v->dim[1] + v->dim[2]));
  *v = (waves){v->torus,  {v->dim[0], v->dim[1], v->dim[2]},
               count,     WAVE_WIDTH,
               amplitude, first,
               weights,   gain};
  double spreading = 0;
  for (size_t a = 0; a < MAX_AXES; gain += v->dim[a++]) {
    gain[0] = 1;
    spreading += a < axes ? axis_gain(v->dim[a], v->torus.m[a], gain) : 0;
  }
  return corner_error(h, e->kernel, v, frequency) + 3 * variance * spreading;
}
