// Operators that run through their rows in order: triangular solves, and the
// precision matrix of Vecchia's approximation.
#include <string.h>

#include "algebra/product.h"
#include "algebra/triangle.h"
#include "operator/operator.h"

typedef struct {
  const void *data;
  bool avx2;
} serial_work;

static void *prepare(host *h, const op *self, team who) {
  (void)who;
  serial_work *w = host_alloc(h, 1, sizeof *w);
  *w = (serial_work){self->data, h->avx2};
  return w;
}

static inline double row_sum(const sparse *s, size_t i, const double *x) {
  return sparse_dot((size_t)(s->start[i + 1] - s->start[i]),
                    s->values + s->start[i], s->column + s->start[i], x);
}

static inline void add_row(const sparse *s, size_t i, double gain,
                           double *restrict out) {
  const int end = s->start[i + 1];
  for (int k = s->start[i]; k < end; k++) {
    out[s->column[k] - 1] += gain * s->values[k];
  }
}

static void recur(void *work, const double *in, bool add, double *out) {
  (void)add;
  const sparse s = *(const sparse *)((const serial_work *)work)->data;
  memcpy(out, in, s.rows * sizeof(double));
  if (s.transposed) {
    for (size_t i = s.rows; i-- > 0;) {
      add_row(&s, i, out[i], out);
    }
    return;
  }
  for (size_t i = 0; i < s.rows; i++) {
    out[i] += row_sum(&s, i, out);
  }
}

op recursion_operator(const sparse *s) {
  return (op){.data = s,
              .rows = s->rows,
              .columns = s->rows,
              .cost = (double)s->rows + s->start[s->rows],
              .prepare = prepare,
              .apply = recur};
}

// Each row is read once, for both its product and its transpose's.
static void weigh(void *work, const double *in, bool add, double *out) {
  const precision p = *(const precision *)((const serial_work *)work)->data;
  enum { AHEAD = 512 };
  const size_t last = (size_t)p.rows.start[p.rows.rows];
  if (!add) {
    memset(out, 0, p.rows.rows * sizeof(double));
  }
  for (size_t i = 0; i < p.rows.rows; i++) {
    // The rows outgrow every cache, and the hardware does not look far enough.
    for (int k = p.rows.start[i]; k < p.rows.start[i + 1]; k += 8) {
      __builtin_prefetch(p.rows.values + min_size((size_t)k + AHEAD, last));
      __builtin_prefetch(p.rows.column + min_size((size_t)k + AHEAD, last));
    }
    const double innovation = (in[i] - row_sum(&p.rows, i, in)) / p.variance[i];
    out[i] += innovation;
    add_row(&p.rows, i, -innovation, out);
  }
}

op precision_operator(const precision *p) {
  op whole = recursion_operator(&p->rows);
  whole.data = p;
  whole.cost *= 2;
  whole.adds = true;
  whole.apply = weigh;
  return whole;
}

static void substitute(void *work, const double *in, bool add, double *out) {
  (void)add;
  const serial_work *w = work;
  const matrix u = *(const matrix *)w->data;
  memcpy(out, in, u.rows * sizeof(double));
  solve_vector(w->avx2, u.rows, u.values, u.transposed, out);
}

op triangular_operator(const matrix *upper) {
  return (op){.data = upper,
              .rows = upper->rows,
              .columns = upper->rows,
              .cost = 0.15 * (double)upper->rows * (double)upper->rows,
              .prepare = prepare,
              .apply = substitute};
}
