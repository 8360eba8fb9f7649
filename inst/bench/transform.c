// The benchmarks' unit of time: FFTW's own n by n real transform.
#include <fftw3.h>
#include <string.h>

void repeat_transform(const int *n, const int *count) {
  const size_t side = (size_t)*n;
  double *in = fftw_alloc_real(side * side);
  fftw_complex *out = fftw_alloc_complex(side * (side / 2 + 1));
  memset(in, 0, side * side * sizeof *in);
  fftw_plan plan = fftw_plan_dft_r2c_2d(*n, *n, in, out, FFTW_ESTIMATE);
  for (int i = 0; i < *count; i++) {
    fftw_execute(plan);
  }
  fftw_destroy_plan(plan);
  fftw_free(in);
  fftw_free(out);
}
