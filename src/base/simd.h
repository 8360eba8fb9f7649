// Four doubles at a time. A function is written once with these vectors and
// compiled twice, so that both paths do the same operations in the same order.
// On arm64 it is compiled once, to pairs of NEON vectors. Where lanes never
// meet, the width changes no result, and AVX-512 takes eight at a time.
#ifndef CIRCEMBED_SIMD_H
#define CIRCEMBED_SIMD_H

#include <stdint.h>
#include <string.h>

#include "base/host.h"

typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));
typedef int64_t quad_bits
    __attribute__((vector_size(32), aligned(8), may_alias));

typedef double octet __attribute__((vector_size(64), aligned(8), may_alias));
typedef int64_t octet_bits
    __attribute__((vector_size(64), aligned(8), may_alias));

#define BOTH_PATHS __attribute__((always_inline)) static inline
#define UNROLLED _Pragma("GCC unroll 4")

// Defines the BOTH_PATHS function `name`, which applies another to every
// `vector` of some numbers. The last vector may overlap, or be padded with 0.
#define EACH_VECTOR(name, vector, change)                                      \
  BOTH_PATHS void name(size_t n, double *x) {                                  \
    enum { WIDTH = sizeof(vector) / sizeof(double) };                          \
    double last[WIDTH] = {0};                                                  \
    if (n < WIDTH) {                                                           \
      memcpy(last, x, n * sizeof(double));                                     \
      change(last);                                                            \
      memcpy(x, last, n * sizeof(double));                                     \
      return;                                                                  \
    }                                                                          \
    *(vector *)last = *(const vector *)(x + n - WIDTH);                        \
    for (size_t i = 0; i + WIDTH < n; i += WIDTH) {                            \
      change(x + i);                                                           \
    }                                                                          \
    change(last);                                                              \
    *(vector *)(x + n - WIDTH) = *(const vector *)last;                        \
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

// The same from `define(function, vector)`, a macro that writes such a body.
#ifdef HAVE_AVX2_PATH
// AVX-512 has fused products, which gcc would use unasked.
#ifdef __clang__
#define WIDE_PATH __attribute__((target("avx512f"))) static
#else
#define WIDE_PATH                                                              \
  __attribute__((target("avx512f"), optimize("fp-contract=off"))) static
#endif

static inline bool has_wide_path(bool avx2) {
  return avx2 && __builtin_cpu_supports("avx512f");
}

#define DISPATCH_WIDE(name, define, arguments, ...)                            \
  define(name##_quads, quad) define(                                           \
      name##_octets, octet) static void name##_narrow(bool avx2, __VA_ARGS__); \
  DISPATCH(name##_narrow, name##_quads, arguments, __VA_ARGS__)                \
  WIDE_PATH void name##_wide(__VA_ARGS__) {                                    \
    name##_octets arguments;                                                   \
  }                                                                            \
  void name(bool avx2, __VA_ARGS__) {                                          \
    if (has_wide_path(avx2)) {                                                 \
      name##_wide arguments;                                                   \
    } else {                                                                   \
      name##_narrow(avx2, UNWRAP arguments);                                   \
    }                                                                          \
  }
#define UNWRAP(...) __VA_ARGS__
#else
#define DISPATCH_WIDE(name, define, arguments, ...)                            \
  define(name##_quads, quad)                                                   \
      DISPATCH(name, name##_quads, arguments, __VA_ARGS__)
#endif

// Replaces each x >= 0 by exp(-x), to two units in the last place and several
// times as fast as libm.
void quick_decay(bool avx2, size_t n, double *x);

#endif
