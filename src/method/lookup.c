#include "method/lookup.h"

#include "algebra/product.h"

typedef struct {
  const double *centre;
  node_sums rows, columns;
  size_t lead;
  double *out;
} lookup_job;

static void lookup_column(void *context, size_t index, int worker) {
  (void)worker;
  const lookup_job *job = context;
  const node_sums rows = job->rows;
  const node_sums columns = job->columns;
  // Long and short columns of a triangle alternate, to balance the threads.
  const size_t j = index % 2 == 0 ? index / 2 : columns.count - 1 - index / 2;
  for (size_t i = j; i < rows.count; i++) {
    double sum = 0;
    for (size_t k = i * rows.width; k < (i + 1) * rows.width; k++) {
      sum += rows.weight[k] * sparse_dot(columns.width,
                                         columns.weight + j * columns.width,
                                         columns.node + j * columns.width,
                                         job->centre + 1 - rows.node[k]);
    }
    job->out[j * job->lead + i] = job->out[i * job->lead + j] = sum;
  }
}

// Counts the nodes in the table's strides, so that the difference of two is the
// offset of their lag from the table's centre.
static node_sums in_table(host *h, const size_t dim[MAX_AXES], node_sums sums) {
  const size_t count = sums.count * sums.width;
  int *node = host_alloc(h, (double)count, sizeof(int));
  for (size_t k = 0; k < count; k++) {
    const size_t index = (size_t)sums.node[k] - 1;
    const size_t row = index / dim[0];
    const size_t table_row = row / dim[1] * (2 * dim[1] - 1) + row % dim[1];
    node[k] = (int)(1 + table_row * (2 * dim[0] - 1) + index % dim[0]);
  }
  sums.node = node;
  return sums;
}

void lookup_covariance(host *h, const size_t dim[MAX_AXES], const double *lags,
                       node_sums rows, node_sums columns, size_t lead,
                       double *out) {
  lookup_job job = {lags + lookup_length(dim) / 2, in_table(h, dim, rows),
                    in_table(h, dim, columns), lead, NULL};
  job.out = out;
  parallel_for(whole_team(h), columns.count,
               (double)rows.count * (double)(rows.width * columns.width),
               lookup_column, &job);
}
