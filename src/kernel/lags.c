#include "kernel/lags.h"

#include <math.h>
#ifdef HAVE_AVX2_PATH
#include <immintrin.h>
#endif

#include "algebra/product.h"
#include "base/simd.h"

// Keeps the square of a length finite.
static const double FARTHEST = 1e150;

lags row_lags(lag_row *row, size_t n, const ptrdiff_t start[MAX_AXES]) {
  const double y = (double)start[1];
  const double z = (double)start[2];
  for (size_t i = 0; i < n; i++) {
    row->axis[0][i] = (double)(start[0] + (ptrdiff_t)i);
    row->axis[1][i] = y;
    row->axis[2][i] = z;
  }
  return (lags){n, {row->axis[0], row->axis[1], row->axis[2]}};
}

void map_row(const linear_map *map, int row, lags at, double *restrict out) {
  const double *e = map->entry[row];
  const double *x = at.axis[0];
  const double *y = at.axis[1];
  const double *z = at.axis[2];
  for (size_t i = 0; i < at.n; i++) {
    out[i] = e[0] * x[i] + e[1] * y[i] + e[2] * z[i];
  }
  if (at.axis[MAX_AXES] != NULL) {
    add_scaled(false, at.n, e[MAX_AXES], at.axis[MAX_AXES], out);
  }
}

// For any number of rows and axes.
static void lengths_by_row(const linear_map *map, lags at,
                           double *restrict out) {
  double rows[KERNEL_AXES][LAG_CHUNK];
  for (int row = 0; row < KERNEL_AXES; row++) {
    map_row(map, row, at, rows[row]);
  }
  for (size_t i = 0; i < at.n; i++) {
    const double u[] = {rows[0][i], rows[1][i], rows[2][i], rows[3][i]};
    const double square = u[0] * u[0] + u[1] * u[1] + u[2] * u[2] + u[3] * u[3];
    out[i] = square > 1e-300 && square < 1e300
                 ? sqrt(square)
                 : fmin(hypot(hypot(u[0], u[1]), hypot(u[2], u[3])), FARTHEST);
  }
}

#ifdef HAVE_AVX2_PATH
// Four at a time, up to any that needs care. Returns the first that is left.
__attribute__((target("avx2"))) static size_t
map_lengths_avx2(const linear_map *map, lags at, size_t first, double *out) {
  const linear_map m = *map;
  for (; first + 4 <= at.n; first += 4) {
    const __m256d x = _mm256_loadu_pd(at.axis[0] + first);
    const __m256d y = _mm256_loadu_pd(at.axis[1] + first);
    const __m256d z = _mm256_loadu_pd(at.axis[2] + first);
    const __m256d u = m.entry[0][0] * x + m.entry[0][1] * y + m.entry[0][2] * z;
    const __m256d v = m.entry[1][0] * x + m.entry[1][1] * y + m.entry[1][2] * z;
    __m256d square = u * u + v * v;
    if (m.rows > 2) {
      const double *e = m.entry[2];
      const __m256d w = e[0] * x + e[1] * y + e[2] * z;
      square += w * w;
    }
    if (_mm256_movemask_pd((__m256d)((square > 1e-300) & (square < 1e300))) !=
        15) {
      break;
    }
    _mm256_storeu_pd(out + first, _mm256_sqrt_pd(square));
  }
  return first;
}

// The same, eight at a time and to the very end.
WIDE_PATH size_t map_lengths_wide(const linear_map *map, lags at, size_t first,
                                  double *out) {
  for (; first < at.n; first += 8) {
    const __mmask8 in = (__mmask8)((1U << min_size(8, at.n - first)) - 1);
    const __m512d x = _mm512_maskz_loadu_pd(in, at.axis[0] + first);
    const __m512d y = _mm512_maskz_loadu_pd(in, at.axis[1] + first);
    const __m512d z = _mm512_maskz_loadu_pd(in, at.axis[2] + first);
    __m512d square = _mm512_setzero_pd();
    for (int row = 0; row < map->rows; row++) {
      const double *e = map->entry[row];
      const __m512d u = e[0] * x + e[1] * y + e[2] * z;
      square += u * u;
    }
    if ((in & _mm512_cmp_pd_mask(square, _mm512_set1_pd(1e-300), _CMP_GT_OQ) &
         _mm512_cmp_pd_mask(square, _mm512_set1_pd(1e300), _CMP_LT_OQ)) != in) {
      return first;
    }
    _mm512_mask_storeu_pd(out + first, in, _mm512_sqrt_pd(square));
  }
  return at.n;
}
#endif

void map_lengths(const linear_map *map, lags at, bool avx2,
                 double *restrict out) {
  (void)avx2;
  bool wide = map->rows > MAX_AXES;
  for (int row = 0; row < map->rows; row++) {
    wide = wide || map->entry[row][MAX_AXES] != 0;
  }
  if (wide) {
    lengths_by_row(map, at, out);
    return;
  }
  const linear_map m = *map;
  const double *x = at.axis[0];
  const double *y = at.axis[1];
  const double *z = at.axis[2];
  for (size_t i = 0; i < at.n; i++) {
#ifdef HAVE_AVX2_PATH
    if (avx2 && i % 4 == 0) {
      i = has_wide_path(avx2) ? map_lengths_wide(map, at, i, out)
                              : map_lengths_avx2(map, at, i, out);
      if (i == at.n) {
        return;
      }
    }
#endif
    const double u =
        m.entry[0][0] * x[i] + m.entry[0][1] * y[i] + m.entry[0][2] * z[i];
    const double v =
        m.entry[1][0] * x[i] + m.entry[1][1] * y[i] + m.entry[1][2] * z[i];
    const double w =
        m.entry[2][0] * x[i] + m.entry[2][1] * y[i] + m.entry[2][2] * z[i];
    const double square = u * u + v * v + w * w;
    if (square > 1e-300 && square < 1e300) {
      out[i] = sqrt(square);
    } else {
      out[i] = fmin(hypot(hypot(u, v), w), FARTHEST);
    }
  }
}

// Counts some of the four or more lags that a map's first two rows take to 0.
BOTH_PATHS void count_zeros_body(const linear_map *map, lags at,
                                 int64_t *count) {
  const linear_map m = *map;
  quad_bits zeros = {0};
  for (size_t next = 0; next < at.n; next += 4) {
    const size_t i = min_size(next, at.n - 4);
    const quad x = *(const quad *)(at.axis[0] + i);
    const quad y = *(const quad *)(at.axis[1] + i);
    const quad z = *(const quad *)(at.axis[2] + i);
    const quad u = m.entry[0][0] * x + m.entry[0][1] * y + m.entry[0][2] * z;
    const quad v = m.entry[1][0] * x + m.entry[1][1] * y + m.entry[1][2] * z;
    zeros -= (quad_bits)(u == 0) & (quad_bits)(v == 0);
  }
  *count = zeros[0] + zeros[1] + zeros[2] + zeros[3];
}

static void count_zeros(bool avx2, const linear_map *map, lags at,
                        int64_t *count);
DISPATCH(count_zeros, count_zeros_body, (map, at, count), const linear_map *map,
         lags at, int64_t *count)

bool may_vanish(const linear_map *map, lags at, bool avx2) {
  int64_t zeros = 1;
  if (at.n >= 4 && at.axis[MAX_AXES] == NULL) {
    count_zeros(avx2, map, at, &zeros);
  }
  return zeros > 0;
}
