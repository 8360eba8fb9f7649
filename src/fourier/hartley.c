// The transform of transform.h also runs forward: given (1 - i) x, it returns
// the Hartley transform H(k) = sum x (cos + sin), whose even and odd parts are
// the real and imaginary parts of the Fourier transform.
#include "fourier/hartley.h"

#include <math.h>
#include <string.h>

typedef struct {
  torus torus, reversed;
  size_t dim[MAX_AXES];
  transform *forward;
  double *cas; // the whole torus, with its axes reversed
  const double *in;
} hartley;

static hartley *hartley_plan(host *h, team who, const torus *t,
                             const size_t dim[MAX_AXES]) {
  hartley *p = host_alloc(h, 1, sizeof *p);
  *p = (hartley){.torus = *t,
                 .reversed = torus_reversed(t),
                 .dim = {dim[0], dim[1], dim[2]},
                 .forward = transform_plan(h, who, t, t->m),
                 .cas = host_alloc(h, torus_nodes(t), sizeof(double))};
  return p;
}

static void padded_row_source(void *context, size_t slab, size_t row,
                              int worker, cplx *out) {
  (void)worker;
  const hartley *p = context;
  const torus *t = &p->torus;
  const int last = t->axes - 1;
  const size_t rows = last == 2 ? p->dim[1] : 1;
  const bool inside = slab < p->dim[last] && row < rows;
  const size_t n = inside ? p->dim[0] : 0;
  const size_t first = (slab * rows + row) * n;
  for (size_t i = 0; i < n; i++) {
    // The transform counts the mirror image of each index on the last axis.
    const double x = p->in[first + i] *
                     (1.5 - 0.5 * torus_copies(t, last, last == 0 ? i : slab));
    out[i] = (cplx){x, -x};
  }
  const size_t length = last == 0 ? torus_stored(t, 0) : t->m[0];
  memset(out + n, 0, (length - n) * sizeof(cplx));
}

static void forward(hartley *p, const double *in, double *out) {
  p->in = in;
  transform_run(p->forward, padded_row_source, p, out);
}

static size_t mirror(size_t j, size_t m) {
  return j == 0 ? 0 : m - j;
}

// Where a row of the whole torus starts, and where its mirror image does.
typedef struct {
  size_t here, there;
} row_pair;

static row_pair whole_rows(const torus *t, size_t slab, size_t row) {
  const size_t rows = t->axes == 3 ? t->m[1] : 1;
  const size_t other = mirror(slab, t->m[t->axes - 1]);
  return (row_pair){(slab * rows + row) * t->m[0],
                    (other * rows + mirror(row, rows)) * t->m[0]};
}

// The even correlation whose spectrum is the even part of the whole array.
static void correlation(const hartley *p, symmetric_dft *inverse,
                        const double *products, double *out) {
  const torus *t = &p->reversed;
  const size_t slabs = t->axes == 1 ? 1 : torus_stored(t, t->axes - 1);
  double *even = p->cas;
  for (size_t slab = 0; slab < slabs; slab++) {
    for (size_t row = 0; row < (t->axes == 3 ? t->m[1] : 1); row++) {
      const row_pair at = whole_rows(t, slab, row);
      for (size_t k = 0; k < torus_stored(t, 0); k++) {
        *even++ =
            products[at.here + k] + products[at.there + mirror(k, t->m[0])];
      }
    }
  }
  symmetric_dft_run(inverse, p->cas, 0.5 / torus_nodes(t), out);
}

// Centring keeps the squares small, and changes no difference.
static void centre(size_t n, const double *field, const double *present,
                   double *out) {
  double sum = 0;
  double count = 0;
  for (size_t i = 0; i < n; i++) {
    sum += present[i] > 0 ? field[i] : 0;
    count += present[i];
  }
  for (size_t i = 0; i < n; i++) {
    out[i] = present[i] > 0 ? field[i] - sum / count : 0;
  }
}

void lag_sums(host *h, const torus *t, const size_t dim[MAX_AXES], size_t count,
              const double *fields, double *pairs, double *squares) {
  hartley *p = hartley_plan(h, whole_team(h), t, dim);
  const size_t n = dim[0] * dim[1] * dim[2];
  const size_t nodes = (size_t)torus_nodes(t);
  double *present = host_zeros(h, (double)n);
  double *centred = host_zeros(h, (double)n);
  double *energy = host_zeros(h, (double)n);
  double *products = host_zeros(h, (double)nodes);
  double *mask = host_zeros(h, (double)nodes);
  for (size_t i = 0; i < n; i++) {
    present[i] = !isnan(fields[i]);
  }
  for (size_t f = 0; f < count; f++) {
    h->poll(h, (double)f / (double)count);
    centre(n, fields + f * n, present, centred);
    for (size_t i = 0; i < n; i++) {
      energy[i] += centred[i] * centred[i];
    }
    forward(p, centred, p->cas);
    for (size_t k = 0; k < nodes; k++) {
      products[k] -= 2 * p->cas[k] * p->cas[k];
    }
  }
  forward(p, present, mask);
  forward(p, energy, p->cas);
  for (size_t k = 0; k < nodes; k++) {
    products[k] += 2 * mask[k] * p->cas[k];
    mask[k] *= mask[k];
  }
  symmetric_dft *inverse = symmetric_dft_plan(h, &p->reversed);
  correlation(p, inverse, products, squares);
  correlation(p, inverse, mask, pairs);
}
