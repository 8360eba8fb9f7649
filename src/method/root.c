#include "method/root.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "algebra/pivots.h"
#include "algebra/product.h"
#include "algebra/triangle.h"
#include "base/maths.h"

typedef struct {
  size_t n;
  const double *values;
  double *out;
} triangle_job;

static void copy_column(void *context, size_t j, int worker) {
  (void)worker;
  const triangle_job *job = context;
  double *column = job->out + j * job->n;
  memcpy(column, job->values + j * job->n, (j + 1) * sizeof(double));
  memset(column + j + 1, 0, (job->n - j - 1) * sizeof(double));
}

// It is written to `room`, or if that is NULL to new memory. Most of the time
// goes on touching that, which threads share.
static double *upper_triangle(host *h, size_t n, const double *values,
                              double *room) {
  triangle_job job = {n, values, NULL};
  job.out = room != NULL ? room
                         : host_alloc(h, (double)n * (double)n, sizeof(double));
  parallel_for(whole_team(h), n, 2 * (double)n, copy_column, &job);
  return job.out;
}

static void transpose_upper(size_t n, double *a) {
  enum { SIDE = 32 };
  for (size_t top = 0; top < n; top += SIDE) {
    for (size_t j = top; j < n; j++) {
      for (size_t i = top; i < min_size(top + SIDE, j); i++) {
        a[i * n + j] = a[j * n + i];
        a[j * n + i] = 0;
      }
    }
  }
}

matrix_root plain_root(host *h, size_t n, const double *values, double *room) {
  double *a = upper_triangle(h, n, values, room);
  const team who = whole_team(h);
  double *scratch = host_alloc(h, factor_scratch(who, n), sizeof(double));
  if (factor_upper(who, h->avx2, n, NO_PASSING, a, scratch) > 0) {
    return (matrix_root){0, NULL, INFINITY};
  }
  double error = 0;
  for (size_t j = 0; j < n; j++) {
    const double *own = a + j * n;
    error = worse(error, values[j * n + j] - dot(j + 1, own, own, h->avx2));
  }
  transpose_upper(n, a);
  return (matrix_root){n, a, error};
}

typedef struct {
  size_t n;
  bool avx2;
  const double *values, *upper;
  const int *order;
  matrix_root root;
  double *errors;
} remainder_job;

// Puts a row of the factor in its place, and finds what that leaves out.
static void finish_row(void *context, size_t j, int worker) {
  (void)worker;
  const remainder_job *job = context;
  const size_t n = job->n;
  const size_t rank = job->root.rank;
  const size_t row = (size_t)job->order[j];
  const double *own = job->upper + j * n;
  for (size_t k = 0; k < rank; k++) {
    job->root.factor[k * n + row] = own[k];
  }
  // Among the rows that are no pivots, any entry may be the worst.
  for (size_t i = min_size(j, rank); i <= j; i++) {
    const double drawn = dot(rank, job->upper + i * n, own, job->avx2);
    job->errors[j] = worse(
        job->errors[j], job->values[row * n + (size_t)job->order[i]] - drawn);
  }
}

matrix_root pivoted_root(host *h, size_t n, const double *values,
                         double negligible, double *room) {
  for (size_t j = 0; j < n; j++) {
    negligible = fmax(negligible, 4 * DBL_EPSILON * values[j * n + j]);
  }
  double *a = upper_triangle(h, n, values, room);
  int *order = host_alloc(h, (double)n, sizeof(int));
  matrix_root root = {pivoted_cholesky(h, n, negligible, a, order), NULL, 0};
  root.factor = host_zeros(h, (double)n * (double)root.rank);
  remainder_job job = {
      n, h->avx2, values, a, order, root, host_zeros(h, (double)n)};
  parallel_for(whole_team(h), n, 0.1 * (double)n * (double)root.rank,
               finish_row, &job);
  for (size_t j = 0; j < n; j++) {
    root.error = fmax(root.error, job.errors[j]);
  }
  return root;
}

matrix_root cholesky_root(host *h, size_t n, const double *values,
                          double negligible, double *room) {
  const matrix_root root = plain_root(h, n, values, room);
  return root.factor != NULL ? root
                             : pivoted_root(h, n, values, negligible, room);
}

// Of a matrix of correlations. Eigenvalues of both signs are left out, so any
// entry may be the worst.
static matrix_root symmetric_root(host *h, size_t n, const double *unit) {
  double *vectors = upper_triangle(h, n, unit, NULL);
  const double *eigenvalues = symmetric_eigen(h, n, vectors);
  matrix_root root = {n, host_zeros(h, (double)(n * n)), 0};
  for (size_t k = 0; k < n; k++) {
    const double *v = vectors + k * n;
    const bool kept = eigenvalues[k] > 4 * DBL_EPSILON * eigenvalues[n - 1];
    for (size_t j = 0; kept && j < n; j++) {
      add_scaled(h->avx2, n, sqrt(eigenvalues[k]) * v[j], v,
                 root.factor + j * n);
    }
  }
  for (size_t j = 0; j < n; j++) {
    h->poll(h, -1);
    for (size_t i = 0; i <= j; i++) {
      const double drawn =
          dot(n, root.factor + i * n, root.factor + j * n, h->avx2);
      root.error = worse(root.error, unit[j * n + i] - drawn);
    }
  }
  return root;
}

matrix_root mixing_root(host *h, size_t n, const double *values) {
  // Below this pivot, rounding would move a Cholesky factor by over 1e-7.
  const double least_pivot = 1e-6;
  size_t *used = host_alloc(h, (double)n, sizeof(size_t));
  double *sd = host_zeros(h, (double)n);
  double largest = 0;
  size_t m = 0;
  for (size_t i = 0; i < n; i++) {
    used[m] = i;
    sd[i] = sqrt(fmax(values[i * n + i], 0));
    largest = fmax(largest, values[i * n + i]);
    m += sd[i] > 0;
  }
  size_t equal = 0;
  while (equal < n * n && values[equal] == values[0]) {
    equal++;
  }
  if (equal == n * n || m == 0) {
    return (matrix_root){1, sd, 0};
  }
  double *unit = host_zeros(h, (double)(m * m));
  for (size_t k = 0; k < m * m; k++) {
    const size_t i = used[k % m];
    const size_t j = used[k / m];
    unit[k] = values[j * n + i] / (sd[i] * sd[j]);
  }
  matrix_root root = plain_root(h, m, unit, NULL);
  bool steady = root.factor != NULL;
  for (size_t j = 0; steady && j < m; j++) {
    steady = pow(root.factor[j * m + j], 2) >= least_pivot;
  }
  root = steady ? root : symmetric_root(h, m, unit);
  double *scaled = host_zeros(h, (double)(n * m));
  for (size_t k = 0; k < m * m; k++) {
    scaled[k / m * n + used[k % m]] = sd[used[k % m]] * root.factor[k];
  }
  return (matrix_root){m, scaled, root.error * largest};
}
