// Blackman and Vigna's xoshiro256++ feeds Marsaglia and Tsang's ziggurat. The
// fast step is one exact subtraction and one product, and the rest (0.2% of the
// draws) is shared scalar code, so both paths give the same bits.
#include "draw/rng.h"

#include <math.h>
#include <string.h>
#ifdef HAVE_AVX2_PATH
#include <immintrin.h>
#endif

enum { LAYERS = 2048, CHUNK = 256 };

static const uint64_t GOLDEN = 0x9e3779b97f4a7c15U;
static const uint64_t EXPONENT_OF_TWO = 0x4000000000000000U;

// Layer i spans |x| < edge[i] and heights height[i] to height[i + 1]. Layer 0
// is widened to the area of the base strip with its tail.
static double edge[LAYERS + 1];
static double height[LAYERS + 1];

static double density(double x) {
  return exp(-0.5 * x * x);
}

// Stacks equal layers on a base that ends at `tail`; true if they pass 1.
static bool stack_layers(double tail) {
  const double area =
      tail * density(tail) + sqrt(acos(0.0)) * erfc(tail / sqrt(2.0));
  edge[0] = area / density(tail);
  edge[1] = tail;
  height[1] = density(tail);
  for (int i = 1; i < LAYERS; i++) {
    height[i + 1] = height[i] + area / edge[i];
    if (height[i + 1] >= 1) {
      return true;
    }
    edge[i + 1] = sqrt(-2 * log(height[i + 1]));
  }
  return false;
}

void rng_init(void) {
  double low = 3;
  double high = 5;
  for (int step = 0; step < 54; step++) {
    const double middle = (low + high) / 2;
    *(stack_layers(middle) ? &low : &high) = middle;
  }
  (void)stack_layers(high);
  edge[LAYERS] = 0;
  height[LAYERS] = 1;
}

static uint64_t mix(uint64_t z) {
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9U;
  z = (z ^ (z >> 27)) * 0x94d049bb133111ebU;
  return z ^ (z >> 31);
}

static uint64_t split_mix(uint64_t *counter) {
  return mix(*counter += GOLDEN);
}

void rng_open(rng *g, rng_key key, uint64_t field, uint64_t stream, bool avx2) {
  // Feistel rounds: distinct (field, stream) give distinct 128-bit seeds.
  uint64_t seed[2] = {field, stream};
  for (int round = 0; round < 4; round++) {
    seed[round % 2] ^= mix(seed[1 - round % 2] + key.word[round % 2] +
                           (uint64_t)round * GOLDEN);
  }
  for (int word = 0; word < 4; word++) {
    for (int lane = 0; lane < RNG_LANES; lane++) {
      g->state[word][lane] = split_mix(&seed[word % 2]);
    }
  }
  g->spare = split_mix(&seed[0]) ^ split_mix(&seed[1]);
  g->avx2 = avx2;
}

// The top 52 bits give a uniform in [-1, 1); the low 11 choose the layer.
static double abscissa(uint64_t bits) {
  const uint64_t pattern = (bits >> 12) | EXPONENT_OF_TWO;
  double u;
  memcpy(&u, &pattern, sizeof u);
  return (u - 3.0) * edge[bits % LAYERS];
}

static double spare_uniform(rng *g) {
  return ((double)(split_mix(&g->spare) >> 12) + 0.5) * 0x1p-52;
}

static double tail_draw(rng *g) {
  for (;;) {
    const double excess = -log(spare_uniform(g)) / edge[1];
    if (-2 * log(spare_uniform(g)) > excess * excess) {
      return edge[1] + excess;
    }
  }
}

static double ziggurat(rng *g, uint64_t bits) {
  for (;; bits = split_mix(&g->spare)) {
    const size_t i = bits % LAYERS;
    const double x = abscissa(bits);
    if (fabs(x) < edge[i + 1]) {
      return x;
    }
    if (i == 0) {
      return copysign(tail_draw(g), x);
    }
    if (spare_uniform(g) * (height[i + 1] - height[i]) <
        density(x) - height[i]) {
      return x;
    }
  }
}

// Macros, so that they serve both a word and a vector of words.
#define ROTATE(x, by) (((x) << (by)) | ((x) >> (64 - (by))))
#define ADVANCE(a, b, c, d)                                                    \
  do {                                                                         \
    (c) ^= (a);                                                                \
    (d) ^= (b);                                                                \
    (b) ^= (c);                                                                \
    (c) ^= ((b) ^ (c)) << 17;                                                  \
    (a) ^= (d);                                                                \
    (d) = ROTATE(d, 45);                                                       \
  } while (0)

static void chunk_portable(rng *g, size_t n, double *out) {
  uint64_t bits[CHUNK];
  for (size_t lane = 0; lane < RNG_LANES; lane++) {
    uint64_t a = g->state[0][lane];
    uint64_t b = g->state[1][lane];
    uint64_t c = g->state[2][lane];
    uint64_t d = g->state[3][lane];
    for (size_t i = lane; i < n; i += RNG_LANES) {
      bits[i] = ROTATE(a + d, 23) + a;
      ADVANCE(a, b, c, d);
    }
    g->state[0][lane] = a;
    g->state[1][lane] = b;
    g->state[2][lane] = c;
    g->state[3][lane] = d;
  }
  for (size_t i = 0; i < n; i++) {
    const double x = abscissa(bits[i]);
    out[i] = fabs(x) < edge[bits[i] % LAYERS + 1] ? x : ziggurat(g, bits[i]);
  }
}

#ifdef HAVE_AVX2_PATH
typedef uint64_t lanes __attribute__((vector_size(32), aligned(8), may_alias));

// Both edges of two layers. Plain loads beat the gather instruction.
__attribute__((target("avx2"))) static inline __m256d
edge_pairs(uint64_t low, uint64_t high) {
  return _mm256_loadu2_m128d(edge + high % LAYERS, edge + low % LAYERS);
}

__attribute__((target("avx2"), always_inline)) static inline void
chunk_vector(rng *g, size_t n, double *out) {
  uint64_t bits[CHUNK];
  lanes *state = (lanes *)g->state;
  lanes a = state[0];
  lanes b = state[1];
  lanes c = state[2];
  lanes d = state[3];
#pragma GCC unroll 4
  for (size_t i = 0; i < n; i += RNG_LANES) {
    *(lanes *)(bits + i) = ROTATE(a + d, 23) + a;
    ADVANCE(a, b, c, d);
  }
  state[0] = a;
  state[1] = b;
  state[2] = c;
  state[3] = d;

  // Bit i / RNG_LANES notes a miss, which is redrawn afterwards, in order.
  uint64_t missed = 0;
#pragma GCC unroll 4
  for (size_t group = n / RNG_LANES; group > 0; group--) {
    const size_t i = (group - 1) * RNG_LANES;
    const lanes word = *(const lanes *)(bits + i);
    const __m256d u = (__m256d)((word >> 12) | EXPONENT_OF_TWO) - 3.0;
    const __m256d even = edge_pairs(bits[i], bits[i + 2]);
    const __m256d odd = edge_pairs(bits[i + 1], bits[i + 3]);
    const __m256d x = u * _mm256_unpacklo_pd(even, odd);
    const __m256d outside =
        _mm256_cmp_pd(_mm256_andnot_pd(_mm256_set1_pd(-0.0), x),
                      _mm256_unpackhi_pd(even, odd), _CMP_GE_OQ);
    _mm256_storeu_pd(out + i, x);
    missed = 2 * missed + (_mm256_movemask_pd(outside) != 0);
  }
  for (; missed != 0; missed &= missed - 1) {
    const size_t first = RNG_LANES * (size_t)__builtin_ctzll(missed);
    for (size_t i = first; i < first + RNG_LANES; i++) {
      out[i] = ziggurat(g, bits[i]);
    }
  }
}

__attribute__((target("avx2"))) static void chunk_avx2(rng *g, size_t n,
                                                       double *out) {
  chunk_vector(g, n, out);
}

// With AVX-512, a rotation or two exclusive ors are one instruction.
// No product is added to anything, so there is nothing for FMA to fuse.
__attribute__((target("avx2,avx512vl"))) static void
chunk_avx512(rng *g, size_t n, double *out) {
  chunk_vector(g, n, out);
}
#endif

// `n` is a multiple of RNG_LANES, at most CHUNK.
static void chunk(rng *g, size_t n, double *out) {
#ifdef HAVE_AVX2_PATH
  if (g->avx2) {
    if (__builtin_cpu_supports("avx512vl")) {
      chunk_avx512(g, n, out);
    } else {
      chunk_avx2(g, n, out);
    }
    return;
  }
#endif
  chunk_portable(g, n, out);
}

void rng_normals(rng *g, size_t n, double *out) {
  const size_t whole = n - n % RNG_LANES;
  for (size_t i = 0; i < whole; i += CHUNK) {
    chunk(g, min_size(CHUNK, whole - i), out + i);
  }
  if (whole < n) {
    double last[RNG_LANES];
    chunk(g, RNG_LANES, last);
    memcpy(out + whole, last, (n - whole) * sizeof(double));
  }
}
