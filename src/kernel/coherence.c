#include "kernel/coherence.h"

#include "base/maths.h"

// A pair's smoothness is the mean of its variables' if within this share of it.
static const double SLACK = 1e-12;

// The logarithm of one spectrum at the squared frequency exp(x), less the power
// of that which it ends as.
static double log_spectrum(const materns *m, size_t k, double x) {
  const double nu = m->nu[k];
  const double power = nu + m->axes / 2.0;
  const double bend = -2 * log(m->scale[k]) - x;
  return lgamma(power) - lgamma(nu) - 2 * nu * log(m->scale[k]) -
         power * (fmax(bend, 0) + log1p(exp(-fabs(bend))));
}

static double excess_at(host *h, const materns *m, double x) {
  const size_t n = m->count;
  double *coherence = host_zeros(h, (double)(n * n));
  for (size_t k = 0; k < n * n; k++) {
    const size_t a = k % n * (n + 1);
    const size_t b = k / n * (n + 1);
    const double gap = m->nu[k] - (m->nu[a] + m->nu[b]) / 2;
    const double size = log_spectrum(m, k, x) -
                        (log_spectrum(m, a, x) + log_spectrum(m, b, x)) / 2 -
                        (gap > SLACK * m->nu[k] ? gap * x : 0);
    coherence[k] = a == b ? 0 : m->correlation[k] * exp(fmin(size, 300));
  }
  return -symmetric_eigen(h, n, coherence)[0];
}

double matern_excess(host *h, const materns *m) {
  enum { BELOW = 7, AMONG = 200, ALL = BELOW + AMONG + 41 };
  double low = INFINITY;
  double high = -INFINITY;
  for (size_t k = 0; k < m->count * m->count; k++) {
    low = fmin(low, -2 * log(m->scale[k]) - 10);
    high = fmax(high, -2 * log(m->scale[k]) + 10);
  }
  double x[ALL];
  double excess = -INFINITY;
  int best = 0;
  for (int i = 0; i < ALL; i++) {
    // Even steps from low to high, and steps that double on either side.
    if (i < BELOW) {
      x[i] = low - ldexp(1, BELOW - 1 - i);
    } else if (i < BELOW + AMONG) {
      x[i] = low + (high - low) * (i - BELOW) / (AMONG - 1);
    } else {
      x[i] = high + ldexp(1, i - BELOW - AMONG);
    }
    const double here = excess_at(h, m, x[i]);
    best = here > excess ? i : best;
    excess = fmax(excess, here);
  }
  // The peak lies between the neighbours of the best, and is found by thirds.
  low = x[best > 0 ? best - 1 : best];
  high = x[best + 1 < ALL ? best + 1 : best];
  for (int step = 0; step < 45; step++) {
    const double third = (high - low) / 3;
    const double left = excess_at(h, m, low + third);
    const double right = excess_at(h, m, high - third);
    if (left < right) {
      low += third;
    } else {
      high -= third;
    }
    excess = fmax(excess, fmax(left, right));
  }
  return excess;
}
