#include "base/simd.h"

// Adding this rounds to a whole number, which then lies in the low bits.
static const double ROUNDER = 0x1.8p52;
static const double LOG2_E = 1.44269504088896340736;
// The first has 32 bits, so its product with a whole exponent is exact.
static const double LN2_HIGH = 6.93147180369123816490e-01;
static const double LN2_LOW = 1.90821492927058770002e-10;
// Beyond this the result would be subnormal.
static const double UNDERFLOW_AT = 708;

// With x = k log(2) - r, the result is 2^-k times Taylor's series at r.
#define DECAY(name, vector)                                                    \
  BOTH_PATHS void name##_one(double *x) {                                      \
    const vector given = *(const vector *)x;                                   \
    const vector##_bits kept = (vector##_bits)(given < UNDERFLOW_AT);          \
    const vector y = (vector)((vector##_bits)given & kept);                    \
    const vector rounded = y * LOG2_E + ROUNDER;                               \
    const vector k = rounded - ROUNDER;                                        \
    const vector r = (k * LN2_HIGH - y) + k * LN2_LOW;                         \
    const vector r2 = r * r;                                                   \
    const vector r4 = r2 * r2;                                                 \
    const vector low =                                                         \
        (1.0 / 2 + r * (1.0 / 6)) + r2 * (1.0 / 24 + r * (1.0 / 120));         \
    const vector middle = (1.0 / 720 + r * (1.0 / 5040)) +                     \
                          r2 * (1.0 / 40320 + r * (1.0 / 362880));             \
    const vector high = (1.0 / 3628800 + r * (1.0 / 39916800)) +               \
                        r2 * (1.0 / 479001600 + r * (1.0 / 6227020800));       \
    const vector series = 1 + (r + r2 * (low + r4 * (middle + r4 * high)));    \
    const vector##_bits power = (1023 - ((vector##_bits)rounded & 2047))       \
                                << 52;                                         \
    *(vector *)x = series * (vector)(power & kept);                            \
  }                                                                            \
  EACH_VECTOR(name, vector, name##_one)

DISPATCH_WIDE(quick_decay, DECAY, (n, x), size_t n, double *x)
