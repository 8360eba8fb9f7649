#include "fourier/torus.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t wrapped(ptrdiff_t lag, size_t m) {
  const ptrdiff_t rest =
      lag < 0 || lag >= (ptrdiff_t)m ? lag % (ptrdiff_t)m : lag;
  return (size_t)(rest < 0 ? rest + (ptrdiff_t)m : rest);
}

// The function at h may be stored as that at -h.
size_t torus_index(const torus *t, const ptrdiff_t lag[MAX_AXES]) {
  const int last = t->axes - 1;
  const ptrdiff_t sign =
      wrapped(lag[last], t->m[last]) < torus_stored(t, last) ? 1 : -1;
  size_t index = 0;
  for (int a = last; a >= 0; a--) {
    index = index * torus_stored(t, a) +
            torus_fold(t, a, wrapped(sign * lag[a], t->m[a]));
  }
  return index;
}

lag_list grid_lags(host *h, size_t nodes, bool halved) {
  const size_t count = halved ? nodes : 2 * nodes - 1;
  double *at = host_zeros(h, (double)count);
  for (size_t i = 0; i < count; i++) {
    at[i] = (double)(i + nodes) - (double)count;
  }
  return (lag_list){count, at};
}

// Where each lag on one axis is stored, and then where its opposite is.
static const size_t *axis_offsets(host *h, const torus *t, int axis,
                                  lag_list lags) {
  size_t stride = 1;
  for (int a = 0; a < axis; a++) {
    stride *= torus_stored(t, a);
  }
  size_t *offsets = host_alloc(h, 2.0 * (double)lags.count, sizeof(size_t));
  for (size_t i = 0; i < lags.count; i++) {
    const ptrdiff_t lag = (ptrdiff_t)lags.at[i];
    offsets[i] = stride * torus_fold(t, axis, wrapped(lag, t->m[axis]));
    offsets[lags.count + i] =
        stride * torus_fold(t, axis, wrapped(-lag, t->m[axis]));
  }
  return offsets;
}

void torus_gather(host *h, const torus *t, const double *values,
                  const lag_list lags[MAX_AXES], double *out) {
  const size_t *offsets[MAX_AXES];
  for (int a = 0; a < MAX_AXES; a++) {
    offsets[a] = axis_offsets(h, t, a, lags[a]);
  }
  const int last = t->axes - 1;
  size_t at[MAX_AXES] = {0, 0, 0};
  for (at[2] = 0; at[2] < lags[2].count; at[2]++) {
    for (at[1] = 0; at[1] < lags[1].count; at[1]++) {
      // On a line, a lag and its opposite are stored together anyway.
      const size_t opposite =
          last > 0 && wrapped((ptrdiff_t)lags[last].at[at[last]], t->m[last]) >=
                          torus_stored(t, last);
      const double *row = values +
                          offsets[1][opposite * lags[1].count + at[1]] +
                          offsets[2][opposite * lags[2].count + at[2]];
      const size_t *along = offsets[0] + opposite * lags[0].count;
      for (size_t i = 0; i < lags[0].count; i++) {
        *out++ = row[along[i]];
      }
    }
  }
}

// Adds the image that lies one period below on the axes in `shifted`.
static void add_image(const torus *wide, const double *values, const torus *t,
                      const size_t reach[MAX_AXES], int shifted, double *out) {
  ptrdiff_t first[MAX_AXES];
  ptrdiff_t end[MAX_AXES];
  ptrdiff_t shift[MAX_AXES];
  for (int a = 0; a < MAX_AXES; a++) {
    shift[a] = shifted >> a & 1 ? (ptrdiff_t)t->m[a] : 0;
    first[a] = shift[a] > 0 ? shift[a] - (ptrdiff_t)reach[a] : 0;
    end[a] = (ptrdiff_t)min_size(torus_stored(t, a),
                                 (size_t)shift[a] + reach[a] + 1);
  }
  for (ptrdiff_t k = first[2]; k < end[2]; k++) {
    for (ptrdiff_t j = first[1]; j < end[1]; j++) {
      double *row = out + ((size_t)k * torus_stored(t, 1) + (size_t)j) *
                              torus_stored(t, 0);
      for (ptrdiff_t i = first[0]; i < end[0]; i++) {
        const ptrdiff_t lag[MAX_AXES] = {i - shift[0], j - shift[1],
                                         k - shift[2]};
        row[i] += values[torus_index(wide, lag)];
      }
    }
  }
}

void torus_wrap(const torus *wide, const double *values, const torus *t,
                const size_t reach[MAX_AXES], double *out) {
  memset(out, 0, torus_length(t) * sizeof(double));
  for (int shifted = 0; shifted < 1 << t->axes; shifted++) {
    add_image(wide, values, t, reach, shifted, out);
  }
}

double fast_size(double n) {
  static const double ODD[] = {1, 5, 7, 25, 35, 125, 175};
  if (!(n > 16 && n < 1e300)) {
    return n > 16 ? INFINITY : fmax(ceil(n), 1);
  }
  // These two are the only sizes above 16 that may have a factor 3.
  double best = INFINITY;
  if (n <= 48) {
    best = n <= 24 ? 24 : 48;
  }
  for (size_t i = 0; i < sizeof ODD / sizeof ODD[0]; i++) {
    const double size = ldexp(ODD[i], (int)fmax(ilogb(n / ODD[i]), 1));
    best = fmin(best, size >= n ? size : 2 * size);
  }
  return best;
}
