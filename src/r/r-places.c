// Whether saved places are whole. Every draw asks, so it must be quick.

#include <limits.h>
#include <string.h>

#include "r/r-host.h"

// Sizes and coordinates stay within this, as `largest_scale` in R.
static const double LARGEST = 1e60;

static bool numbers_within(SEXP x, double lower, double upper) {
  const bool real = TYPEOF(x) == REALSXP;
  bool fits = real || TYPEOF(x) == INTSXP;
  const R_xlen_t n = fits ? XLENGTH(x) : 0;
  const double *doubles = real ? REAL(x) : NULL;
  for (R_xlen_t i = 0; fits && i < n; i++) {
    const double value = real ? doubles[i] : INTEGER(x)[i];
    fits = value >= lower && value <= upper && (real || value != NA_INTEGER);
  }
  return fits;
}

// The number of nodes or points, or 0 if they are damaged.
static double place_count(SEXP places) {
  if (!Rf_inherits(places, "field_grid")) {
    SEXP x = r_get(places, "coords");
    const bool fits = TYPEOF(x) == REALSXP && Rf_isMatrix(x) &&
                      Rf_ncols(x) >= 1 && Rf_ncols(x) <= MAX_AXES &&
                      numbers_within(x, -LARGEST, LARGEST);
    return fits ? Rf_nrows(x) : 0;
  }
  SEXP dim = r_get(places, "dim");
  const size_t axes = r_length(places, "dim");
  double count = TYPEOF(dim) == INTSXP && axes >= 1 && axes <= MAX_AXES &&
                 numbers_within(dim, 1, INT_MAX) &&
                 r_length(places, "spacing") == axes &&
                 r_length(places, "origin") == axes &&
                 numbers_within(r_get(places, "spacing"), 1e-300, LARGEST) &&
                 numbers_within(r_get(places, "origin"), -LARGEST, LARGEST);
  for (size_t a = 0; count > 0 && a < axes; a++) {
    count *= INTEGER(dim)[a];
  }
  return count;
}

static bool is_mask(SEXP mask, double count) {
  const R_xlen_t n = Rf_xlength(mask);
  bool fits = TYPEOF(mask) == LGLSXP && (n == 1 || (double)n == count);
  const int *kept = fits ? LOGICAL(mask) : NULL;
  for (R_xlen_t i = 0; fits && i < n; i++) {
    fits = kept[i] != NA_LOGICAL;
  }
  return fits || mask == R_NilValue;
}

static bool is_geometry(SEXP x) {
  const char *name =
      TYPEOF(x) == STRSXP && XLENGTH(x) == 1 ? CHAR(STRING_ELT(x, 0)) : "";
  return x == R_NilValue || strcmp(name, "plane") == 0 ||
         strcmp(name, "sphere") == 0;
}

static bool are_times(SEXP x) {
  return x == R_NilValue || numbers_within(x, -LARGEST, LARGEST);
}

static bool are_sound(SEXP places) {
  const bool listed =
      TYPEOF(places) == VECSXP && (Rf_inherits(places, "field_grid") ||
                                   Rf_inherits(places, "field_points"));
  const double count = listed ? place_count(places) : 0;
  if (count == 0) {
    return false;
  }
  SEXP variables = r_get(places, "variables");
  return (is_mask(r_get(places, "mask"), count) &&
          is_geometry(r_get(places, "geometry")) &&
          are_times(r_get(places, "times")) &&
          are_times(r_get(places, "when")) &&
          (variables == R_NilValue || TYPEOF(variables) == STRSXP));
}

SEXP r_sound_places(host *h, SEXP request) {
  (void)h;
  return Rf_ScalarLogical(are_sound(r_get(request, "places")));
}

static bool has_format(SEXP x, double format) {
  SEXP own = r_get(x, "format");
  return TYPEOF(own) == INTSXP && XLENGTH(own) == 1 &&
         INTEGER(own)[0] == format;
}

// Whether a sampler is of this format and its places are whole, so that there
// is nothing to migrate or to refuse.
SEXP r_sound_sampler(host *h, SEXP request) {
  (void)h;
  SEXP x = r_get(request, "sampler");
  const double format = r_number(request, "format", 1, INT_MAX);
  return Rf_ScalarLogical(
      TYPEOF(x) == VECSXP && Rf_inherits(x, "field_sampler") &&
      has_format(x, format) && are_sound(r_get(x, "where")) &&
      has_format(r_get(x, "where"), format));
}
