#include "algebra/pivots.h"

#include <string.h>

#include "algebra/product.h"
#include "base/simd.h"
#include "base/threads.h"

enum { PANEL = 64, QUADS = 4, RUN = 4 * QUADS };

// The rows of the factor from `first` on are in `rows` too, each contiguous.
typedef struct {
  bool avx2;
  size_t n, lead, first, count;
  double *a, *rows;
} panel;

// Takes the panel's share off columns j and j + 1 of what follows it.
BOTH_PATHS void update_pair(const panel *p, size_t j) {
  const size_t end = min_size(j + 2, p->n);
  for (size_t i = p->first + p->count; i < end; i += RUN) {
    quad sums[2][QUADS] = {{{0}}};
    for (size_t l = 0; l < p->count; l++) {
      const double *row = p->rows + l * p->lead;
#pragma GCC unroll 4
      for (size_t q = 0; q < QUADS; q++) {
        const quad x = ((const quad *)(row + i))[q];
        sums[0][q] += x * row[j];
        sums[1][q] += x * row[j + 1];
      }
    }
    double taken[2][RUN];
    memcpy(taken, sums, sizeof taken);
    for (size_t c = j; c < end; c++) {
      for (size_t r = i; r < min_size(i + RUN, c + 1); r++) {
        p->a[c * p->n + r] -= taken[c - j][r - i];
      }
    }
  }
}

static void update_columns(bool avx2, const panel *p, size_t j);
DISPATCH(update_columns, update_pair, (p, j), const panel *p, size_t j)

static void update_task(void *context, size_t index, int worker) {
  (void)worker;
  const panel *p = context;
  update_columns(p->avx2, p, p->first + p->count + 2 * index);
}

static void swap(double *x, double *y) {
  const double held = *x;
  *x = *y;
  *y = held;
}

static void exchange(const panel *p, size_t j, size_t pivot) {
  const size_t n = p->n;
  double *a = p->a;
  a[pivot * n + pivot] = a[j * n + j];
  for (size_t i = 0; i < n; i++) {
    if (i != j && i != pivot) {
      swap(i < j ? a + j * n + i : a + i * n + j,
           i < pivot ? a + pivot * n + i : a + i * n + pivot);
    }
  }
  for (size_t l = 0; l < p->count; l++) {
    swap(p->rows + l * p->lead + j, p->rows + l * p->lead + pivot);
  }
}

// Row j of the factor, whose squares are added to `explained`.
static void add_row(panel *p, size_t j, double variance, double *explained) {
  const size_t n = p->n;
  double *row =
      memset(p->rows + p->count * p->lead, 0, p->lead * sizeof(double));
  for (size_t l = 0; l < p->count; l++) {
    const double *before = p->rows + l * p->lead;
    add_scaled(p->avx2, n - j - 1, before[j], before + j + 1, row + j + 1);
  }
  p->a[j * n + j] = sqrt(variance);
  const double gain = 1 / p->a[j * n + j];
  for (size_t i = j + 1; i < n; i++) {
    p->a[i * n + j] = row[i] = gain * (p->a[i * n + j] - row[i]);
    explained[i] += row[i] * row[i];
  }
  p->count++;
}

size_t pivoted_cholesky(host *h, size_t n, double least, double *a,
                        int *order) {
  panel p = {
      h->avx2, n, n + RUN, 0, 0, a, host_zeros(h, PANEL * (double)(n + RUN))};
  double *explained = host_zeros(h, (double)n);
  for (size_t j = 0; j < n; j++) {
    order[j] = (int)j;
  }
  for (size_t j = 0; j < n; j++) {
    size_t pivot = j;
    double variance = a[j * n + j] - explained[j];
    for (size_t i = j + 1; i < n; i++) {
      pivot = a[i * n + i] - explained[i] > variance ? i : pivot;
      variance = fmax(variance, a[i * n + i] - explained[i]);
    }
    if (!(variance > (j > 0 ? least : 0))) {
      return j;
    }
    if (pivot != j) {
      exchange(&p, j, pivot);
      swap(explained + j, explained + pivot);
      const int held = order[j];
      order[j] = order[pivot];
      order[pivot] = held;
    }
    add_row(&p, j, variance, explained);
    if (p.count == PANEL) {
      const size_t left = n - j - 1;
      h->poll(h, 1 - pow((double)left / (double)n, 3));
      parallel_for(whole_team(h), blocks_of(left, 2),
                   0.2 * PANEL * (double)left, update_task, &p);
      memset(explained, 0, n * sizeof(double));
      p.first = j + 1;
      p.count = 0;
    }
  }
  return n;
}
