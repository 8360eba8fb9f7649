#include "pairs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { AXIS_BITS = 20, DIGIT_BITS = 12, PAIR_BLOCK = 256 };

typedef struct {
  uint64_t key;
  int point;
} keyed;

// Puts two zeros after each of the low 21 bits.
static uint64_t spread_bits(uint64_t x) {
  x = (x | x << 32) & 0x1f00000000ffffU;
  x = (x | x << 16) & 0x1f0000ff0000ffU;
  x = (x | x << 8) & 0x100f00f00f00f00fU;
  x = (x | x << 4) & 0x10c30c30c30c30c3U;
  return (x | x << 2) & 0x1249249249249249U;
}

// By radix. The result is in `from` or in `to`.
static const keyed *sort_keys(size_t count, keyed *from, keyed *to) {
  for (int shift = 0; shift < MAX_AXES * AXIS_BITS; shift += DIGIT_BITS) {
    size_t start[(1 << DIGIT_BITS) + 1] = {0};
    for (size_t i = 0; i < count; i++) {
      start[(from[i].key >> shift) % (1 << DIGIT_BITS) + 1]++;
    }
    for (size_t d = 0; d < 1 << DIGIT_BITS; d++) {
      start[d + 1] += start[d];
    }
    for (size_t i = 0; i < count; i++) {
      to[start[(from[i].key >> shift) % (1 << DIGIT_BITS)]++] = from[i];
    }
    keyed *sorted = to;
    to = from;
    from = sorted;
  }
  return from;
}

// Neighbours along Morton's curve are close pairs at whatever scale there are
// any.
size_t close_pairs(host *h, size_t places, const double *points, size_t count,
                   const int *among, size_t per_octave, double *out) {
  double radius = 1e-300;
  for (size_t i = 0; i < MAX_AXES * places; i++) {
    radius = fabs(points[i]) > radius ? fabs(points[i]) : radius;
  }
  keyed *keys = host_alloc(h, 2.0 * (double)count, sizeof(keyed));
  for (size_t i = 0; i < count; i++) {
    keys[i] = (keyed){0, among[i] - 1};
    for (size_t a = 0; a < MAX_AXES; a++) {
      const double share = points[a * places + (size_t)keys[i].point] / radius;
      const double cell = (share + 1) / 2 * ((1 << AXIS_BITS) - 1);
      keys[i].key |= spread_bits((uint64_t)cell) << a;
    }
  }
  const keyed *sorted = sort_keys(count, keys, keys + count);
  unsigned char *octave = host_alloc(h, (double)count, 1);
  size_t total[PAIR_OCTAVES] = {0};
  for (size_t i = 1; i < count; i++) {
    double square = 0;
    for (const double *x = points; x < points + MAX_AXES * places;
         x += places) {
      const double lag = (x[sorted[i].point] - x[sorted[i - 1].point]) / radius;
      square += lag * lag;
    }
    const int below = -ilogb(square / 16 + 1e-100) / 2;
    octave[i] = (unsigned char)min_size((size_t)below, PAIR_OCTAVES - 1);
    total[octave[i]]++;
  }
  size_t seen[PAIR_OCTAVES] = {0};
  size_t found = 0;
  for (size_t i = 1; i < count; i++) {
    // Evenly through the octave's pairs, or all of them.
    seen[octave[i]] += per_octave;
    if (seen[octave[i]] >= total[octave[i]]) {
      seen[octave[i]] -= total[octave[i]];
      out[2 * found] = sorted[i - 1].point + 1;
      out[2 * found++ + 1] = sorted[i].point + 1;
    }
  }
  return found;
}

typedef struct {
  const bands *bands;
  const double *line;
  size_t count;
  const int *pairs;
  int *nodes; // lines by points
  double *out;
} pairs_job;

static void project_point(void *context, size_t i, int worker) {
  (void)worker;
  const pairs_job *job = context;
  const bands *b = job->bands;
  const double *p = b->points + i;
  for (size_t j = 0; j < b->count; j++) {
    job->nodes[i * b->count + j] =
        band_node(b->directions + 4 * j, p[0], p[b->places], p[2 * b->places],
                  (double)b->line_nodes - 1);
  }
}

static void sum_pairs(void *context, size_t block, int worker) {
  (void)worker;
  const pairs_job *job = context;
  const size_t lines = job->bands->count;
  const size_t end = min_size((block + 1) * PAIR_BLOCK, job->count);
  for (size_t i = block * PAIR_BLOCK; i < end; i++) {
    const int *a = job->nodes + (size_t)(job->pairs[2 * i] - 1) * lines;
    const int *b = job->nodes + (size_t)(job->pairs[2 * i + 1] - 1) * lines;
    double sum = 0;
    for (size_t j = 0; j < lines; j++) {
      sum += job->line[abs(a[j] - b[j])];
    }
    job->out[i] = sum;
  }
}

void bands_covariance(host *h, const bands *b, const double *line, size_t count,
                      const int *pairs, double *out) {
  pairs_job job = {b, line, count, pairs, NULL, NULL};
  job.nodes = host_alloc(h, (double)b->places * (double)b->count, sizeof(int));
  job.out = out;
  parallel_for(whole_team(h), b->places, (double)b->count, project_point, &job);
  parallel_for(whole_team(h), blocks_of(count, PAIR_BLOCK),
               PAIR_BLOCK * (double)b->count, sum_pairs, &job);
}
