#include "r/r-host.h"
#include "summary/moments.h"

static moments unpack_moments(SEXP request) {
  return (moments){.places =
                       (size_t)r_number(request, "places", 1, R_XLEN_T_MAX),
                   .seen = r_number(request, "seen", 0, 0x1p53)};
}

SEXP r_moments(host *h, SEXP request) {
  moments m = unpack_moments(request);
  m.n_thresholds = r_length(request, "thresholds");
  m.thresholds = r_finite(request, "thresholds", ANY_LENGTH);
  const double *fields = r_doubles(request, "fields", ANY_LENGTH);
  const size_t all = (size_t)XLENGTH(r_get(request, "fields")) / m.places;
  const size_t skip = (size_t)r_number(request, "skip", 0, (double)all);
  const size_t count =
      (size_t)r_number(request, "count", 1, (double)(all - skip));
  const double length = (double)m.places * (double)(2 + m.n_thresholds);
  m.state = m.seen > 0 ? r_doubles(request, "state", length) : NULL;
  SEXP out = PROTECT(r_new_doubles(length));
  moments_add(h, m, count, fields + skip * m.places, REAL(out));
  UNPROTECT(1);
  return out;
}

SEXP r_pool_moments(host *h, SEXP request) {
  moments a = unpack_moments(request);
  const size_t columns = r_length(request, "state") / a.places;
  a.n_thresholds = columns < 2 ? 0 : columns - 2;
  const double length = (double)a.places * (double)(2 + a.n_thresholds);
  moments b = a;
  a.state = r_doubles(request, "state", length);
  b.state = r_doubles(request, "other", length);
  b.seen = r_number(request, "count", 1, 0x1p53);
  SEXP out = PROTECT(r_new_doubles(length));
  moments_pool(h, a, b, REAL(out));
  UNPROTECT(1);
  return out;
}
