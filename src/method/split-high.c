#include <math.h>

#include "base/maths.h"
#include "fourier/spectrum.h"
#include "method/split.h"

static lag_list low_pass(host *h, size_t margin, double cutoff, double sigma) {
  double *taps = host_zeros(h, (double)margin + 1);
  taps[0] = fmin(cutoff / PI, 1);
  for (size_t i = 1; cutoff < PI && i <= margin; i++) {
    const double x = (double)i;
    taps[i] = sin(cutoff * x) / x * exp(-(x / sigma) * (x / sigma) / 2) / PI;
  }
  return (lag_list){margin + 1, taps};
}

double split_values(host *h, const split_filter *f, const double *values,
                    double nugget, const torus *onto, double *low,
                    double *high) {
  size_t margin[MAX_AXES];
  lag_list taps[MAX_AXES];
  lag_list grid[MAX_AXES];
  size_t count = 1;
  for (int a = 0; a < MAX_AXES; a++) {
    margin[a] = onto->m[a] - f->dim[a];
    taps[a] = low_pass(h, margin[a], f->cutoff[a], f->sigma[a]);
    // Of lags that the symmetry makes equal, one will do.
    grid[a] = grid_lags(h, f->dim[a], torus_halves(onto, a));
    count *= grid[a].count;
  }
  torus_filter(h, &f->wide, values, taps, low);
  const size_t length = torus_length(&f->wide);
  double *rest = host_alloc(h, (double)length, sizeof(double));
  for (size_t i = 0; i < length; i++) {
    rest[i] = values[i] - low[i];
  }
  rest[0] += nugget;
  torus_wrap(&f->wide, rest, onto, margin, high);
  double *wanted = host_alloc(h, (double)count, sizeof(double));
  double *wrapped = host_alloc(h, (double)count, sizeof(double));
  torus_gather(h, &f->wide, rest, grid, wanted);
  torus_gather(h, onto, high, grid, wrapped);
  double error = 0;
  for (size_t i = 0; i < count; i++) {
    error = worse(error, wrapped[i] - wanted[i]);
  }
  return error;
}
