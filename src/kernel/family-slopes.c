// The first two derivatives of each family, at a t > 0 where its value is v.
#include <math.h>

#include "base/maths.h"
#include "kernel/families.h"

slopes exponential_slopes(const shape *s, double t, double v) {
  (void)s, (void)t;
  return (slopes){-v, v};
}

slopes gaussian_slopes(const shape *s, double t, double v) {
  (void)s;
  return (slopes){-2 * t * v, (4 * t * t - 2) * v};
}

slopes powered_slopes(const shape *s, double t, double v) {
  const double alpha = s->parameter[0];
  const double rate = alpha * pow(t, alpha - 1);
  return (slopes){-rate * v, rate * v * (rate - (alpha - 1) / t)};
}

// From the recurrence in the order, and from Bessel's equation.
slopes matern_slopes(const shape *s, double t, double v) {
  const double nu = s->parameter[0];
  shape lower = *s;
  lower.parameter[0] = nu - 1;
  lower.table.coefficients = NULL;
  double first = t;
  if (nu > 2) {
    matern_values(&lower, 1, &first);
    first *= -t / (2 * (nu - 1));
  } else {
    first = -2 * pow(t / 2, nu) * s->bessel.k(t, fabs(nu - 1)) / tgamma(nu);
  }
  return (slopes){first, v + (2 * nu - 1) * first / t};
}

slopes bessel_slopes(const shape *s, double t, double v) {
  const double nu = s->parameter[0];
  shape higher = *s;
  higher.parameter[0] = nu + 1;
  const double first = -t * bessel_direct(&higher, t) / (2 * (nu + 1));
  return (slopes){first, -v - (2 * nu + 1) * first / t};
}

slopes cauchy_slopes(const shape *s, double t, double v) {
  const double alpha = s->parameter[0];
  const double beta = s->parameter[1];
  const double share = 1 / (1 + pow(t, -alpha));
  const double first = -beta * share * v / t;
  return (slopes){first, first * (alpha - 1 - (alpha + beta) * share) / t};
}

static slopes within_range(double t, double first, double second) {
  return t < 1 ? (slopes){first, second} : (slopes){0, 0};
}

slopes triangular_slopes(const shape *s, double t, double v) {
  (void)s, (void)v;
  return within_range(t, -1, 0);
}

slopes circular_slopes(const shape *s, double t, double v) {
  (void)s, (void)v;
  const double arc = sqrt(fabs(1 - t * t));
  return within_range(t, -4 / PI * arc, 4 / PI * t / arc);
}

slopes spherical_slopes(const shape *s, double t, double v) {
  (void)s, (void)v;
  return within_range(t, 1.5 * (t * t - 1), 3 * t);
}

slopes pentaspherical_slopes(const shape *s, double t, double v) {
  (void)s, (void)v;
  const double u = 1 - t * t;
  return within_range(t, -15.0 / 8 * u * u, 7.5 * t * u);
}

slopes wendland_slopes(const shape *s, double t, double v) {
  (void)v;
  const int k = (int)s->parameter[0];
  const double u = 1 - t;
  const double gain = (double[]){-2, -20, -56.0 / 3, -22}[k] * pow(u, 2 * k);
  const double first[] = {1, t, t * (1 + 5 * t), t * (1 + t * (7 + 16 * t))};
  const double second[] = {-1, 1 - 4 * t, 1 + t * (4 - 35 * t),
                           1 + t * (6 - t * (15 + 160 * t))};
  return within_range(t, gain * u * first[k], gain * second[k]);
}

// At t = 1 there are none.
slopes fgn_slopes(const shape *s, double t, double v) {
  (void)v;
  const double a = 2 * s->parameter[0];
  const double above = pow(t + 1, a - 2);
  const double below = t == 1 ? NAN : pow(fabs(t - 1), a - 2);
  const double at = pow(t, a - 2);
  return (slopes){a / 2 * (above * (t + 1) + below * (t - 1) - 2 * at * t),
                  a / 2 * (a - 1) * (above + below - 2 * at)};
}

slopes nugget_slopes(const shape *s, double t, double v) {
  (void)s, (void)t, (void)v;
  return (slopes){0, 0};
}

slopes fbm_slopes(const shape *s, double t, double v) {
  const double a = 2 * s->parameter[0];
  return (slopes){a * v / t, a * (a - 1) * v / t / t};
}
