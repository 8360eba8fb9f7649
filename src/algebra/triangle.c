#include "algebra/triangle.h"

#include <math.h>
#include <string.h>

#include "algebra/product.h"
#include "base/simd.h"

enum { QUADS = TILE / 4 };

// Two rows are solved at a time.
#define SOLVE_ROWS(name, vector)                                               \
  BOTH_PATHS void name(size_t n, const double *upper, size_t from,             \
                       size_t last, double *y) {                               \
    typedef vector part;                                                       \
    enum { PARTS = TILE * sizeof(double) / sizeof(part) };                     \
    part *rows = (part *)y;                                                    \
    for (size_t i = from; i < last; i += 2) {                                  \
      const double *first = upper + i * n;                                     \
      const double *second = i + 1 < last ? first + n : first;                 \
      part a[PARTS] = {{0}};                                                   \
      part b[PARTS] = {{0}};                                                   \
      for (size_t j = 0; j < i; j++) {                                         \
        UNROLLED for (size_t q = 0; q < PARTS; q++) {                          \
          a[q] += first[j] * rows[j * PARTS + q];                              \
          b[q] += second[j] * rows[j * PARTS + q];                             \
        }                                                                      \
      }                                                                        \
      UNROLLED for (size_t q = 0; q < PARTS; q++) {                            \
        part *here = rows + i * PARTS + q;                                     \
        here[0] = (here[0] - a[q]) / first[i];                                 \
        if (i + 1 < last) {                                                    \
          here[PARTS] =                                                        \
              (here[PARTS] - b[q] - second[i] * here[0]) / second[i + 1];      \
        }                                                                      \
      }                                                                        \
    }                                                                          \
  }

DISPATCH_WIDE(solve_tile, SOLVE_ROWS, (n, upper, first, last, y), size_t n,
              const double *upper, size_t first, size_t last, double *y)

#define MULTIPLY_ROWS(name, vector)                                            \
  BOTH_PATHS void name(size_t n, const double *first, const double *second,    \
                       const double *y, double *out) {                         \
    typedef vector part;                                                       \
    enum { PARTS = TILE * sizeof(double) / sizeof(part) };                     \
    const part *rows = (const part *)y;                                        \
    part a[PARTS] = {{0}};                                                     \
    part b[PARTS] = {{0}};                                                     \
    for (size_t j = 0; j < n; j++) {                                           \
      UNROLLED for (size_t q = 0; q < PARTS; q++) {                            \
        a[q] += first[j] * rows[j * PARTS + q];                                \
        b[q] += second[j] * rows[j * PARTS + q];                               \
      }                                                                        \
    }                                                                          \
    UNROLLED for (size_t q = 0; q < PARTS; q++) {                              \
      ((part *)out)[q] = a[q];                                                 \
      ((part *)out)[PARTS + q] = b[q];                                         \
    }                                                                          \
  }

DISPATCH_WIDE(tile_products, MULTIPLY_ROWS, (n, first, second, y, out),
              size_t n, const double *first, const double *second,
              const double *y, double *out)

void solve_vector(bool avx2, size_t n, const double *upper, bool transposed,
                  double *x) {
  for (size_t step = 0; step < n; step++) {
    const size_t j = transposed ? step : n - 1 - step;
    const double *column = upper + j * n;
    if (transposed) {
      x[j] = (x[j] - dot(j, column, x, avx2)) / column[j];
    } else {
      x[j] /= column[j];
      add_scaled(avx2, j, -x[j], column, x);
    }
  }
}

void tile_squares(size_t n, const double *y, double out[TILE]) {
  double sums[TILE] = {0};
  for (size_t i = 0; i < n; i++) {
    for (size_t j = 0; j < TILE; j++) {
      sums[j] += y[i * TILE + j] * y[i * TILE + j];
    }
  }
  memcpy(out, sums, sizeof sums);
}

// Factors the square of a tile that lies on the diagonal, from row `first`.
BOTH_PATHS void diagonal_rows(size_t first, size_t count, double least,
                              double *y) {
  quad *rows = (quad *)y;
  for (size_t r = 0; r < count; r++) {
    const size_t i = first + r;
    quad sums[QUADS] = {{0}};
    for (size_t j = 0; j < i; j++) {
#pragma GCC unroll 4
      for (size_t q = 0; q < QUADS; q++) {
        sums[q] += y[j * TILE + r] * rows[j * QUADS + q];
      }
    }
    const double pivot = y[i * TILE + r] - sums[r / 4][r % 4];
    const double root = pivot > least ? sqrt(pivot) : INFINITY;
    for (size_t q = 0; q < QUADS; q++) {
      rows[i * QUADS + q] = (rows[i * QUADS + q] - sums[q]) / root;
    }
    for (size_t c = 0; c <= r; c++) {
      y[i * TILE + c] = c < r ? 0 : root;
    }
  }
}

static void factor_diagonal(bool avx2, size_t first, size_t count, double least,
                            double *y);
DISPATCH(factor_diagonal, diagonal_rows, (first, count, least, y), size_t first,
         size_t count, double least, double *y)

// A panel is the tiles whose rows above it are solved side by side.
typedef struct {
  bool avx2;
  size_t n, first;
  double *a, *scratch;
} panel;

static size_t panel_tiles(team who) {
  return who.threads > 1 ? 2 * (size_t)who.threads : 1;
}

double factor_scratch(team who, size_t n) {
  return (double)(panel_tiles(who) * TILE) * (double)n;
}

static void start_tile(void *context, size_t index, int worker) {
  (void)worker;
  const panel *p = context;
  const size_t column = p->first + index * TILE;
  const size_t last = min_size(column + TILE, p->n);
  double *y = p->scratch + index * TILE * p->n;
  memset(y, 0, last * TILE * sizeof(double));
  for (size_t j = column; j < last; j++) {
    for (size_t i = 0; i <= j; i++) {
      y[i * TILE + j - column] = p->a[j * p->n + i];
    }
  }
  solve_tile(p->avx2, p->n, p->a, 0, p->first, y);
}

static size_t finish_tile(const panel *p, size_t index, double least) {
  const size_t column = p->first + index * TILE;
  const size_t last = min_size(column + TILE, p->n);
  double *y = p->scratch + index * TILE * p->n;
  solve_tile(p->avx2, p->n, p->a, p->first, column, y);
  factor_diagonal(p->avx2, column, last - column, least, y);
  size_t passed = 0;
  for (size_t j = column; j < last; j++) {
    for (size_t i = 0; i <= j; i++) {
      p->a[j * p->n + i] = y[i * TILE + j - column];
    }
    passed += isinf(p->a[j * p->n + j]) != 0;
  }
  return passed;
}

size_t factor_upper(team who, bool avx2, size_t n, double least, double *a,
                    double *scratch) {
  panel p = {avx2, n, 0, NULL, NULL};
  p.a = a;
  p.scratch = scratch;
  const size_t width = panel_tiles(who) * TILE;
  size_t passed = 0;
  for (; p.first < n && (passed == 0 || least > NO_PASSING); p.first += width) {
    const size_t tiles = blocks_of(min_size(width, n - p.first), TILE);
    const double above = (double)p.first;
    if (who.host != NULL) {
      who.host->poll(who.host, pow(above / (double)n, 3));
    }
    parallel_for(who, tiles, 0.03 * TILE * above * above, start_tile, &p);
    for (size_t t = 0; t < tiles; t++) {
      passed += finish_tile(&p, t, least);
    }
  }
  return passed;
}

typedef struct {
  bool avx2;
  size_t n;
  const double *upper;
  double *scratch, *out;
} inverse_job;

// The columns of a tile are 0 above it, so their solve starts there.
static void invert_tile(void *context, size_t index, int worker) {
  const inverse_job *job = context;
  const size_t first = index * TILE;
  const size_t rows = job->n - first;
  const size_t columns = min_size(TILE, rows);
  double *y = job->scratch + (size_t)worker * TILE * job->n;
  memset(y, 0, rows * TILE * sizeof(double));
  for (size_t j = 0; j < columns; j++) {
    y[j * TILE + j] = 1;
  }
  solve_tile(job->avx2, job->n, job->upper + first * (job->n + 1), 0, rows, y);
  for (size_t j = 0; j < columns; j++) {
    double *column = job->out + (first + j) * job->n + first;
    for (size_t i = 0; i < rows; i++) {
      column[i] = y[i * TILE + j];
    }
  }
}

void invert_transpose(team who, bool avx2, size_t n, const double *upper,
                      double *scratch, double *out) {
  inverse_job job = {avx2, n, upper, NULL, NULL};
  job.scratch = scratch;
  job.out = out;
  parallel_for(who, blocks_of(n, TILE), 0.015 * TILE * (double)n * (double)n,
               invert_tile, &job);
}
