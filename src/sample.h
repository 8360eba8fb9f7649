// A field is a sum of independent parts, each a linear map of standard normals.
#ifndef CIRCEMBED_SAMPLE_H
#define CIRCEMBED_SAMPLE_H

#include "rng.h"
#include "threads.h"
#include "torus.h"

// The normals of one part of one field: the caller's, or the generator's.
typedef struct {
  const double *given; // NULL to generate
  rng_key key;
  uint64_t field;
  uint64_t first_stream, streams; // the range that the part owns
  bool avx2;
} noise;

// The noise of number `index` of `count` components, whose given noise starts
// at `offset`.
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

typedef struct part {
  const void *data;
  size_t noise_length;
  double cost; // rough nanoseconds per field
  bool shares; // several threads speed up a single field
  // Scratch memory and plans for one team. Main thread only.
  void *(*prepare)(host *h, const struct part *self, team who);
  // Writes the part's field to `out`. Never calls the host but through `who`.
  void (*draw)(void *prepared, const noise *source, double *out);
} part;

typedef struct {
  part part;
  size_t places;
  bool anchored;      // subtract the value at the first place
  const double *mean; // one value, or one per place
  size_t mean_length;
  const int *mask; // NULL, or zero where a place gets `missing`
  double missing;
} sampler;

// Draws `count` fields, from `first.field` on. Given noise holds a column per
// field. False if a field is not finite.
bool sampler_draw(host *h, const sampler *s, noise first, size_t count,
                  double *out);

part sum_part(host *h, const part *parts, size_t count, size_t places);

part white_part(const double *sd, size_t places);

// The corner of a stationary field on a torus, or on a wound line (see
// transform.h). `amplitude` comes from spectrum_amplitudes(), and is laid out
// on `spectrum`.
part torus_part(host *h, const torus *spectrum, const size_t dim[MAX_AXES],
                bool wound, const double *amplitude);

// core[index] = factor * noise, for a column-major factor and indices from 1.
typedef struct {
  size_t rows, rank;
  const int *index;
  const double *factor;
} tensor_block;

// An array of coefficients, the core, multiplied by one basis (dim by core_dim)
// along each axis. Without blocks the core is white noise; without bases it is
// the field.
typedef struct {
  size_t dim[MAX_AXES], core_dim[MAX_AXES];
  const double *basis[MAX_AXES];
  const tensor_block *blocks;
  size_t n_blocks;
} tensor;

part tensor_part(const tensor *t);

// The node of line j for a point p is the floor of (p, 1) . directions[, j].
typedef struct {
  size_t places, count, line_nodes;
  const double *points;     // places by 3
  const double *directions; // 4 by count
  part line;
} bands;

static inline int band_node(const double direction[4], double x, double y,
                            double z, double last) {
  const double *e = direction;
  double at = (e[0] * x + e[1] * y) + (e[2] * z + e[3]);
  at = at > 0 ? at : 0;
  return (int)(at < last ? at : last);
}

part bands_part(const bands *b);

#endif
