#include "pairs.h"
#include "r-host.h"

SEXP r_close_pairs(host *h, SEXP request) {
  const size_t places = r_length(request, "points") / MAX_AXES;
  const size_t count = r_length(request, "among");
  const double *all = r_finite(request, "points", MAX_AXES * (double)places);
  const int *among = r_indices(request, "among", ANY_LENGTH, (double)places);
  const double per_octave = (int)r_number(request, "per_octave", 1, 1e6);
  if (count == 0 || (double)count >= LARGEST_AXIS) {
    r_damaged("among");
  }
  SEXP pairs = PROTECT(r_new_doubles(2 * per_octave * PAIR_OCTAVES));
  const size_t found = close_pairs(h, places, all, count, among,
                                   (size_t)per_octave, REAL(pairs));
  SEXP out = Rf_xlengthgets(pairs, (R_xlen_t)(2 * found));
  UNPROTECT(1);
  return out;
}

SEXP r_bands_covariance(host *h, SEXP request) {
  bands b = {.places = r_length(request, "points") / MAX_AXES,
             .count = r_length(request, "directions") / 4,
             .line_nodes = r_length(request, "table")};
  if (b.line_nodes == 0 || (double)b.line_nodes > LARGEST_AXIS) {
    r_damaged("table");
  }
  b.points = r_finite(request, "points", MAX_AXES * (double)b.places);
  b.directions = r_finite(request, "directions", 4 * (double)b.count);
  const double *values = r_doubles(request, "table", ANY_LENGTH);
  const size_t count = r_length(request, "pairs") / 2;
  const int *pairs =
      r_indices(request, "pairs", 2 * (double)count, (double)b.places);
  SEXP out = PROTECT(r_new_doubles((double)count));
  bands_covariance(h, &b, values, count, pairs, REAL(out));
  UNPROTECT(1);
  return out;
}
