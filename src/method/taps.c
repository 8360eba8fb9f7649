#include "method/taps.h"

#include <math.h>

#include "algebra/product.h"
#include "base/maths.h"

enum { FREQUENCIES = 65 };

// Lagrange's error, less what a fit gains; and no wave may be aliased.
double least_width(double taps, double accuracy) {
  const double size = tgamma((taps + 1) / 2) * pow(2, -taps / 2);
  return fmax(1.017 * pow(size / accuracy, 1 / taps),
              0.8 * sqrt(-log(accuracy)));
}

// A column for each of the places first, first + step, ...: the cosine and then
// the sine of every frequency there, and `spare` rows of zeros.
static double *waves_at(host *h, const double *frequency, ladder x,
                        size_t spare) {
  const size_t rows = 2 * FREQUENCIES + spare;
  double *out = host_zeros(h, (double)(rows * x.count));
  for (size_t j = 0; j < x.count; j++) {
    for (size_t f = 0; f < FREQUENCIES; f++) {
      out[j * rows + f] = cos(frequency[f] * rung(x, j));
      out[j * rows + FREQUENCIES + f] = sin(frequency[f] * rung(x, j));
    }
  }
  return out;
}

// A copy in which each wave counts by its share of a Gaussian.
static double *weighted(host *h, const double *frequency, double width,
                        size_t rows, size_t columns, const double *waves) {
  double *out = host_zeros(h, (double)(rows * columns));
  for (size_t i = 0; i < 2 * FREQUENCIES; i++) {
    const double share = exp(-pow(width * frequency[i % FREQUENCIES], 2) / 4);
    for (size_t j = 0; j < columns; j++) {
      out[j * rows + i] = share * waves[j * rows + i];
    }
  }
  return out;
}

// Each end of a pair is off by the error of its waves, which is at most
// misfit[f] up to frequency f, and misfit[FREQUENCIES] beyond the last.
static double mixture_misfit(const mixture *m, double step,
                             const double *frequency, const double *misfit) {
  double error = 0;
  double last = 0;
  double own = 0;
  for (size_t j = 0; j < m->count; j++) {
    // Those that are over four times the narrowest count as that wide.
    const double width = fmin(m->width[j], 4 * m->width[0]) / step;
    if (width != last) {
      own = misfit[1];
      for (size_t f = 1; f < FREQUENCIES; f++) {
        own += erfc(width * frequency[f] / 2) * (misfit[f + 1] - misfit[f]);
      }
    }
    last = width;
    error += 2 * m->weight[j] * own;
  }
  return error;
}

fitted_taps fit_taps(host *h, size_t taps, size_t refinement, double width,
                     const mixture *m, double step) {
  double frequency[FREQUENCIES];
  for (int f = 0; f < FREQUENCIES; f++) {
    frequency[f] = (double)f / (FREQUENCIES - 1) * fmin(PI, 12.5 / width);
  }
  const size_t rows = 2 * FREQUENCIES + taps;
  const size_t count = refinement - 1;
  const double fine = 1 / (double)refinement;
  const double *known =
      waves_at(h, frequency, (ladder){taps, 1 - (double)taps / 2, 1}, taps);
  double *left = waves_at(h, frequency, (ladder){count, fine, fine}, taps);
  double *a = weighted(h, frequency, width, rows, taps, known);
  for (size_t j = 0; j < taps; j++) {
    // The ridge keeps rounding from choosing among equally good taps.
    a[j * rows + 2 * FREQUENCIES + j] = 1e-14;
  }
  double *weights = host_zeros(h, (double)(taps * count));
  least_squares(h, rows, taps, a, count,
                weighted(h, frequency, width, rows, count, left), weights);
  fitted_taps found = {weights, 0, 0};
  double misfit[FREQUENCIES + 1] = {0};
  for (size_t p = 0; p < count; p++, weights += taps, left += rows) {
    double sum = 0;
    double size = 0;
    for (size_t j = 0; j < taps; j++) {
      sum += weights[j];
    }
    for (size_t j = 0; j < taps; j++) {
      weights[j] /= sum;
      size += fabs(weights[j]);
      add_scaled(h->avx2, rows, -weights[j], known + j * rows, left);
    }
    found.gain = fmax(found.gain, size);
    for (size_t f = 0; f < FREQUENCIES; f++) {
      misfit[f] = worse(fmax(misfit[f], f > 0 ? misfit[f - 1] : 0),
                        hypot(left[f], left[FREQUENCIES + f]));
    }
  }
  misfit[FREQUENCIES] = 1 + found.gain;
  found.error = mixture_misfit(m, step, frequency, misfit);
  return found;
}
