#include "algebra/product.h"

#include <string.h>

#include "base/simd.h"

enum { SEGMENT = 2048 };

BOTH_PATHS void add_quads(size_t n, double a, const double *restrict x,
                          double *restrict out) {
  size_t i = 0;
  for (; i + 4 <= n; i += 4) {
    *(quad *)(out + i) += a * *(const quad *)(x + i);
  }
  for (; i < n; i++) {
    out[i] += a * x[i];
  }
}

BOTH_PATHS void multiply_columns(product q, double *restrict out) {
  memset(out, 0, q.n * sizeof(double));
  size_t j = 0;
  for (; j + 4 <= q.p; j += 4) {
    const double *a0 = q.a + j * q.lead;
    const double *a1 = a0 + q.lead;
    const double *a2 = a1 + q.lead;
    const double *a3 = a2 + q.lead;
    const double x0 = q.x[j * q.x_step];
    const double x1 = q.x[(j + 1) * q.x_step];
    const double x2 = q.x[(j + 2) * q.x_step];
    const double x3 = q.x[(j + 3) * q.x_step];
    size_t i = 0;
    for (; i + 4 <= q.n; i += 4) {
      *(quad *)(out + i) +=
          (*(const quad *)(a0 + i) * x0 + *(const quad *)(a1 + i) * x1) +
          (*(const quad *)(a2 + i) * x2 + *(const quad *)(a3 + i) * x3);
    }
    for (; i < q.n; i++) {
      out[i] += (a0[i] * x0 + a1[i] * x1) + (a2[i] * x2 + a3[i] * x3);
    }
  }
  for (; j < q.p; j++) {
    add_quads(q.n, q.x[j * q.x_step], q.a + j * q.lead, out);
  }
}

BOTH_PATHS double dot_quads(size_t n, const double *a, const double *b) {
  quad low = {0, 0, 0, 0};
  quad high = low;
  size_t i = 0;
  for (; i + 8 <= n; i += 8) {
    low += *(const quad *)(a + i) * *(const quad *)(b + i);
    high += *(const quad *)(a + i + 4) * *(const quad *)(b + i + 4);
  }
  low += high;
  double sum = (low[0] + low[1]) + (low[2] + low[3]);
  for (; i < n; i++) {
    sum += a[i] * b[i];
  }
  return sum;
}

#ifdef HAVE_AVX2_PATH
__attribute__((target("avx2"))) static double
dot_avx2(size_t n, const double *a, const double *b) {
  return dot_quads(n, a, b);
}

__attribute__((target("avx2"))) static void multiply_avx2(product q,
                                                          double *out) {
  multiply_columns(q, out);
}
#endif

// Segments of rows keep the sums in cache.
void multiply(product q, bool avx2, double *out) {
  for (size_t first = 0; first < q.n; first += SEGMENT) {
    product segment = q;
    segment.a += first;
    segment.n = min_size(SEGMENT, q.n - first);
#ifdef HAVE_AVX2_PATH
    if (avx2) {
      multiply_avx2(segment, out + first);
      continue;
    }
#endif
    (void)avx2;
    multiply_columns(segment, out + first);
  }
}

double dot(size_t n, const double *a, const double *b, bool avx2) {
#ifdef HAVE_AVX2_PATH
  if (avx2) {
    return dot_avx2(n, a, b);
  }
#endif
  (void)avx2;
  return dot_quads(n, a, b);
}

DISPATCH(add_scaled, add_quads, (n, a, x, out), size_t n, double a,
         const double *x, double *out)

BOTH_PATHS void shift_quads(size_t n, const double *restrict x, double a,
                            double *restrict out) {
  size_t i = 0;
  for (; i + 4 <= n; i += 4) {
    *(quad *)(out + i) = *(const quad *)(x + i) + a;
  }
  for (; i < n; i++) {
    out[i] = x[i] + a;
  }
}

DISPATCH(shift_vector, shift_quads, (n, x, a, out), size_t n, const double *x,
         double a, double *out)
