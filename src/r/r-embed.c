#include <string.h>

#include "embed/embed.h"
#include "r/r-host.h"

static lag_weights unpack_weights(SEXP request, int axes) {
  static const double ONE = 1;
  lag_weights w = {.profile = {&ONE, &ONE, &ONE}};
  SEXP profiles = r_list(request, "profiles");
  if (XLENGTH(profiles) != axes) {
    r_damaged("profiles");
  }
  double length = 1;
  for (int a = 0; a < axes; a++) {
    SEXP profile = VECTOR_ELT(profiles, a);
    w.profile[a] = r_finite_vector(profile, "profiles", ANY_LENGTH);
    if (XLENGTH(profile) == 0) {
      r_damaged("profiles");
    }
    w.reach[a] = (size_t)XLENGTH(profile) - 1;
    length *= (double)XLENGTH(profile);
  }
  if (r_get(request, "weights") != R_NilValue) {
    w.array = r_doubles(request, "weights", length);
  }
  return w;
}

static const radial_tail *unpack_tail(host *h, SEXP x, int axes) {
  if (x == R_NilValue) {
    return NULL;
  }
  const char *kind = r_string(x, "kind");
  radial_tail *tail = host_alloc(h, 1, sizeof *tail);
  *tail = (radial_tail){.kind = TAIL_CUBIC,
                        .map = r_map(x, "map", axes),
                        .radius = *r_finite(x, "radius", 1),
                        .a0 = *r_finite(x, "a0", 1),
                        .a2 = *r_finite(x, "a2", 1),
                        .b = *r_finite(x, "b", 1)};
  if (strcmp(kind, "cubic") != 0) {
    tail->kind = strcmp(kind, "sqrt") == 0 ? TAIL_SQRT : TAIL_SQUARE;
  }
  return tail;
}

SEXP r_embed_images(host *h, SEXP request) {
  const torus t = r_torus(request);
  kernel *k = r_kernel(h, request, t.axes);
  const lag_weights weights = unpack_weights(request, t.axes);
  const radial_tail *tail = unpack_tail(h, r_get(request, "tail"), t.axes);
  SEXP out = PROTECT(r_new_doubles((double)torus_length(&t)));
  embed_images(h, k, tail, &weights, &t, REAL(out));
  UNPROTECT(1);
  return out;
}

SEXP r_embed_compare(host *h, SEXP request) {
  const torus t = r_torus(request);
  size_t dim[MAX_AXES];
  r_grid_in(request, &t, dim);
  linear_map drift = {0};
  if (r_get(request, "drift") != R_NilValue) {
    drift = r_map(request, "drift", t.axes);
  }
  const lag_comparison c = embed_compare(
      h, r_kernel(h, request, t.axes), &t,
      r_doubles(request, "values", (double)torus_length(&t)), dim,
      drift.rows > 0 ? &drift : NULL, *r_finite(request, "offset", 1));
  return r_named_doubles(2, (const char *[]){"error", "semivariogram"},
                         (double[]){c.error, c.semivariogram});
}

SEXP r_round_window(host *h, SEXP request) {
  size_t size[MAX_AXES];
  const int axes = r_sizes(request, "size", size);
  const double *half = r_finite(request, "half", axes);
  const double *radius = r_finite(request, "radius", axes);
  for (int a = 0; a < axes; a++) {
    if (radius[a] < 0 || radius[a] > half[a] || half[a] > LARGEST_AXIS) {
      r_damaged("radius");
    }
  }
  const size_t reach[MAX_AXES] = {size[0] - 1, size[1] - 1, size[2] - 1};
  SEXP out = PROTECT(r_new_doubles((double)(size[0] * size[1] * size[2])));
  round_window(h, axes, half, radius, reach, REAL(out));
  UNPROTECT(1);
  return out;
}
