#include "summary/quantiles.h"

enum { BLOCK = 64 }; // places whose counts stay in cache

typedef struct {
  histograms histograms;
  size_t count;
  const double *fields;
  int *counts;
} count_job;

static void count_block(void *context, size_t block, int worker) {
  (void)worker;
  const count_job *job = context;
  const histograms s = job->histograms;
  const size_t end = min_size((block + 1) * BLOCK, s.places);
  for (size_t q = 0; q < s.quantiles; q++) {
    for (size_t f = 0; f < job->count; f++) {
      for (size_t i = block * BLOCK; i < end; i++) {
        const size_t range = q * s.places + i;
        const double z = job->fields[f * s.places + i];
        double bin = 1 + (z - s.low[range]) / s.width[range];
        bin = bin > 0 ? bin : 0;
        bin = bin < (double)s.bins ? bin : (double)s.bins;
        job->counts[range * (s.bins + 1) + (size_t)bin]++;
      }
    }
  }
}

void histograms_add(host *h, histograms s, size_t count, const double *fields,
                    int *counts) {
  count_job job = {s, count, fields, NULL};
  job.counts = counts;
  parallel_for(whole_team(h), blocks_of(s.places, BLOCK),
               3.0 * BLOCK * (double)(count * s.quantiles), count_block, &job);
}

void histograms_locate(histograms s, const int *counts, const double *rank,
                       double *out) {
  for (size_t range = 0; range < s.quantiles * s.places; range++) {
    const int *below = counts + range * (s.bins + 1);
    const int *in_bin = below + 1;
    double seen = (double)*below + in_bin[0];
    size_t bin = 0;
    while (seen < rank[range / s.places] && bin + 1 < s.bins) {
      bin++;
      seen += in_bin[bin];
    }
    out[range] = (double)bin;
  }
}
