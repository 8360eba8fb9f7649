#include "moments.h"

enum { BLOCK = 1024 };

typedef struct {
  moments moments;
  size_t count;
  const double *fields;
} moments_job;

static void add_block(void *context, size_t block, int worker) {
  (void)worker;
  const moments_job *job = context;
  const moments m = job->moments;
  const size_t first = block * BLOCK;
  const size_t end = min_size(first + BLOCK, m.places);
  double *mean = m.state;
  double *squares = mean + m.places;
  for (size_t f = 0; f < job->count; f++) {
    const double *z = job->fields + f * m.places;
    const double share = 1 / (m.seen + (double)f + 1);
    for (size_t i = first; i < end; i++) {
      const double deviation = z[i] - mean[i];
      mean[i] += share * deviation;
      squares[i] += deviation * (z[i] - mean[i]);
    }
    for (size_t t = 0; t < m.n_thresholds; t++) {
      double *above = squares + (t + 1) * m.places;
      for (size_t i = first; i < end; i++) {
        above[i] += z[i] > m.thresholds[t];
      }
    }
  }
}

void moments_add(host *h, moments m, size_t count, const double *fields) {
  moments_job job = {m, count, fields};
  parallel_for(whole_team(h), blocks_of(m.places, BLOCK),
               (double)(BLOCK * count * (2 + m.n_thresholds)), add_block, &job);
}
