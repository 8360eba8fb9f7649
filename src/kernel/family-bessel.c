// The two families made of Bessel functions. Their defining formulas overflow
// for large orders and small t, so series and recurrences take over there.
#include <math.h>
#include <string.h>

#include "base/maths.h"
#include "base/simd.h"
#include "kernel/families.h"

static const double HANKEL_FROM = 32;

// The leading terms at 0, all that is left below TABLE_START.
static double matern_near_zero(double t, double nu) {
  if (nu >= 1) {
    return 1;
  }
  return 1 - tgamma(1 - nu) / tgamma(1 + nu) * pow(t / 2, 2 * nu) +
         t * t / (4 * (1 - nu));
}

static double matern_low_order(const shape *s, double t, double nu) {
  return 2 * pow(t / 2, nu) * s->bessel.k(t, nu) / tgamma(nu);
}

// W(nu + 1) = W(nu) + t^2 W(nu - 1) / (4 nu (nu - 1)) adds only positive terms.
double matern_direct(const void *context, double t) {
  const shape *s = context;
  const double nu = s->parameter[0];
  if (t > 700) {
    return 0;
  }
  if (nu <= 2) {
    return matern_low_order(s, t, nu);
  }
  const int steps = (int)ceil(nu) - 2;
  const double base = nu - steps - 1;
  double before = matern_low_order(s, t, base);
  double value = matern_low_order(s, t, base + 1);
  for (int i = 0; i < steps; i++) {
    const double next =
        value + t * t * before / (4 * (base + i + 1) * (base + i));
    before = value;
    value = next;
  }
  return value;
}

// Beyond this the correlation is below 1e-24.
double matern_table_end(const shape *s) {
  return 56 + 15 * sqrt(s->parameter[0]);
}

// The usual orders, 3/2 and 5/2, are a polynomial times exp(-t).
static void matern_closed(const shape *s, size_t n, double *t) {
  enum { RUN = 64 };
  const double square = s->parameter[0] > 2 ? 1.0 / 3 : 0;
  double x[RUN] = {0};
  double decay[RUN];
  for (size_t first = 0; first < n; first += RUN) {
    const size_t bytes = min_size(RUN, n - first) * sizeof(double);
    memcpy(x, t + first, bytes);
    memcpy(decay, x, sizeof x);
    quick_decay(s->avx2, RUN, decay);
    for (size_t i = 0; i < RUN; i++) {
      decay[i] *= 1 + x[i] * (1 + square * x[i]);
    }
    memcpy(t + first, decay, bytes);
  }
}

void matern_values(const shape *s, size_t n, double *t) {
  if (s->quick && (s->parameter[0] == 1.5 || s->parameter[0] == 2.5)) {
    matern_closed(s, n, t);
    return;
  }
  for (size_t i = 0; (i += table_values(&s->table, n - i, t + i)) < n; i++) {
    if (t[i] < TABLE_START) {
      t[i] = matern_near_zero(t[i], s->parameter[0]);
    } else {
      t[i] = s->table.coefficients == NULL ? matern_direct(s, t[i]) : 0;
    }
  }
}

// Hankel's expansion of J, for t >= HANKEL_FROM and an order below 2.
static double hankel(double t, double order) {
  double sum[2] = {1, 0};
  double term = 1;
  for (int k = 1; k < 40 && fabs(term) > 1e-18; k++) {
    term *= (4 * order * order - (2 * k - 1.0) * (2 * k - 1.0)) / (8 * k * t);
    sum[k % 2] += k % 4 < 2 ? term : -term;
  }
  const double phase = (order / 2 + 0.25) * PI;
  const double c = cos(phase);
  const double s = sin(phase);
  return sqrt(2 / (PI * t)) * (cos(t) * (sum[0] * c + sum[1] * s) +
                               sin(t) * (sum[0] * s - sum[1] * c));
}

// The upward recurrence of J is stable while the order is below t.
static double bessel_far(double t, double nu) {
  const int steps = nu < 1 ? 0 : (int)nu;
  const double base = nu - steps;
  double value = hankel(t, base);
  double next = steps > 0 ? hankel(t, base + 1) : 0;
  for (int i = 1; i <= steps; i++) {
    const double after = 2 * (base + i) / t * next - value;
    value = next;
    next = after;
  }
  return tgamma(nu + 1) * pow(2 / t, nu) * value;
}

static double bessel_series(double t, double nu) {
  double term = 1;
  double sum = 1;
  for (int k = 1; fabs(term) > 1e-18; k++) {
    term *= -t * t / (4 * k * (nu + k));
    sum += term;
  }
  return sum;
}

double bessel_direct(const void *context, double t) {
  const shape *s = context;
  const double nu = s->parameter[0];
  if (t * t < 6 * (nu + 1)) {
    return bessel_series(t, nu);
  }
  if (t >= bessel_table_end(s)) {
    return bessel_far(t, nu);
  }
  return tgamma(nu + 1) * pow(2 / t, nu) * s->bessel.j(t, nu);
}

double bessel_table_end(const shape *s) {
  return fmax(HANKEL_FROM, s->parameter[0]);
}

void bessel_values(const shape *s, size_t n, double *t) {
  for (size_t i = 0; (i += table_values(&s->table, n - i, t + i)) < n; i++) {
    t[i] = bessel_direct(s, t[i]);
  }
}
