#include "lookup.h"

typedef struct {
  const double *centre;
  node_sums rows, columns;
  bool symmetric;
  double *out;
} lookup_job;

static double weighted_sum(const double *table, const int *position,
                           const double *weight, size_t n) {
  double even = 0;
  double odd = 0;
  size_t i = 0;
  for (; i + 2 <= n; i += 2) {
    even += weight[i] * table[position[i]];
    odd += weight[i + 1] * table[position[i + 1]];
  }
  return even + odd + (i < n ? weight[i] * table[position[i]] : 0);
}

static void lookup_column(void *context, size_t index, int worker) {
  (void)worker;
  const lookup_job *job = context;
  const node_sums rows = job->rows;
  const node_sums columns = job->columns;
  // Long and short columns of a triangle alternate, to balance the threads.
  const size_t j = index % 2 == 0 ? index / 2 : columns.count - 1 - index / 2;
  for (size_t i = job->symmetric ? j : 0; i < rows.count; i++) {
    double sum = 0;
    for (size_t k = i * rows.width; k < (i + 1) * rows.width; k++) {
      sum += rows.weight[k] * weighted_sum(job->centre - rows.position[k],
                                           columns.position + j * columns.width,
                                           columns.weight + j * columns.width,
                                           columns.width);
    }
    job->out[j * rows.count + i] = sum;
    if (job->symmetric) {
      job->out[i * rows.count + j] = sum;
    }
  }
}

void lookup_covariance(host *h, const double *centre, node_sums rows,
                       node_sums columns, bool symmetric, double *out) {
  lookup_job job = {centre, rows, columns, symmetric, NULL};
  job.out = out;
  parallel_for(whole_team(h), columns.count,
               (double)rows.count * (double)(rows.width * columns.width),
               lookup_column, &job);
}
