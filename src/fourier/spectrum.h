// From a torus covariance to its eigenvalues and back. See torus.h for layouts.
#ifndef CIRCEMBED_SPECTRUM_H
#define CIRCEMBED_SPECTRUM_H

#include "fourier/transform.h"

// The DFT of a real symmetric function, which is again one, laid out on
// torus_reversed(t). Applied twice it multiplies by the number of nodes.
typedef struct symmetric_dft symmetric_dft;
symmetric_dft *symmetric_dft_plan(host *h, const torus *t);
// out = DFT(gain * in); the two may be the same memory if it is long enough.
void symmetric_dft_run(symmetric_dft *plan, const double *in, double gain,
                       double *out);

// Over the whole torus. `t` is the spectrum's own, reversed, layout.
typedef struct {
  double minimum;
  double negatives;
  // What zeroing the negative eigenvalues adds to the covariance at lag 0. No
  // other lag changes by more.
  double clipped;
} spectrum_summary;
spectrum_summary spectrum_summarise(const torus *t, const double *spectrum);

// The standard deviations of the real and imaginary parts of the coefficients
// that transform.h turns into a field. Negative eigenvalues count as zero.
void spectrum_amplitudes(host *h, const torus *t, const double *spectrum,
                         double *out);

// Convolves a function with one even filter per axis, given from lag 0 on.
void torus_filter(host *h, const torus *t, const double *values,
                  const lag_list taps[MAX_AXES], double *out);

// How many times a long line is wound onto two axes; 1 for any other torus.
size_t line_turns(const torus *t);

// How amplitudes lie: on the reversed torus, or on a line wound so many times.
torus amplitude_layout(const torus *t, size_t turns);

// Lays the spectrum of a line out on the two axes of transform_plan_wound().
void spectrum_wind(const torus *wound, const double *spectrum, double *out);

// The stored row that a row_source needs, and its stored and whole lengths.
typedef struct {
  const double *values;
  size_t stored, length;
} stored_row;
stored_row torus_row(const torus *t, const double *values, size_t slab,
                     size_t row);

#endif
