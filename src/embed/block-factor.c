// LAPACK may not run in threads, and with the reference BLAS it would take
// several times as long.
#include <math.h>

#include "algebra/product.h"
#include "embed/block.h"

enum { TASK_ENTRIES = 1 << 14, SHORT_ROW = 8 };

typedef struct {
  const block_spectrum *spectrum;
  double least;
  bool avx2;
  size_t run;    // the matrices in a task
  double *added; // by each task
  double *out;
} factor_job;

static double row_dot(size_t n, const double *a, const double *b, bool avx2) {
  if (n >= SHORT_ROW) {
    return dot(n, a, b, avx2);
  }
  double sum = 0;
  for (size_t i = 0; i < n; i++) {
    sum += a[i] * b[i];
  }
  return sum;
}

// False at the first pivot under half of the shift.
static bool shifted_cholesky(size_t n, const double *a, double shift, bool avx2,
                             double *out) {
  double *row = out;
  for (size_t i = 0; i < n; i++, a += i, row += i) {
    const double *above = out;
    for (size_t j = 0; j < i; j++, above += j) {
      row[j] = (a[j] - row_dot(j, row, above, avx2)) / above[j];
    }
    const double pivot = a[i] + (rounding_share(n) * fabs(a[i]) + shift) -
                         row_dot(i, row, row, avx2);
    if (!(pivot >= shift / 2)) {
      return false;
    }
    row[i] = sqrt(pivot);
  }
  return true;
}

void count_copies(const torus *t, size_t index, double copies[2]) {
  copies[0] = copies[1] = 1;
  for (int a = MAX_AXES; a-- > 0;) {
    const size_t k = index % block_side(t, a);
    index /= block_side(t, a);
    copies[a > 0] *= (t->even || a == 0) && k > 0 && 2 * k < t->m[a] ? 2 : 1;
  }
}

static void factor_run(void *context, size_t index, int worker) {
  (void)worker;
  const factor_job *job = context;
  const block_spectrum *b = job->spectrum;
  const size_t n = block_width(b);
  const size_t length = triangle_length(n);
  const size_t end = min_size((index + 1) * job->run, block_count(&b->torus));
  double added = 0;
  for (size_t f = index * job->run; f < end; f++) {
    const double *matrix = b->matrices + f * length;
    double *root = job->out + f * length;
    double shift = job->least;
    while (!shifted_cholesky(n, matrix, shift, job->avx2, root)) {
      shift *= 2;
    }
    double copies[2];
    count_copies(&b->torus, f, copies);
    const double gain = 1 / sqrt(copies[0] * torus_nodes(&b->torus));
    for (size_t i = 0; i < length; i++) {
      root[i] *= gain;
    }
    added += copies[0] * copies[1] * shift;
  }
  job->added[index] = added;
}

// The largest variance of a site.
static double largest_variance(host *h, const block_spectrum *b) {
  const size_t n = block_width(b);
  double *sums = host_zeros(h, (double)n);
  for (size_t f = 0; f < block_count(&b->torus); f++) {
    const double *matrix = b->matrices + f * triangle_length(n);
    double copies[2];
    count_copies(&b->torus, f, copies);
    for (size_t i = 0; i < n; i++) {
      sums[i] += copies[0] * copies[1] * fabs(matrix[triangle_length(i) + i]);
    }
  }
  double largest = 0;
  for (size_t i = 0; i < n; i++) {
    largest = fmax(largest, sums[i]);
  }
  return largest / torus_nodes(&b->torus);
}

double block_factor(host *h, const block_spectrum *b, double least,
                    double *out) {
  const size_t n = block_width(b);
  const size_t run = blocks_of(TASK_ENTRIES, triangle_length(n));
  const size_t tasks = blocks_of(block_count(&b->torus), run);
  factor_job job = {b, least, h->avx2, run, host_zeros(h, (double)tasks), NULL};
  job.out = out;
  team who = whole_team(h);
  who.reports = true;
  parallel_for(who, tasks,
               (double)(run * triangle_length(n)) * (10 + 0.1 * (double)n),
               factor_run, &job);
  double added = 0;
  for (size_t i = 0; i < tasks; i++) {
    added += job.added[i];
  }
  return added / torus_nodes(&b->torus) +
         rounding_share(n) * largest_variance(h, b);
}
