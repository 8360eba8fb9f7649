#include "pairs.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "boxes.h"

enum { PAIR_BLOCK = 256 };

// Neighbours along Morton's curve are close pairs at whatever scale there are
// any.
size_t close_pairs(host *h, size_t places, const double *all, size_t count,
                   const int *among, size_t per_octave, double *out) {
  double *x = host_alloc(h, (double)count * MAX_AXES, sizeof(double));
  double radius = 1e-300;
  for (size_t i = 0; i < MAX_AXES * count; i++) {
    x[i] = all[i / count * places + (size_t)among[i % count] - 1];
    radius = fabs(x[i]) > radius ? fabs(x[i]) : radius;
  }
  const box_tree tree = box_tree_of(h, (points){count, MAX_AXES, x});
  unsigned char *octave = host_alloc(h, (double)count, 1);
  size_t total[PAIR_OCTAVES] = {0};
  for (size_t i = 1; i < count; i++) {
    double square = 0;
    for (int a = 0; a < MAX_AXES; a++) {
      const double *along = point_axis(tree.sorted, a);
      const double lag = (along[i] - along[i - 1]) / radius;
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
      out[2 * found] = among[tree.order[i - 1]];
      out[2 * found++ + 1] = among[tree.order[i]];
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
