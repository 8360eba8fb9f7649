#include "fft.h"

#include <fftw3.h>

// Measured plans differ from run to run, and so would the last bits of a field.
static const unsigned FLAGS = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;

static void destroy(void *plan) {
  fftw_destroy_plan(plan);
}

static fft_plan *owned(host *h, fftw_plan plan) {
  if (plan == NULL) {
    h->fail("memory", "FFTW could not plan a transform.");
  }
  host_own(h, plan, destroy);
  return plan;
}

fft_plan *fft_plan_complex(host *h, size_t n, cplx *in, cplx *out) {
  return owned(h, fftw_plan_dft_1d((int)n, (fftw_complex *)in,
                                   (fftw_complex *)out, FFTW_BACKWARD, FLAGS));
}

void fft_complex(fft_plan *plan, cplx *in, cplx *out) {
  fftw_execute_dft(plan, (fftw_complex *)in, (fftw_complex *)out);
}

fft_plan *fft_plan_real(host *h, size_t n, cplx *in, double *out) {
  return owned(h, fftw_plan_dft_c2r_1d((int)n, (fftw_complex *)in, out, FLAGS));
}

void fft_real(fft_plan *plan, cplx *in, double *out) {
  fftw_execute_dft_c2r(plan, (fftw_complex *)in, out);
}
