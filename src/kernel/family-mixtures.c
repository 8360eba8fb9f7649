// Many families are mixtures of Gaussians: r(t) is the mean of exp(-t^2 / s^2)
// over a random width s. These are the densities of x = log(s^2).
#include <complex.h>
#include <math.h>

#include "base/maths.h"
#include "fourier/fft.h"
#include "kernel/families.h"

// The longest Fourier transform that is spent on a density.
static const double MOST_FREQUENCIES = 0x1p17;

static double gamma_step(double order) {
  return 1 / sqrt(12.8 + 1.6 * order);
}

static void gamma_densities(host *h, const mixing *m, ladder x, double *out) {
  (void)h;
  for (size_t i = 0; i < x.count; i++) {
    out[i] = m->alpha * gamma_density(exp(rung(x, i)) / 4, m->alpha + 1);
  }
}

static void power_densities(host *h, const mixing *m, ladder x, double *out) {
  (void)h;
  const double hurst = m->alpha;
  for (size_t i = 0; i < x.count; i++) {
    out[i] = hurst * exp(hurst * rung(x, i)) / (2 * tgamma(1 - hurst));
  }
}

// By Stirling's series, up to a multiple of 2 pi i.
static double complex log_gamma(double complex z) {
  static const double STIRLING[] = {1.0 / 156,   -691.0 / 360360, 1.0 / 1188,
                                    -1.0 / 1680, 1.0 / 1260,      -1.0 / 360,
                                    1.0 / 12};
  double complex rising = z;
  for (int k = 1; k <= 8; k++) {
    rising *= z + k;
  }
  z += 9;
  const double complex inverse = 1 / z;
  double complex series = 0;
  for (size_t k = 0; k < sizeof STIRLING / sizeof STIRLING[0]; k++) {
    series = STIRLING[k] + series * inverse * inverse;
  }
  return (z - 0.5) * clog(z) - z + log(2 * PI) / 2 + series * inverse -
         clog(rising);
}

static size_t smooth_length(size_t n) {
  for (;; n++) {
    size_t left = n;
    for (size_t prime = 2; prime <= 5; prime++) {
      while (left % prime == 0) {
        left /= prime;
      }
    }
    if (left == 1) {
      return n;
    }
  }
}

// From the characteristic function, for the powered exponential (beta = 0) and
// the Cauchy family. Beyond a whole turn per step it is negligible.
static void stable_densities(host *h, const mixing *m, ladder x, double *out) {
  const double alpha = m->alpha;
  const double beta = m->beta;
  const double shift = beta > 0 ? 2 * fabs(log(beta / alpha)) / alpha : 0;
  const double low = fmin(x.first, -shift - 75 / alpha);
  const double high =
      fmax(rung(x, x.count - 1), shift + 75 / (beta > 0 ? beta : 2));
  const size_t n = smooth_length(
      (size_t)fmax(fmin(ceil((high - low) / x.step), MOST_FREQUENCIES), 2));
  cplx *terms = host_alloc(h, (double)padded_row(n), sizeof(cplx));
  cplx *sums = host_alloc(h, (double)padded_row(n), sizeof(cplx));
  const fft_plan *plan = fft_plan_complex(h, n, n, terms, sums);
  const double period = (double)n * x.step;
  const double mass = beta > 0 ? creal(log_gamma(beta / alpha)) : 0;
  for (size_t j = 0; j < n; j++) {
    const double complex z = 2 * PI * (double)j / period * (double complex)I;
    double complex moment = log_gamma(1 + 2 * z / alpha) - log_gamma(1 + z);
    moment += beta > 0 ? log_gamma((beta - 2 * z) / alpha) - mass : 0;
    moment = cexp(moment - z * x.first);
    terms[j] = (cplx){creal(moment), -cimag(moment)};
  }
  fft_complex(plan, terms, sums);
  for (size_t i = 0; i < x.count; i++) {
    const double value = i < n ? (2 * sums[i].re - 1) / period : 0;
    out[i] = value * x.step < 2e-16 ? 0 : value; // less is rounding
  }
}

static mixing gamma_mixing(double nu) {
  return (mixing){gamma_densities, gamma_step(nu), nu, 0};
}

mixing exponential_mixing(const shape *s) {
  (void)s;
  return gamma_mixing(0.5);
}

mixing gaussian_mixing(const shape *s) {
  (void)s;
  return (mixing){NULL, 0, 0, 0};
}

mixing matern_mixing(const shape *s) {
  return gamma_mixing(s->parameter[0]);
}

mixing powered_mixing(const shape *s) {
  const double alpha = s->parameter[0];
  if (alpha == 1) {
    return exponential_mixing(s);
  }
  return (mixing){alpha < 2 ? stable_densities : NULL,
                  gamma_step(0) * fmin(1, 2 / alpha - 1), alpha, 0};
}

mixing cauchy_mixing(const shape *s) {
  const double *p = s->parameter;
  return (mixing){stable_densities, gamma_step(p[1] / p[0]), p[0], p[1]};
}

mixing fbm_mixing(const shape *s) {
  const double hurst = s->parameter[0];
  return (mixing){hurst < 1 ? power_densities : NULL, gamma_step(0), hurst, 0};
}
