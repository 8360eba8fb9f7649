// The columns may be nearly collinear, so each is judged by what the chosen
// ones leave of it.
#include "algebra/nonnegative.h"

#include <float.h>
#include <math.h>
#include <string.h>

#include "algebra/product.h"

// A column that would take no more than this off the residual is left out.
static const double LEAST_GAIN = 1e-15;

typedef struct {
  size_t rows, columns;
  const double *a, *b;
  bool avx2;
  bool *chosen;
  size_t rank;    // how many are
  double *turned; // a and then b, after the reflections of the chosen columns
  double *target; // the plain least squares on those
} fit;

// Reflects the rows from `rank` on, so that column j has only the first.
static void reflect(const fit *f, size_t j, bool all) {
  const size_t n = f->rows - f->rank;
  double *column = f->turned + j * f->rows + f->rank;
  const double length =
      -copysign(sqrt(dot(n, column, column, f->avx2)), column[0]);
  column[0] -= length;
  for (size_t k = 0; k <= f->columns; k++) {
    // b is always turned, and so are the chosen columns that are still to come.
    const bool open = k == f->columns || (f->chosen[k] ? k > j : all);
    double *other = f->turned + k * f->rows + f->rank;
    if (open) {
      add_scaled(f->avx2, n,
                 dot(n, column, other, f->avx2) / (length * column[0]), column,
                 other);
    }
  }
  column[0] = length;
}

// Finds the target, and with `all` turns the other columns too.
static void solve_chosen(fit *f, bool all) {
  const size_t m = f->rows;
  double *left = f->turned + f->columns * m;
  memcpy(f->turned, f->a, f->columns * m * sizeof(double));
  memcpy(left, f->b, m * sizeof(double));
  f->rank = 0;
  for (size_t j = 0; j < f->columns; j++) {
    if (f->chosen[j]) {
      reflect(f, j, all);
      f->rank++;
    }
  }
  for (size_t j = f->columns, row = f->rank; j-- > 0;) {
    f->target[j] = 0;
    if (f->chosen[j]) {
      row--;
      f->target[j] = left[row] / f->turned[j * m + row];
      add_scaled(f->avx2, row, -f->target[j], f->turned + j * m, left);
    }
  }
}

// The column that would help most, or `columns` if none would.
static size_t best_column(const fit *f) {
  const size_t n = f->rows - f->rank;
  const double *left = f->turned + f->columns * f->rows + f->rank;
  size_t best = f->columns;
  double most = LEAST_GAIN;
  for (size_t j = 0; j < f->columns; j++) {
    const double *column = f->turned + j * f->rows + f->rank;
    const double gain =
        dot(n, column, left, f->avx2) / sqrt(dot(n, column, column, f->avx2));
    if (!f->chosen[j] && gain > most) {
      best = j;
      most = gain;
    }
  }
  return best;
}

// Moves x towards the target until a coefficient is 0, and lets that one go.
// False if the target has none below 0.
static bool drop_column(const fit *f, double *x) {
  size_t first = f->columns;
  double share = INFINITY;
  for (size_t j = 0; j < f->columns; j++) {
    const double to_zero = x[j] / fmax(x[j] - f->target[j], DBL_MIN);
    if (f->chosen[j] && f->target[j] <= 0 && to_zero < share) {
      first = j;
      share = to_zero;
    }
  }
  if (first == f->columns) {
    return false;
  }
  for (size_t j = 0; j < f->columns; j++) {
    x[j] += share * (f->target[j] - x[j]);
  }
  f->chosen[first] = false;
  return true;
}

void nonnegative_fit(host *h, size_t rows, size_t columns, const double *a,
                     const double *b, double *x) {
  fit f = {.rows = rows,
           .columns = columns,
           .a = a,
           .b = b,
           .avx2 = h->avx2,
           .chosen = host_alloc(h, (double)columns, sizeof(bool)),
           .turned = host_zeros(h, (double)rows * ((double)columns + 1)),
           .target = host_zeros(h, (double)columns)};
  memset(f.chosen, 0, columns * sizeof(bool));
  for (size_t round = 0;; round++) {
    h->poll(h, -1);
    solve_chosen(&f, true);
    memcpy(x, f.target, columns * sizeof(double));
    const size_t best = best_column(&f);
    if (best == columns || round == 3 * columns) {
      return;
    }
    f.chosen[best] = true;
    do {
      solve_chosen(&f, false);
    } while (drop_column(&f, x));
  }
}
