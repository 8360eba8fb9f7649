#include <string.h>

#include "r/r-host.h"
#include "summary/quantiles.h"

static histograms unpack_histograms(SEXP request, double *length) {
  histograms s = {.places =
                      (size_t)r_number(request, "places", 1, R_XLEN_T_MAX),
                  .bins = (size_t)r_number(request, "bins", 1, 1e6)};
  s.quantiles = r_length(request, "low") / s.places;
  const double ranges = (double)(s.quantiles * s.places);
  s.low = r_doubles(request, "low", ranges);
  s.width = r_doubles(request, "width", ranges);
  *length = ranges * ((double)s.bins + 1);
  return s;
}

// Any "counts" are added to in place, as a copy would take longer than the
// fields did. They must be what this routine returned, and have no other use.
SEXP r_count_in_bins(host *h, SEXP request) {
  double length = 0;
  const histograms s = unpack_histograms(request, &length);
  const double *fields = r_doubles(request, "fields", ANY_LENGTH);
  SEXP counts = r_get(request, "counts");
  if (counts == R_NilValue) {
    counts = r_new_vector(INTSXP, length);
    memset(INTEGER(counts), 0, (size_t)length * sizeof(int));
  } else {
    (void)r_integers(request, "counts", length);
  }
  PROTECT(counts);
  histograms_add(h, s, r_length(request, "fields") / s.places, fields,
                 INTEGER(counts));
  UNPROTECT(1);
  return counts;
}

SEXP r_locate_in_bins(host *h, SEXP request) {
  (void)h;
  double length = 0;
  const histograms s = unpack_histograms(request, &length);
  const int *counts = r_integers(request, "counts", length);
  const double *rank = r_finite(request, "rank", (double)s.quantiles);
  SEXP out = r_new_doubles((double)(s.quantiles * s.places));
  histograms_locate(s, counts, rank, REAL(out));
  return out;
}
