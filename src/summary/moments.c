#include "summary/moments.h"

#include <string.h>

enum { BLOCK = 1024 };

typedef struct {
  moments moments;
  size_t count;
  const double *fields; // or the other state
  double *out;
} moments_job;

static void add_block(void *context, size_t block, int worker) {
  (void)worker;
  const moments_job *job = context;
  const moments m = job->moments;
  const size_t first = block * BLOCK;
  const size_t end = min_size(first + BLOCK, m.places);
  for (size_t at = first; at < (2 + m.n_thresholds) * m.places;
       at += m.places) {
    if (m.state == NULL) {
      memset(job->out + at, 0, (end - first) * sizeof(double));
    } else {
      memcpy(job->out + at, m.state + at, (end - first) * sizeof(double));
    }
  }
  double *mean = job->out;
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

void moments_add(host *h, moments m, size_t count, const double *fields,
                 double *out) {
  moments_job job = {m, count, fields, NULL};
  job.out = out;
  parallel_for(whole_team(h), blocks_of(m.places, BLOCK),
               (double)(BLOCK * count * (2 + m.n_thresholds)), add_block, &job);
}

static void pool_block(void *context, size_t block, int worker) {
  (void)worker;
  const moments_job *job = context;
  const moments m = job->moments;
  const double *a = m.state;
  const double *b = job->fields;
  const double share = (double)job->count / (m.seen + (double)job->count);
  const size_t end = min_size((block + 1) * BLOCK, m.places);
  for (size_t i = block * BLOCK; i < end; i++) {
    const double gap = b[i] - a[i];
    job->out[i] = a[i] + gap * share;
    for (size_t at = i + m.places; at < (2 + m.n_thresholds) * m.places;
         at += m.places) {
      job->out[at] = a[at] + b[at];
    }
    job->out[m.places + i] += gap * gap * m.seen * share;
  }
}

void moments_pool(host *h, moments a, moments b, double *out) {
  moments_job job = {a, (size_t)b.seen, b.state, NULL};
  job.out = out;
  parallel_for(whole_team(h), blocks_of(a.places, BLOCK),
               (double)(BLOCK * (2 + a.n_thresholds)), pool_block, &job);
}
