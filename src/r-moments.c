#include <string.h>

#include "moments.h"
#include "r-host.h"

SEXP r_moments(host *h, SEXP request) {
  moments m = {.places = (size_t)r_number(request, "places", 1, R_XLEN_T_MAX),
               .seen = r_number(request, "seen", 0, 0x1p53),
               .n_thresholds = (size_t)Rf_xlength(r_get(request, "thresholds")),
               .thresholds = r_finite(request, "thresholds", ANY_LENGTH)};
  const size_t count = (size_t)Rf_xlength(r_get(request, "fields")) / m.places;
  const double *fields =
      r_doubles(request, "fields", (double)(count * m.places));
  const double length = (double)m.places * (double)(2 + m.n_thresholds);
  const double *before = r_doubles(request, "state", length);
  SEXP out = PROTECT(r_new_doubles(length));
  m.state = memcpy(REAL(out), before, (size_t)length * sizeof(double));
  moments_add(h, m, count, fields);
  UNPROTECT(1);
  return out;
}
