// A sampler is a tree of parts, each a linear map of standard normals. Leaves
// turn normals into values. Inner nodes add or stack their independent
// children, or apply an operator to one.
#ifndef CIRCEMBED_PART_H
#define CIRCEMBED_PART_H

#include "draw/noise.h"
#include "embed/block.h"
#include "operator/operator.h"

typedef struct part {
  const void *data;
  size_t size, noise_length; // how many values it makes, and from how many
  double cost;               // rough nanoseconds per field
  bool shares;               // several threads speed up a single field
  // Scratch memory and plans for one team. Main thread only.
  void *(*prepare)(host *h, const struct part *self, team who);
  // Writes the part's values to `out`. Never calls the host but through `who`.
  void (*draw)(void *prepared, const noise *source, double *out);
  // NULL, or the same that adds them to `out`.
  void (*add)(void *prepared, const noise *source, double *out);
} part;

// The corner of a stationary field on a torus, or on a wound line (see
// transform.h). `amplitude` comes from spectrum_amplitudes(), and is laid out
// on `spectrum`.
part torus_part(host *h, const torus *spectrum, const size_t dim[MAX_AXES],
                bool wound, const double *amplitude);

// Fields on the corner of a torus, one per site, from block_factor(). That of
// site p is number slot[p], from 1, of those that it makes.
part block_part(host *h, const block_spectrum *factors, const int *slot);

// The real part of a sum of waves, each with an amplitude and a complex normal,
// and with phase 0 at the middle node. On each axis a wave is spread over
// `width` frequencies of the torus, from `first` on, which counts from 1.
typedef struct {
  torus torus;
  size_t dim[MAX_AXES], count, width;
  const double *amplitude;
  const int *first;      // count by axes
  const double *weights; // width by count by axes
  const double *gain;    // at the nodes of each of the three axes in turn
} waves;

part waves_part(const waves *v);

// out[index] = factor * noise, for a column-major factor and indices from 1.
typedef struct {
  size_t rows, rank;
  const int *index;
  const double *factor;
} dense_block;

// Values that are in no block are 0.
typedef struct {
  size_t size, count;
  const dense_block *blocks;
} dense;

part dense_part(const dense *d);

// Runs of independent normals, read from one stream, each with its own
// standard deviation.
typedef struct {
  size_t count;
  const size_t *size;
  const double *sd;
} white;

part white_part(const white *w);

// The children of a sum have one size; those of a stack follow each other.
part sum_part(host *h, const part *parts, size_t count);
part stack_part(host *h, const part *parts, size_t count);

// A stack of independent copies of one part, which share their working memory.
part copies_part(host *h, part child, size_t count);

// The operator has a column for each of the child's values.
part mapped_part(host *h, op map, part child);

// A sum of `count` independent copies of a line, each projected on the places.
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
