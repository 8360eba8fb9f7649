// The built-in correlations, as functions of t = distance / scale.
#ifndef CIRCEMBED_FAMILIES_H
#define CIRCEMBED_FAMILIES_H

#include "base/host.h"
#include "kernel/table.h"

// The host's Bessel functions: K to order 2, J to order 51. Main thread only.
typedef struct {
  double (*k)(double t, double order);
  double (*j)(double t, double order);
} bessel_functions;

typedef struct {
  double parameter[2];
  bessel_functions bessel;
  table table;      // no coefficients: call `bessel` for each value
  bool quick, avx2; // see `kernel` in covariance.h
} shape;

typedef struct {
  double first, second;
} slopes;

// Evenly spaced numbers.
typedef struct {
  size_t count;
  double first, step;
} ladder;

static inline double rung(ladder x, size_t i) {
  return x.first + (double)i * x.step;
}

// The density of the logarithm of the squared widths in a mixture of Gaussians,
// or NULL for a single Gaussian. At `step`, the trapezoid rule for it is exact
// to about 1e-13.
typedef struct mixing {
  void (*densities)(host *h, const struct mixing *self, ladder x, double *out);
  double step, alpha, beta;
} mixing;

// A family may be zero from t = 1 on, or at every t but 0; its spectrum may end
// at frequency 1; and it may have a semivariogram only.
enum { COMPACT = 1, WHITE = 2, OSCILLATES = 4, INTRINSIC = 8 };

typedef struct {
  const char *name;
  size_t parameters;
  double lower, upper; // of the first parameter: all that safety needs
  // Replaces each t >= 0 by the correlation there.
  void (*values)(const shape *s, size_t n, double *t);
  // For families that need Bessel functions: one value by the slow route, and
  // how far their table must reach.
  double (*direct)(const void *shape, double t);
  double (*table_end)(const shape *s);
  // Two derivatives at t > 0, where the correlation is `value`.
  slopes (*slopes)(const shape *s, double t, double value);
  mixing (*mixing)(const shape *s); // NULL if it is no mixture of Gaussians
  int traits;
} family;

// NULL if there is none.
const family *family_named(const char *name);

// Whether it has a semivariogram only.
bool is_intrinsic_family(const family *f);

// Defined in family-slopes.c.
typedef slopes slope_function(const shape *s, double t, double v);
slope_function exponential_slopes, gaussian_slopes, powered_slopes,
    matern_slopes, cauchy_slopes, spherical_slopes, circular_slopes,
    triangular_slopes, pentaspherical_slopes, wendland_slopes, bessel_slopes,
    fgn_slopes, nugget_slopes, fbm_slopes;

// Defined in family-mixtures.c.
typedef mixing mixing_function(const shape *s);
mixing_function exponential_mixing, gaussian_mixing, powered_mixing,
    matern_mixing, cauchy_mixing, fbm_mixing;

// Defined in family-bessel.c.
void matern_values(const shape *s, size_t n, double *t);
double matern_direct(const void *context, double t);
double matern_table_end(const shape *s);
void bessel_values(const shape *s, size_t n, double *t);
double bessel_direct(const void *context, double t);
double bessel_table_end(const shape *s);

#endif
