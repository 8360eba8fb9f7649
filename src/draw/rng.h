// Standard normals from independent streams, each named by (key, field,
// stream), so that no number depends on who draws it or in which order.
#ifndef CIRCEMBED_RNG_H
#define CIRCEMBED_RNG_H

#include <stdint.h>

#include "base/host.h"

enum { RNG_LANES = 4 };

typedef struct {
  uint64_t word[2];
} rng_key;

typedef struct {
  uint64_t state[4][RNG_LANES]; // xoshiro256++, one generator per lane
  uint64_t spare;               // SplitMix64, for the ziggurat's retries
  bool avx2;
} rng;

// Call once at load time.
void rng_init(void);

void rng_open(rng *g, rng_key key, uint64_t field, uint64_t stream, bool avx2);

// The stream advances by whole groups of RNG_LANES numbers.
void rng_normals(rng *g, size_t n, double *out);

#endif
