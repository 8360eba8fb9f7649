#include "kriging/samples.h"

#include <string.h>

#include "algebra/product.h"
#include "kernel/reach.h"

// The axes of space and time, without one that numbers variables.
static int place_axes(const kernel *k) {
  return k->variables > 0 ? k->axes - 1 : k->axes;
}

static bool same_place(const kernel *k, points a, size_t i, points b,
                       size_t j) {
  for (int axis = 0; axis < place_axes(k); axis++) {
    if (point_axis(a, axis)[i] != point_axis(b, axis)[j]) {
      return false;
    }
  }
  return true;
}

static double variable_of(const kernel *k, points p, size_t i) {
  return k->variables > 0 ? point_axis(p, k->axes - 1)[i] : 0;
}

// The nugget between two variables. A kernel of one variable calls it 0.
typedef struct {
  double row, column, value;
} nugget_entry;

static nugget_entry nugget_between(const kernel *k, double row, double column) {
  double from[KERNEL_AXES] = {0};
  double to[KERNEL_AXES] = {0};
  from[k->axes - 1] = row;
  to[k->axes - 1] = column;
  nugget_entry entry = {row, column, 0};
  kernel one = *k;
  one.n_terms = 1;
  for (one.terms = k->terms; one.terms < k->terms + k->n_terms; one.terms++) {
    if (is_white_term(one.terms, place_axes(k))) {
      double value = 0;
      kernel_block(&one, (points){1, k->axes, from}, (points){1, k->axes, to},
                   false, &value);
      entry.value += value;
    }
  }
  return entry;
}

void unshare_nugget(const kernel *k, samples rows, samples columns,
                    double *values) {
  if (rows.number == NULL && columns.number == NULL) {
    return;
  }
  nugget_entry last = {NAN, NAN, 0};
  for (size_t j = 0; j < columns.at.count; j++) {
    const double column = variable_of(k, columns.at, j);
    for (size_t i = 0; i < rows.at.count; i++) {
      if (sample_number(rows, i) == sample_number(columns, j) ||
          !same_place(k, rows.at, i, columns.at, j)) {
        continue;
      }
      const double row = variable_of(k, rows.at, i);
      if (row != last.row || column != last.column) {
        last = nugget_between(k, row, column);
      }
      values[j * rows.at.count + i] -= last.value;
    }
  }
}

void sample_block(const kernel *k, samples rows, samples columns, bool avx2,
                  double *out) {
  kernel_block(k, rows.at, columns.at, avx2, out);
  unshare_nugget(k, rows, columns, out);
}

void sample_matrix(host *h, kernel *k, samples rows, samples columns,
                   double *out) {
  kernel_matrix(h, k, rows.at, columns.at, out);
  unshare_nugget(k, rows, columns, out);
}

void sample_sums(host *h, kernel *k, samples rows, const double *weights,
                 samples columns, double *out) {
  kernel_sums(h, k, rows.at, weights, 1, columns.at, out);
  if (rows.number == NULL && columns.number == NULL) {
    return;
  }
  const size_t n = rows.at.count;
  double *change = host_alloc(h, (double)n, sizeof(double));
  for (size_t j = 0; j < columns.at.count; j++) {
    double at[KERNEL_AXES];
    memset(change, 0, n * sizeof(double));
    unshare_nugget(k, rows, one_sample(columns, j, at), change);
    out[j] += dot(n, weights, change, h->avx2);
  }
}
