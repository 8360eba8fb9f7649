// Unnormalised, out-of-place FFTW transforms with sign +1.
// Plan on the main thread; run anywhere, on host_alloc()'s alignment.
#ifndef CIRCEMBED_FFT_H
#define CIRCEMBED_FFT_H

#include "base/host.h"

typedef struct {
  double re, im;
} cplx;

// A cplx in one vector register.
typedef double pair __attribute__((vector_size(16), aligned(8), may_alias));

static inline cplx times(cplx a, cplx b) {
  const pair z =
      (pair){a.re, a.im} * b.re + (pair){a.im, a.re} * (pair){-b.im, b.im};
  return (cplx){z[0], z[1]};
}

// exp(2 pi i k / n) for k < count.
const cplx *unit_roots(host *h, size_t n, size_t count);

typedef struct fft_plan fft_plan;

// Frees the plans that are kept between calls, before the code is unloaded.
void fft_close(void);

// Only the first `keep` outputs need be right.
fft_plan *fft_plan_complex(host *h, size_t n, size_t keep, cplx *in, cplx *out);
// Destroys `in`.
void fft_complex(const fft_plan *plan, cplx *in, cplx *out);

// From n / 2 + 1 Hermitian coefficients to n reals.
fft_plan *fft_plan_real(host *h, size_t n, cplx *in, double *out);
// Destroys `in`.
void fft_real(const fft_plan *plan, cplx *in, double *out);

// The way back, with sign -1. Destroys `in`.
fft_plan *fft_plan_from_real(host *h, size_t n, double *in, cplx *out);
void fft_from_real(const fft_plan *plan, double *in, cplx *out);

// Real transforms of a whole array, whose first axis is the one that is halved.
fft_plan *fft_plan_array(host *h, const size_t m[MAX_AXES], cplx *in,
                         double *out);
fft_plan *fft_plan_from_array(host *h, const size_t m[MAX_AXES], double *in,
                              cplx *out);

// A length of at least n that keeps consecutive rows aligned, and out of each
// other's cache sets.
static inline size_t padded_row(size_t n) {
  return blocks_of(n, 8) * 8 + 4;
}

#endif
