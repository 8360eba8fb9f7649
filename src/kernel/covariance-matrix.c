// A kernel between two sets of points, stored or summed.
#include "algebra/product.h"
#include "kernel/covariance.h"

typedef struct {
  const kernel *kernel;
  size_t rows, columns;
  const double *row_points, *column_points;
  double *out;
  const double *weights;
  size_t sums; // the vectors of those
  bool avx2;
} matrix_job;

// Entries `first` to first + n - 1 of the matrix.
static void matrix_entries(const matrix_job *job, size_t first, size_t n,
                           double *out) {
  lag_row lag;
  lags at = {n, {lag.axis[0], lag.axis[0], lag.axis[0]}};
  size_t a = 0;
  do {
    at.axis[a] = lag.axis[a];
    const double *from = job->row_points + a * job->rows;
    const double *to = job->column_points + a * job->columns;
    size_t row = first % job->rows;
    for (size_t i = 0, column = first / job->rows; i < n; column++, row = 0) {
      const size_t run = min_size(n - i, job->rows - row);
      shift_vector(job->avx2, run, from + row,
                   lag_shift(job->kernel, (int)a, to[column]), lag.axis[a] + i);
      i += run;
    }
  } while (++a < (size_t)job->kernel->axes);
  kernel_values(job->kernel, at, out);
}

static void matrix_chunk(void *context, size_t index, int worker) {
  (void)worker;
  const matrix_job *job = context;
  const size_t first = index * LAG_CHUNK;
  matrix_entries(job, first,
                 min_size(LAG_CHUNK, job->rows * job->columns - first),
                 job->out + first);
}

static matrix_job job_of(const kernel *k, points rows, points columns,
                         bool avx2, double *out) {
  matrix_job job = {.kernel = k,
                    .rows = rows.count,
                    .columns = columns.count,
                    .row_points = rows.x,
                    .column_points = columns.x,
                    .avx2 = avx2};
  job.out = out;
  return job;
}

void kernel_block(const kernel *k, points rows, points columns, bool avx2,
                  double *out) {
  matrix_job job = job_of(k, rows, columns, avx2, out);
  for (size_t i = 0; i < blocks_of(rows.count * columns.count, LAG_CHUNK);
       i++) {
    matrix_chunk(&job, i, 0);
  }
}

void kernel_matrix(host *h, kernel *k, points rows, points columns,
                   double *out) {
  const team who =
      kernel_prepare(h, k, (double)rows.count * (double)columns.count);
  matrix_job job = job_of(k, rows, columns, h->avx2, out);
  parallel_for(who, blocks_of(rows.count * columns.count, LAG_CHUNK),
               k->cost * LAG_CHUNK, matrix_chunk, &job);
}

static size_t columns_per_task(const matrix_job *job) {
  return blocks_of(LAG_CHUNK, job->rows);
}

static void sum_columns(void *context, size_t index, int worker) {
  (void)worker;
  const matrix_job *job = context;
  const size_t step = columns_per_task(job);
  const size_t end = min_size((index + 1) * step, job->columns) * job->rows;
  double *out = job->out + index * step;
  double values[LAG_CHUNK];
  size_t row = 0;
  for (size_t at = index * step * job->rows; at < end; at += LAG_CHUNK) {
    const size_t n = min_size(LAG_CHUNK, end - at);
    matrix_entries(job, at, n, values);
    for (size_t i = 0; i < n;) {
      const size_t run = min_size(n - i, job->rows - row);
      for (size_t k = 0; k < job->sums; k++) {
        double *sum = out + k * job->columns;
        *sum =
            (row > 0 ? *sum : 0) +
            dot(run, job->weights + k * job->rows + row, values + i, job->avx2);
      }
      i += run;
      row += run;
      if (row == job->rows) {
        out++;
        row = 0;
      }
    }
  }
}

void kernel_sums(host *h, kernel *k, points rows, const double *weights,
                 size_t sums, points columns, double *out) {
  k->quick = true;
  team who = kernel_prepare(h, k, (double)rows.count * (double)columns.count);
  who.reports = true;
  matrix_job job = job_of(k, rows, columns, h->avx2, out);
  job.weights = weights;
  job.sums = sums;
  const size_t step = columns_per_task(&job);
  parallel_for(who, blocks_of(columns.count, step),
               k->cost * (double)(step * rows.count), sum_columns, &job);
}
