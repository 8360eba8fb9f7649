// Symmetric functions on a torus. R holds them as vectors whose layout it does
// not know; see torus.h.
#include <math.h>

#include "fourier/spectrum.h"
#include "r/r-host.h"

// The sizes may be far too large to build, so they stay doubles.
SEXP r_stored_length(host *h, SEXP request) {
  (void)h;
  const size_t count = r_length(request, "torus");
  const double *m = r_doubles(request, "torus", ANY_LENGTH);
  const torus t = {.axes = (int)min_size(count, MAX_AXES),
                   .even = r_flag(request, "even")};
  double length = 1;
  for (int a = 0; a < t.axes; a++) {
    length *= torus_halves(&t, a) ? floor(m[a] / 2) + 1 : m[a];
  }
  return Rf_ScalarReal(length);
}

SEXP r_fast_size(host *h, SEXP request) {
  (void)h;
  const size_t count = r_length(request, "n");
  SEXP out = r_vector(count, r_doubles(request, "n", ANY_LENGTH));
  for (size_t i = 0; i < count; i++) {
    REAL(out)[i] = fast_size(REAL(out)[i]);
  }
  return out;
}

static const double *unpack_stored(SEXP request, const char *name,
                                   const torus *layout) {
  return r_doubles(request, name, (double)torus_length(layout));
}

SEXP r_torus_dft(host *h, SEXP request) {
  const bool inverse = r_flag(request, "inverse");
  const torus given = r_torus(request);
  const torus from = inverse ? torus_reversed(&given) : given;
  const torus to = torus_reversed(&from);
  const double *in = unpack_stored(request, "values", &from);
  SEXP out = PROTECT(r_new_doubles((double)torus_length(&to)));
  symmetric_dft_run(symmetric_dft_plan(h, &from), in,
                    inverse ? 1 / torus_nodes(&from) : 1, REAL(out));
  UNPROTECT(1);
  return out;
}

// The element of a list with a double vector per axis; 0 on unused axes.
static lag_list unpack_axis(SEXP request, const char *name, const torus *t,
                            int axis) {
  static const double ZERO = 0;
  SEXP list = r_list(request, name);
  if (XLENGTH(list) != t->axes) {
    r_damaged(name);
  }
  if (axis >= t->axes) {
    return (lag_list){1, &ZERO};
  }
  SEXP x = VECTOR_ELT(list, axis);
  return (lag_list){(size_t)Rf_xlength(x),
                    r_finite_vector(x, name, ANY_LENGTH)};
}

// A spectrum's values come with their axes reversed.
SEXP r_torus_gather(host *h, SEXP request) {
  const bool spectrum = r_flag(request, "spectrum");
  const torus given = r_torus(request);
  const torus t = spectrum ? torus_reversed(&given) : given;
  lag_list at[MAX_AXES];
  double length = 1;
  for (int a = 0; a < MAX_AXES; a++) {
    const int own = spectrum && a < t.axes ? t.axes - 1 - a : a;
    at[a] = unpack_axis(request, "lags", &t, own);
    length *= (double)at[a].count;
    for (size_t i = 0; i < at[a].count; i++) {
      if (fabs(at[a].at[i]) > LARGEST_AXIS) {
        r_damaged("lags");
      }
    }
  }
  const double *values = unpack_stored(request, "values", &t);
  SEXP out = PROTECT(r_new_doubles(length));
  if (!spectrum) {
    torus_gather(h, &t, values, at, REAL(out));
  } else {
    double *reversed = host_alloc(h, length, sizeof(double));
    torus_gather(h, &t, values, at, reversed);
    const size_t first = at[0].count;
    const size_t middle = t.axes == 3 ? at[1].count : 1;
    const size_t last = t.axes > 1 ? at[t.axes - 1].count : 1;
    for (size_t i = 0; i < (size_t)length; i++) {
      REAL(out)
      [(i % first * middle + i / first % middle) * last + i / first / middle] =
          reversed[i];
    }
  }
  UNPROTECT(1);
  return out;
}

SEXP r_spectrum_summary(host *h, SEXP request) {
  (void)h;
  const torus t = r_torus(request);
  const torus layout = torus_reversed(&t);
  const spectrum_summary s =
      spectrum_summarise(&layout, unpack_stored(request, "spectrum", &layout));
  return r_named_doubles(3, (const char *[]){"minimum", "negatives", "clipped"},
                         (double[]){s.minimum, s.negatives, s.clipped});
}

// A list of the `turns` and the `amplitude` of a torus part.
SEXP r_amplitudes(host *h, SEXP request) {
  const torus t = r_torus(request);
  const torus reversed = torus_reversed(&t);
  const double *spectrum = unpack_stored(request, "spectrum", &reversed);
  const size_t turns = line_turns(&t);
  const torus layout = amplitude_layout(&t, turns);
  SEXP out =
      PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"turns", "amplitude", ""}));
  SET_VECTOR_ELT(out, 0, Rf_ScalarReal((double)turns));
  double *amplitude = REAL(
      SET_VECTOR_ELT(out, 1, r_new_doubles((double)torus_length(&layout))));
  if (turns > 1) {
    spectrum_wind(&layout, spectrum, amplitude);
    spectrum = amplitude;
  }
  spectrum_amplitudes(h, &layout, spectrum, amplitude);
  UNPROTECT(1);
  return out;
}
