// The normals of one part of one field: the caller's, or the generator's.
#ifndef CIRCEMBED_NOISE_H
#define CIRCEMBED_NOISE_H

#include "draw/rng.h"

typedef struct {
  const double *given; // NULL to generate
  rng_key key;
  uint64_t field;
  uint64_t first_stream, streams; // the range that the part owns
  bool avx2;
} noise;

// The noise of number `index` of `count` children, whose given noise starts at
// `offset`.
noise noise_share(const noise *source, size_t index, size_t count,
                  size_t offset);

typedef struct {
  const double *given;
  rng rng;
} noise_reader;

// Opens the part's stream number `stream`, which stands for its given noise
// from `offset` on.
void noise_open(noise_reader *reader, const noise *source, uint64_t stream,
                size_t offset);
void noise_read(noise_reader *reader, size_t n, double *out);

#endif
