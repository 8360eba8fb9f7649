// A nugget belongs to a sample. A place usually has one, which its data share
// with the field. Where data repeat a place, each row of the user's table is a
// sample with a number of its own. The field's sample has the number 0.
#ifndef CIRCEMBED_SAMPLES_H
#define CIRCEMBED_SAMPLES_H

#include "kernel/covariance.h"

typedef struct {
  points at;
  const int *number; // of each point's sample, or NULL if all are 0
} samples;

static inline int sample_number(samples s, size_t i) {
  return s.number != NULL ? s.number[i] : 0;
}

// One of some samples. `x` has room for its coordinates.
static inline samples one_sample(samples s, size_t i, double x[KERNEL_AXES]) {
  return (samples){take_points(s.at, 1, &i, x),
                   s.number != NULL ? s.number + i : NULL};
}

// Takes the nugget out of a matrix of the kernel's values, wherever the row and
// the column are different samples of one place. The kernel must be prepared.
void unshare_nugget(const kernel *k, samples rows, samples columns,
                    double *values);

// The covariance between samples, as kernel_block(), kernel_matrix() and
// kernel_sums() give that between points.
void sample_block(const kernel *k, samples rows, samples columns, bool avx2,
                  double *out);
void sample_matrix(host *h, kernel *k, samples rows, samples columns,
                   double *out);
void sample_sums(host *h, kernel *k, samples rows, const double *weights,
                 samples columns, double *out);

#endif
