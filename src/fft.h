// One-dimensional, unnormalised, out-of-place FFTW transforms with sign +1.
// Plan on the main thread; run anywhere, on buffers aligned like host_alloc()'s.
#ifndef CIRCEMBED_FFT_H
#define CIRCEMBED_FFT_H

#include "host.h"

typedef struct {
  double re, im;
} cplx;

typedef struct fftw_plan_s fft_plan;

fft_plan *fft_plan_complex(host *h, size_t n, cplx *in, cplx *out);
// Destroys `in`.
void fft_complex(fft_plan *plan, cplx *in, cplx *out);

// From n / 2 + 1 Hermitian coefficients to n reals.
fft_plan *fft_plan_real(host *h, size_t n, cplx *in, double *out);
// Destroys `in`.
void fft_real(fft_plan *plan, cplx *in, double *out);

// A length of at least n that keeps consecutive rows aligned, and out of each
// other's cache sets.
static inline size_t padded_row(size_t n) {
  return blocks_of(n, 8) * 8 + 4;
}

#endif
