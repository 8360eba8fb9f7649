// The parts of each level of a plan, and a bound on their error.
#include <float.h>
#include <math.h>

#include "base/maths.h"
#include "embed/gaussians.h"
#include "fourier/spectrum.h"
#include "method/levels.h"
#include "method/polynomial.h"
#include "method/taps.h"

// The relative nugget that lets a dense band's factor do without pivots.
static const double JITTER = 2e-13;

static mixture band_of(mixture m, double from, double to) {
  for (; m.count > 0 && *m.width < from; m.count--) {
    m.width++;
    m.weight++;
  }
  while (m.count > 0 && m.width[m.count - 1] >= to) {
    m.count--;
  }
  return m;
}

static double band_value(const mixture *m, double t) {
  double sum = 0;
  for (size_t j = 0; j < m->count; j++) {
    sum += m->weight[j] * exp(-t * t / (m->width[j] * m->width[j]));
  }
  return sum;
}

// The spectrum of a sum of Gaussians is another, on the reversed torus.
static gaussians dual_gaussians(host *h, const gaussians *g, const torus *t) {
  const int n = t->axes;
  const double(*root)[KERNEL_AXES] = g->root.entry;
  double columns[MAX_AXES * MAX_AXES] = {0};
  double cell = 1;
  for (int a = 0; a < n; a++) {
    double *column = columns + (n - 1 - a) * n; // row a of the inverse
    for (int j = a; j < n; j++) {
      column[j] = j == a ? PI / (double)t->m[a] : 0;
      for (int i = a; i < j; i++) {
        column[j] -= column[i] * root[i][j];
      }
      column[j] /= root[j][j];
    }
    cell *= root[a][a];
  }
  double *width = host_zeros(h, (double)g->count);
  double *mass = host_zeros(h, (double)g->count);
  for (size_t j = 0; j < g->count; j++) {
    const size_t k = g->count - 1 - j;
    width[k] = 1 / g->width[j];
    mass[k] = g->weight[j] * pow(sqrt(PI) * g->width[j], n) / cell;
  }
  return (gaussians){triangular_map((points){(size_t)n, n, columns}), g->count,
                     mass, width};
}

static double *band_spectrum(host *h, const gaussians *g, const torus *t) {
  enum { MOST_IMAGES = 1000 };
  double longest = 0;
  for (int a = 0; a < t->axes; a++) {
    longest = fmax(longest, column_length(&g->root, a));
  }
  // Wide ones are narrow in frequency, and need no transform there.
  const bool wide = g->width[0] >= 3 * longest;
  const torus reversed = torus_reversed(t);
  const torus *on = wide ? &reversed : t;
  const gaussians summed = wide ? dual_gaussians(h, g, t) : *g;
  double reach[MAX_AXES] = {0};
  gaussians_reach(&summed, reach);
  for (int a = 0; a < t->axes; a++) {
    if (!(reach[a] <= MOST_IMAGES * (double)on->m[a])) {
      h->fail("method", "The anisotropy is too strong for method "
                        "\"multilevel\". Use \"auto\".");
    }
  }
  double *values = host_alloc(
      h, fmax((double)torus_length(t), (double)torus_length(&reversed)),
      sizeof(double));
  gaussian_images(h, &summed, on, values);
  if (!wide) {
    symmetric_dft_run(symmetric_dft_plan(h, t), values, 1, values);
  }
  return values;
}

static void torus_band(host *h, const level_plan *p, const level *l,
                       const mixture *band, level_parts *out) {
  const double *m = l->torus;
  const torus t = {
      p->box.axes, {(size_t)m[0], (size_t)m[1], (size_t)m[2]}, p->even};
  const torus layout = torus_reversed(&t);
  const gaussians g = {level_root(p, l), band->count, band->weight,
                       band->width};
  double *spectrum = band_spectrum(h, &g, &t);
  for (size_t i = 0; l->from == 0 && i < torus_length(&layout); i++) {
    spectrum[i] += band->nugget;
  }
  // The images beyond the torus, at the nearest lags of the grid itself.
  double images = 0;
  for (int a = 0; a < t.axes; a++) {
    const double period = m[a] * l->step[a];
    images += band_value(band, (period - p->box.dim[a] + 1) / p->span[a]) +
              band_value(band, period / p->span[a]);
  }
  out->spectrum = spectrum;
  out->error += images * (p->even ? 1.01 : pow(3, t.axes - 1)) +
                spectrum_summarise(&layout, spectrum).clipped +
                4 * DBL_EPSILON * band_value(band, 0);
}

static expansion dense_band(host *h, const level_plan *p, const level *l,
                            const mixture *band) {
  const linear_map root = level_root(p, l);
  const int dim[] = {(int)l->dim[0], (int)l->dim[1], (int)l->dim[2]};
  const int side[] = {2 * dim[0] - 1, 2 * dim[1] - 1, 2 * dim[2] - 1};
  const int count = side[0] * side[1] * side[2];
  double *at_lag = host_zeros(h, count);
  for (int i = 0; i <= count / 2; i++) {
    const int line = i / side[0];
    const int plane = line / side[1];
    const double lag[] = {i % side[0] - dim[0] + 1, line % side[1] - dim[1] + 1,
                          plane - dim[2] + 1};
    double t = 0;
    map_lengths(&root, (lags){1, {lag, lag + 1, lag + 2}}, false, &t);
    at_lag[i] = at_lag[count - 1 - i] = band_value(band, t);
  }
  const double added = JITTER * at_lag[count / 2];
  at_lag[count / 2] += added;
  const size_t n = (size_t)dim[0] * (size_t)dim[1] * (size_t)dim[2];
  int *index = host_alloc(h, (double)n, sizeof(int));
  int *key = host_alloc(h, (double)n, sizeof(int));
  for (int i = 0; i < (int)n; i++) {
    const int line = i / dim[0];
    index[i] = i + 1;
    key[i] = i % dim[0] + side[0] * (line % dim[1] + side[1] * (line / dim[1]));
  }
  double *values = host_zeros(h, (double)(n * n));
  for (size_t k = 0; k < n * n; k++) {
    values[k] = at_lag[count / 2 + key[k % n] - key[k / n]];
  }
  const matrix_root found = cholesky_root(h, n, values, added, NULL);
  dense_block *block = host_alloc(h, 1, sizeof *block);
  *block = (dense_block){n, found.rank, index, found.factor};
  // Interpolation can magnify an error that is not smooth.
  return (expansion){.core = {n, 1, block},
                     .error = pow(4, p->box.axes) * (added + found.error)};
}

static void refine(host *h, const level_plan *p, const level *l,
                   level_parts *out) {
  const bool first = l->from == 0;
  mixture passing = band_of(p->mixture, l->to, first ? INFINITY : p->top);
  // Of a polynomial, only what varies across the lattice counts.
  double *weight = host_zeros(h, (double)passing.count);
  for (size_t j = 0; j < passing.count; j++) {
    weight[j] = passing.weight[j] * fmin(1, pow(p->top / passing.width[j], 2));
  }
  passing.weight = weight;
  for (int a = 0; a < p->box.axes; a++) {
    if (l->factor[a] > 1) {
      const fitted_taps taps =
          fit_taps(h, (size_t)l->taps, (size_t)l->factor[a], l->width, &passing,
                   p->rate[a] * l->step[a] * l->factor[a]);
      out->taps[a] = taps.weights;
      out->error += taps.error * (first ? 1 : taps.gain);
    }
  }
}

level_parts build_level(host *h, const level_plan *p, size_t i) {
  const level *l = p->levels + i;
  const mixture band = band_of(p->mixture, l->from, fmin(l->to, p->top));
  const mixture wide = band_of(p->mixture, p->top, INFINITY);
  level_parts out = {0};
  if (band.count > 0 && l->dense) {
    out.band = dense_band(h, p, l, &band);
  } else if (band.count > 0) {
    torus_band(h, p, l, &band, &out);
  }
  refine(h, p, l, &out);
  if (i + 1 == min_size(2, p->count) && (wide.count > 0 || wide.constant > 0)) {
    const linear_map root = level_root(p, l);
    out.polynomial = random_polynomial(
        h, &root, l->dim, &wide,
        p->intrinsic ? 0 : band_value(&wide, 0) + wide.constant,
        POLYNOMIAL_SHARE * plan_accuracy(p));
  }
  out.error += out.band.error + out.polynomial.error;
  return out;
}
