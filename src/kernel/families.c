#include "kernel/families.h"

#include <math.h>
#include <string.h>

#include "base/simd.h"

// Replaces each x by exp(-x), without the slow path that libm takes on
// underflow.
static void decay(const shape *s, size_t n, double *x) {
  if (s->quick) {
    quick_decay(s->avx2, n, x);
    return;
  }
  for (size_t i = 0; i < n; i++) {
    x[i] = x[i] < 708 ? exp(-x[i]) : 0;
  }
}

static double power(double t, double alpha) {
  if (alpha == 1) {
    return t;
  }
  if (alpha == 2) {
    return t * t;
  }
  return alpha == 0.5 ? sqrt(t) : pow(t, alpha);
}

static void gaussian(const shape *s, size_t n, double *t) {
  for (size_t i = 0; i < n; i++) {
    t[i] *= t[i];
  }
  decay(s, n, t);
}

static void powered_exponential(const shape *s, size_t n, double *t) {
  for (size_t i = 0; i < n; i++) {
    t[i] = power(t[i], s->parameter[0]);
  }
  decay(s, n, t);
}

static void cauchy(const shape *s, size_t n, double *t) {
  const double alpha = s->parameter[0];
  const double exponent = s->parameter[1] / alpha;
  double last = -1; // a time lag is often the same for a whole row
  for (size_t i = 0; i < n; i++) {
    const bool same = i > 0 && t[i] == last;
    last = t[i];
    t[i] = same ? t[i - 1] : exponent * log1p(power(t[i], alpha));
  }
  decay(s, n, t);
}

// Defines a family from an expression in the quad x.
#define QUAD_FAMILY(name, value)                                               \
  BOTH_PATHS void name##_quad(double *t) {                                     \
    const quad x = *(const quad *)t;                                           \
    *(quad *)t = value;                                                        \
  }                                                                            \
  EACH_VECTOR(name##_all, quad, name##_quad)                                   \
  static void name##_run(bool avx2, size_t n, double *t);                      \
  DISPATCH(name##_run, name##_all, (n, t), size_t n, double *t)                \
  static void name(const shape *s, size_t n, double *t) {                      \
    name##_run(s->avx2, n, t);                                                 \
  }

#define WHERE(condition, value)                                                \
  (quad)((quad_bits)(condition) & (quad_bits)(value))

QUAD_FAMILY(spherical, WHERE(x < 1, (1 - x) * (1 - x) * (1 + x / 2)))
QUAD_FAMILY(triangular, WHERE(x < 1, 1 - x))
QUAD_FAMILY(pentaspherical, WHERE(x < 1, (1 - x) * (1 - x) * (1 - x) *
                                             (1 + 3 * x * (3 + x) / 8)))
QUAD_FAMILY(nugget, WHERE(x == 0, 1 - x))

// The share of a disc of diameter 1 that overlaps its shifted copy, as the
// triangular, spherical and pentaspherical are in 1, 3 and 5 dimensions.
static void circular(const shape *s, size_t n, double *t) {
  (void)s;
  for (size_t i = 0; i < n; i++) {
    const double x = t[i];
    t[i] = x < 1 ? (acos(x) - x * sqrt((1 - x) * (1 + x))) / acos(0.0) : 0;
  }
}

// Wendland's functions for up to three dimensions: (1 - t)^(2k + 2) p_k(t).
static void wendland(const shape *s, size_t n, double *t) {
  static const double POLYNOMIAL[4][3] = {
      {0, 0, 0}, {4, 0, 0}, {6, 35.0 / 3, 0}, {8, 25, 32}};
  const int k = (int)s->parameter[0];
  const double *c = POLYNOMIAL[k];
  for (size_t i = 0; i < n; i++) {
    const double x = fmin(t[i], 1);
    double value = 1 + x * (c[0] + x * (c[1] + x * c[2]));
    for (int j = 0; j <= k; j++) {
      value *= (1 - x) * (1 - x);
    }
    t[i] = value;
  }
}

// The second difference of t^a / 2 cancels badly at long lags, so there it is
// summed as the binomial series in 1 / t^2.
static double fgn_series(double t, double a) {
  const double step = 1 / (t * t);
  double term = a * (a - 1) / 2;
  double sum = term;
  for (int k = 2; fabs(term) > 1e-17 * fabs(sum); k += 2) {
    term *= step * (a - k) * (a - k - 1) / ((k + 1.0) * (k + 2.0));
    sum += term;
  }
  return pow(t, a - 2) * sum;
}

static void fgn(const shape *s, size_t n, double *t) {
  const double a = 2 * s->parameter[0];
  for (size_t i = 0; i < n; i++) {
    const double x = t[i];
    t[i] = x >= 2 ? fgn_series(x, a)
                  : (pow(x + 1, a) + pow(fabs(x - 1), a)) / 2 - pow(x, a);
  }
}

// Minus the semivariogram: a generalised covariance.
static void fbm(const shape *s, size_t n, double *t) {
  for (size_t i = 0; i < n; i++) {
    t[i] = -power(t[i], 2 * s->parameter[0]) / 2;
  }
}

static const family FAMILIES[] = {
    {"exponential", 0, 0, 0, decay, NULL, NULL, exponential_slopes,
     exponential_mixing, 0},
    {"gaussian", 0, 0, 0, gaussian, NULL, NULL, gaussian_slopes,
     gaussian_mixing, 0},
    {"powered_exponential", 1, 0, 2, powered_exponential, NULL, NULL,
     powered_slopes, powered_mixing, 0},
    {"matern", 1, 1e-6, 1000, matern_values, matern_direct, matern_table_end,
     matern_slopes, matern_mixing, 0},
    {"cauchy", 2, 0, 2, cauchy, NULL, NULL, cauchy_slopes, cauchy_mixing, 0},
    {"spherical", 0, 0, 0, spherical, NULL, NULL, spherical_slopes, NULL,
     COMPACT},
    {"circular", 0, 0, 0, circular, NULL, NULL, circular_slopes, NULL, COMPACT},
    {"triangular", 0, 0, 0, triangular, NULL, NULL, triangular_slopes, NULL,
     COMPACT},
    {"pentaspherical", 0, 0, 0, pentaspherical, NULL, NULL,
     pentaspherical_slopes, NULL, COMPACT},
    {"wendland", 1, 0, 3, wendland, NULL, NULL, wendland_slopes, NULL, COMPACT},
    {"bessel", 1, -0.5, 51, bessel_values, bessel_direct, bessel_table_end,
     bessel_slopes, NULL, OSCILLATES},
    {"fgn", 1, 0, 1, fgn, NULL, NULL, fgn_slopes, NULL, 0},
    {"nugget", 0, 0, 0, nugget, NULL, NULL, nugget_slopes, NULL, WHITE},
    {"fbm", 1, 0, 1, fbm, NULL, NULL, fbm_slopes, fbm_mixing, INTRINSIC},
};

const family *family_named(const char *name) {
  for (size_t i = 0; i < sizeof FAMILIES / sizeof FAMILIES[0]; i++) {
    if (strcmp(name, FAMILIES[i].name) == 0) {
      return FAMILIES + i;
    }
  }
  return NULL;
}

bool is_intrinsic_family(const family *f) {
  return f != NULL && (f->traits & INTRINSIC) != 0;
}
