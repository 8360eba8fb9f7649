#include "method/mixture.h"

#include <math.h>

#include "algebra/nonnegative.h"
#include "kernel/profile.h"

// A ladder of widths misses round numbers, at which other choices change.
static const double OFFSET = 0.381966;

// Beyond so many widths a Gaussian is nothing, and one this many times wider
// than every lag is a constant.
static const double NOTHING = 6.3;
static const double CONSTANT = 3e6;

// The most Gaussians of one term, and the distances at which their sum is
// compared with it. The error is a wave with a slow envelope.
enum { MOST_GAUSSIANS = 36000, DISTANCES = 99 };

static const mixture NO_MIXTURE = {.error = INFINITY};

// The sum of the Gaussians at a lag, less that at 0.
static double mixture_change(const mixture *m, double t) {
  double sum = 0;
  for (size_t j = 0; j < m->count; j++) {
    const double u = t / m->width[j];
    sum += m->weight[j] * (u > NOTHING ? -1 : expm1(-u * u));
  }
  return sum;
}

static double total_weight(const mixture *m) {
  double sum = 0;
  for (size_t j = 0; j < m->count; j++) {
    sum += m->weight[j];
  }
  return sum;
}

// Keeps the Gaussians of positive weight, in place.
static mixture positive_part(size_t count, double *width, double *weight) {
  size_t kept = 0;
  for (size_t j = 0; j < count; j++) {
    width[kept] = width[j];
    weight[kept] = weight[j];
    kept += weight[j] > 0;
  }
  return (mixture){.count = kept, .width = width, .weight = weight};
}

// The trapezoid rule for a family's density, in `care` times its own step.
static mixture ladder_mixture(host *h, const term *t, mixture_aim aim,
                              double care) {
  const factor *f = t->factors;
  const mixing m = f->family->mixing(&f->shape);
  const double scale = 1 / factor_rate(f);
  const double widest = CONSTANT * aim.longest;
  const bool intrinsic = is_intrinsic_family(f->family);
  if (m.densities == NULL) {
    double *one = host_zeros(h, 2);
    one[0] = intrinsic ? widest : scale; // the first is a slope and no more
    one[1] = t->variance * (intrinsic ? pow(widest / scale, 2) / 2 : 1);
    return positive_part(1, one, one + 1);
  }
  const double low = 2 * log(aim.shortest / NOTHING);
  const double high = 2 * log(widest);
  if (!(fabs(high - low) / m.step <= MOST_GAUSSIANS)) {
    h->fail("method", "Method \"multilevel\" would need too many Gaussians for "
                      "a power so close to 2. Use \"auto\".");
  }
  const double step = care * m.step;
  const double lowest = floor(low / step) - 1;
  const ladder x = {(size_t)fmax(ceil(high / step) - lowest + 1, 2),
                    step * (lowest + OFFSET) - 2 * log(scale), step};
  double *width = host_zeros(h, (double)x.count);
  double *weight = host_zeros(h, (double)x.count);
  m.densities(h, &m, x, weight);
  for (size_t j = 0; j < x.count; j++) {
    width[j] = scale * exp(rung(x, j) / 2);
    weight[j] *= step * t->variance;
  }
  const mixture found = positive_part(x.count, width, weight);
  if (intrinsic && found.count > 1) {
    // All wider ones are a slope, and their sum is a geometric series.
    const size_t j = found.count - 1;
    weight[j] /=
        1 - weight[j] / weight[j - 1] * pow(width[j - 1] / width[j], 2);
  }
  return found;
}

static mixture family_mixture(host *h, const kernel *one, mixture_aim aim,
                              double care) {
  mixture m = ladder_mixture(h, one->terms, aim, care);
  double t[DISTANCES] = {0, aim.shortest, aim.longest};
  for (int i = 3; i < DISTANCES; i++) {
    t[i] = t[1] * pow(t[2] / t[1], golden_share((size_t)i - 2));
  }
  double values[DISTANCES];
  line_values(one, DISTANCES, t, values);
  for (int i = 1; i < DISTANCES; i++) {
    const double misfit = values[0] - values[i] + mixture_change(&m, t[i]);
    m.nugget = i == 1 ? fmax(misfit, 0) : m.nugget;
    m.error = worse(m.error, 1.5 * (misfit - m.nugget));
  }
  if (!is_intrinsic_family(one->terms->factors->family)) {
    const double rest = values[0] - m.nugget - total_weight(&m);
    m.constant = fmax(rest, 0);
    m.error += fmax(-rest, 0);
  }
  return m;
}

// Lag 0, and then `count` lags in a geometric series.
static double *geometric_lags(host *h, mixture_aim aim, size_t count) {
  double *t = host_zeros(h, (double)count + 1);
  const double low = log(aim.shortest);
  const double step = (log(aim.longest) - low) / (double)(count - 1);
  for (size_t i = 0; i < count; i++) {
    t[i + 1] = exp(low + (double)i * step);
  }
  return t;
}

// The Gaussians of a term that is known only by its values, such as a user's
// function or a product, by least squares with weights that are not negative.
static mixture fitted_mixture(host *h, const kernel *one, mixture_aim aim) {
  enum { WIDE = 8 };          // Gaussians beyond the ladder
  const double step = 0.125;  // of the logarithm of the widths
  const double ridge = 1e-11; // makes the weights unique
  const double span = log(aim.longest) - log(aim.shortest);
  if (!(fabs(span) <= log(1e9) && span > -2)) {
    return NO_MIXTURE;
  }
  const size_t rungs = (size_t)floor((span + 4.75) / step + 1e-10) + 1;
  const size_t columns = 1 + rungs + WIDE; // the first is a nugget
  const size_t fitted = (size_t)ceil(40 + 2 * span / step) + 1;
  const size_t rows = fitted + columns;
  const double *t = geometric_lags(h, aim, fitted - 1);
  const double variance = kernel_origin(one);
  double *width = host_zeros(h, (double)columns);
  double *a = host_zeros(h, (double)(rows * columns));
  double *b = host_zeros(h, (double)rows);
  line_values(one, fitted, t, b);
  for (size_t i = 0; i < fitted; i++) {
    b[i] /= variance;
  }
  for (size_t j = 0; j < columns; j++) {
    width[j] = j > rungs ? 4 * width[j - 1]
                         : aim.shortest *
                               exp(((double)j - 1) * step - 1.25 + OFFSET / 8);
    for (size_t i = 0; i < (j > 0 ? fitted : 1); i++) {
      a[j * rows + i] = exp(-pow(t[i] / width[j], 2));
    }
    a[j * rows + fitted + j] = ridge;
  }
  double *weight = host_zeros(h, (double)columns);
  nonnegative_fit(h, rows, columns, a, b, weight);
  for (size_t j = 0; j < columns; j++) {
    weight[j] *= variance;
  }
  mixture m = positive_part(columns - 1, width + 1, weight + 1);
  m.nugget = weight[0];
  t = geometric_lags(h, aim, CHECKED_DISTANCES);
  double *values = host_zeros(h, CHECKED_DISTANCES + 1);
  line_values(one, CHECKED_DISTANCES + 1, t, values);
  const double total = total_weight(&m);
  for (size_t i = 0; i <= CHECKED_DISTANCES; i++) {
    const double change = i == 0 ? m.nugget : mixture_change(&m, t[i]);
    m.error = worse(m.error, total + change - values[i]);
  }
  return m.error <= 1e-6 * variance ? m : NO_MIXTURE;
}

static mixture term_mixture(host *h, term *t, mixture_aim aim) {
  static const double CARE[] = {1, 0.7, 0.5};
  const kernel one = {.axes = 1, .terms = t, .n_terms = 1};
  const family *own = t->factors->family;
  if (t->n_factors > 1 || own == NULL || own->mixing == NULL) {
    return fitted_mixture(h, &one, aim);
  }
  mixture m = NO_MIXTURE;
  for (size_t i = 0; i < 3 && m.error > aim.allowed; i++) {
    m = family_mixture(h, &one, aim, CARE[i]);
  }
  return m;
}

static mixture merged(host *h, mixture a, mixture b) {
  const size_t count = a.count + b.count;
  double *width = host_zeros(h, (double)count);
  double *weight = host_zeros(h, (double)count);
  for (size_t i = 0, j = 0; i + j < count;) {
    const size_t k = i + j;
    const bool first =
        j == b.count || (i < a.count && a.width[i] <= b.width[j]);
    width[k] = first ? a.width[i] : b.width[j];
    weight[k] = first ? a.weight[i++] : b.weight[j++];
  }
  return (mixture){count,
                   width,
                   weight,
                   a.nugget + b.nugget,
                   a.constant + b.constant,
                   a.error + b.error};
}

// Leaves out the narrowest, and the widest unless they are an intrinsic
// model's, as long as they weigh no more than `allowed`.
static void trim(mixture *m, double allowed, bool intrinsic) {
  double narrow = m->nugget;
  if (narrow <= allowed) {
    m->nugget = 0;
    for (; m->count > 0 && narrow + *m->weight <= allowed; m->count--) {
      narrow += *m->weight++;
      m->width++;
    }
    m->error += narrow;
  }
  double wide = m->constant;
  if (wide <= allowed && !intrinsic) {
    m->constant = 0;
    while (m->count > 0 && wide + m->weight[m->count - 1] <= allowed) {
      wide += m->weight[--m->count];
    }
    m->error += wide;
  }
}

mixture gaussian_mixture(host *h, const kernel *line, mixture_aim aim) {
  mixture all = {0};
  aim.allowed /= (double)line->n_terms;
  for (size_t i = 0; i < line->n_terms; i++) {
    all = merged(h, all, term_mixture(h, line->terms + i, aim));
  }
  trim(&all, aim.dropped, is_intrinsic_kernel(line));
  return all;
}
