// Four doubles at a time. A function is written once with these vectors and
// compiled twice, so that both paths do the same operations in the same order.
// On arm64 it is compiled once, to pairs of NEON vectors.
#ifndef CIRCEMBED_SIMD_H
#define CIRCEMBED_SIMD_H

#include <stdint.h>
#include <string.h>

#include "host.h"

typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));
typedef int64_t quad_bits
    __attribute__((vector_size(32), aligned(8), may_alias));

#define BOTH_PATHS __attribute__((always_inline)) static inline

// Defines the BOTH_PATHS function `name`, which applies another to every four
// of some numbers. The last are padded with 0.
#define EACH_QUAD(name, change)                                                \
  BOTH_PATHS void name(size_t n, double *x) {                                  \
    size_t i = 0;                                                              \
    for (; i + 4 <= n; i += 4) {                                               \
      change(x + i);                                                           \
    }                                                                          \
    if (i < n) {                                                               \
      double last[4] = {0, 0, 0, 0};                                           \
      memcpy(last, x + i, (n - i) * sizeof(double));                           \
      change(last);                                                            \
      memcpy(x + i, last, (n - i) * sizeof(double));                           \
    }                                                                          \
  }

// Defines `void name(bool avx2, ...)` from the BOTH_PATHS function `body`.
#ifdef HAVE_AVX2_PATH
#define DISPATCH(name, body, arguments, ...)                                   \
  __attribute__((target("avx2"))) static void name##_avx2(__VA_ARGS__) {       \
    body arguments;                                                            \
  }                                                                            \
  void name(bool avx2, __VA_ARGS__) {                                          \
    if (avx2) {                                                                \
      name##_avx2 arguments;                                                   \
    } else {                                                                   \
      body arguments;                                                          \
    }                                                                          \
  }
#else
#define DISPATCH(name, body, arguments, ...)                                   \
  void name(bool avx2, __VA_ARGS__) {                                          \
    (void)avx2;                                                                \
    body arguments;                                                            \
  }
#endif

// Replaces each x >= 0 by exp(-x), to two units in the last place and several
// times as fast as libm.
void quick_decay(bool avx2, size_t n, double *x);

#endif
