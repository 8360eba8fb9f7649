// Operators that are given by their entries: picks, stencils, and dense and
// sparse matrices.
#include <string.h>

#include "algebra/product.h"
#include "base/simd.h"
#include "fourier/fft.h"
#include "operator/operator.h"

enum { PICK_BLOCK = 1 << 14, MATRIX_BLOCK = 2048, SPARSE_BLOCK = 512 };

// One product in progress. Its tasks are blocks of rows.
typedef struct {
  op op;
  team who;
  bool avx2, add;
  const double *in;
  double *out;
} row_work;

static void *prepare(host *h, const op *self, team who) {
  row_work *w = host_alloc(h, 1, sizeof *w);
  *w = (row_work){.op = *self, .who = who, .avx2 = h->avx2};
  return w;
}

static void run_rows(row_work *w, size_t size, task run, const double *in,
                     bool add, double *out) {
  w->in = in;
  w->add = add;
  w->out = out;
  const size_t tasks = blocks_of(w->op.rows, size);
  parallel_for(w->who, tasks, w->op.cost / (double)(tasks + 1), run, w);
}

static void pick_rows(void *context, size_t index, int worker) {
  (void)worker;
  const row_work *w = context;
  const pick p = *(const pick *)w->op.data;
  const double *restrict in = w->in;
  double *restrict out = w->out;
  const size_t first = index * PICK_BLOCK;
  const size_t end = min_size(first + PICK_BLOCK, p.rows);
  if (!w->add) {
    memset(out + first, 0, (end - first) * sizeof(double));
  }
  if (p.index != NULL) {
    for (size_t i = first; i < end; i++) {
      out[i] += p.gain * in[p.index[i] - 1];
    }
    return;
  }
  if (p.columns > 1) {
    add_scaled(w->avx2, end - first, p.gain, in + first, out + first);
    return;
  }
  for (size_t i = first; i < end; i++) {
    out[i] += p.gain * in[0];
  }
}

static void apply_pick(void *work, const double *in, bool add, double *out) {
  row_work *w = work;
  const pick p = *(const pick *)w->op.data;
  if (!p.transposed) {
    run_rows(w, PICK_BLOCK, pick_rows, in, add, out);
    return;
  }
  if (!add) {
    memset(out, 0, p.columns * sizeof(double));
  }
  if (p.index == NULL && p.columns > 1) {
    add_scaled(w->avx2, p.rows, p.gain, in, out);
    return;
  }
  for (size_t i = 0; i < p.rows; i++) {
    out[p.index == NULL ? 0 : p.index[i] - 1] += p.gain * in[i];
  }
}

// An operator whose transpose scatters its rows, on one thread.
static op row_operator(const void *data, size_t rows, size_t columns,
                       bool transposed, double cost) {
  return (op){.data = data,
              .rows = transposed ? columns : rows,
              .columns = transposed ? rows : columns,
              .cost = cost,
              .shares = !transposed,
              .adds = true,
              .prepare = prepare};
}

op pick_operator(const pick *p) {
  op whole = row_operator(p, p->rows, p->columns, p->transposed,
                          0.5 * (double)p->rows);
  whole.apply = apply_pick;
  return whole;
}

static void matrix_rows(void *context, size_t index, int worker) {
  (void)worker;
  const row_work *w = context;
  const matrix m = *(const matrix *)w->op.data;
  const size_t first = index * MATRIX_BLOCK;
  const size_t n = min_size(MATRIX_BLOCK, m.rows - first);
  double values[MATRIX_BLOCK];
  if (m.transposed) {
    for (size_t i = 0; i < n; i++) {
      values[i] =
          dot(m.columns, m.values + (first + i) * m.columns, w->in, w->avx2);
    }
  } else {
    multiply((product){m.values + first, w->in, n, m.columns, m.rows, 1},
             w->avx2, values);
  }
  for (size_t i = 0; i < n; i++) {
    w->out[first + i] = (w->add ? w->out[first + i] : 0) + values[i];
  }
}

static void apply_matrix(void *work, const double *in, bool add, double *out) {
  run_rows(work, MATRIX_BLOCK, matrix_rows, in, add, out);
}

op matrix_operator(const matrix *m) {
  const double cost = 0.3 * (double)m->rows * (double)m->columns;
  return (op){m,    m->rows, m->columns,  cost, m->rows > MATRIX_BLOCK,
              true, prepare, apply_matrix};
}

static void sparse_rows(void *context, size_t index, int worker) {
  (void)worker;
  const row_work *w = context;
  const sparse s = *(const sparse *)w->op.data;
  const size_t end = min_size((index + 1) * SPARSE_BLOCK, s.rows);
  for (size_t i = index * SPARSE_BLOCK; i < end; i++) {
    const double sum =
        sparse_dot((size_t)(s.start[i + 1] - s.start[i]), s.values + s.start[i],
                   s.column + s.start[i], w->in);
    w->out[i] = (w->add ? w->out[i] : 0) + sum;
  }
}

static void apply_sparse(void *work, const double *in, bool add, double *out) {
  row_work *w = work;
  const sparse s = *(const sparse *)w->op.data;
  if (!s.transposed) {
    run_rows(w, SPARSE_BLOCK, sparse_rows, in, add, out);
    return;
  }
  if (!add) {
    memset(out, 0, s.columns * sizeof(double));
  }
  for (size_t i = 0; i < s.rows; i++) {
    const double x = in[i];
    for (int k = s.start[i]; k < s.start[i + 1]; k++) {
      out[s.column[k] - 1] += s.values[k] * x;
    }
  }
}

op sparse_operator(const sparse *s) {
  op whole = row_operator(s, s->rows, s->columns, s->transposed,
                          (double)s->rows + s->start[s->rows]);
  whole.apply = apply_sparse;
  return whole;
}

// Returns row i's sum of `in` or, given `out`, adds the row to that instead.
BOTH_PATHS double run_stencil(const stencil *s, size_t i, const double *in,
                              double gain, double *out) {
  const size_t n = s->side[0];
  const double *weight = s->values + i * n * s->side[1] * s->side[2];
  pair sum = {0, 0};
  for (size_t k = 0; k < s->side[2]; k++) {
    size_t at = (size_t)s->corner[i] - 1 + k * s->dim[0] * s->dim[1];
    for (size_t j = 0; j < s->side[1]; j++, at += s->dim[0], weight += n) {
      size_t x = 0;
      for (; x + 2 <= n; x += 2) {
        if (out == NULL) {
          sum += *(const pair *)(weight + x) * *(const pair *)(in + at + x);
        } else {
          *(pair *)(out + at + x) += gain * *(const pair *)(weight + x);
        }
      }
      if (x < n && out == NULL) {
        sum[0] += weight[x] * in[at + x];
      } else if (x < n) {
        out[at + x] += gain * weight[x];
      }
    }
  }
  return sum[0] + sum[1];
}

static void stencil_rows(void *context, size_t index, int worker) {
  (void)worker;
  const row_work *w = context;
  const stencil s = *(const stencil *)w->op.data;
  const size_t end = min_size((index + 1) * SPARSE_BLOCK, s.rows);
  for (size_t i = index * SPARSE_BLOCK; i < end; i++) {
    w->out[i] = (w->add ? w->out[i] : 0) + run_stencil(&s, i, w->in, 0, NULL);
  }
}

static void apply_stencil(void *work, const double *in, bool add, double *out) {
  row_work *w = work;
  const stencil s = *(const stencil *)w->op.data;
  if (!s.transposed) {
    run_rows(w, SPARSE_BLOCK, stencil_rows, in, add, out);
    return;
  }
  if (!add) {
    memset(out, 0, w->op.rows * sizeof(double));
  }
  for (size_t i = 0; i < s.rows; i++) {
    (void)run_stencil(&s, i, in, in[i], out);
  }
}

op stencil_operator(const stencil *s) {
  const size_t width = s->side[0] * s->side[1] * s->side[2];
  op whole = row_operator(s, s->rows, s->dim[0] * s->dim[1] * s->dim[2],
                          s->transposed, (double)s->rows * (double)width);
  whole.apply = apply_stencil;
  return whole;
}

void add_vector(team who, size_t n, const double *in, double *out) {
  const pick all = {n, n, NULL, 1, false};
  row_work w = {.op = pick_operator(&all), .who = who};
  apply_pick(&w, in, true, out);
}
