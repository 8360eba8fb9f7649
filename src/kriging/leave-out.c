#include "kriging/leave-out.h"

#include "algebra/product.h"
#include "algebra/triangle.h"
#include "kriging/whitening.h"

typedef struct {
  whitening w;
  bool avx2;
  size_t size;
  const int *member;
  double *block, *inverse, *errors, *scratch;
} fold_work;

// Some columns of the fold's block of P, down to the diagonal. Those of a tile
// stay in cache while the rows pass by.
static void fill_block(void *context, size_t tile, int worker) {
  (void)worker;
  const fold_work *work = context;
  const whitening *w = &work->w;
  const size_t start = tile * TILE;
  const size_t end = min_size(start + TILE, work->size);
  for (size_t i = 0; i < end; i++) {
    const size_t a = (size_t)work->member[i] - 1;
    for (size_t j = i > start ? i : start; j < end; j++) {
      const size_t b = (size_t)work->member[j] - 1;
      const size_t top = w->first[a] > w->first[b] ? w->first[a] : w->first[b];
      work->block[j * work->size + i] = dot(w->rows - top, w->column[a] + top,
                                            w->column[b] + top, work->avx2);
    }
  }
}

static bool leave_fold_out(team who, fold_work *work, const double *dual,
                           double *residual, double *variance) {
  const size_t n = work->size;
  parallel_for(who, blocks_of(n, TILE),
               0.05 * (double)(min_size(n, TILE) * n * work->w.rows),
               fill_block, work);
  if (factor_upper(who, work->avx2, n, NO_PASSING, work->block,
                   work->scratch) != 0) {
    return false;
  }
  for (size_t i = 0; i < n; i++) {
    work->errors[i] = dual[work->member[i] - 1];
  }
  solve_vector(work->avx2, n, work->block, true, work->errors);
  solve_vector(work->avx2, n, work->block, false, work->errors);
  invert_transpose(who, work->avx2, n, work->block, work->scratch,
                   work->inverse);
  for (size_t i = 0; i < n; i++) {
    const double *column = work->inverse + i * n + i;
    residual[work->member[i] - 1] = work->errors[i];
    variance[work->member[i] - 1] = dot(n - i, column, column, work->avx2);
  }
  return true;
}

bool leave_folds_out(host *h, const dense_system *s, const double *dual,
                     folds f, double *residual, double *variance) {
  size_t largest = 0;
  for (size_t k = 0; k < f.count; k++) {
    largest = f.size[k] > largest ? f.size[k] : largest;
  }
  const double square = (double)largest * (double)largest;
  const team all = whole_team(h);
  const team alone = {1, NULL, false};
  fold_work work = {
      .w = whitening_of(h, s),
      .avx2 = h->avx2,
      .member = f.member,
      .block = host_alloc(h, square, sizeof(double)),
      .inverse = host_alloc(h, square, sizeof(double)),
      .errors = host_alloc(h, (double)largest, sizeof(double)),
      .scratch = host_alloc(h, factor_scratch(all, largest), sizeof(double))};
  for (size_t k = 0; k < f.count; k++) {
    work.size = f.size[k];
    if (!leave_fold_out(work.size > TILE ? all : alone, &work, dual, residual,
                        variance)) {
      return false;
    }
    work.member += work.size;
  }
  return true;
}
