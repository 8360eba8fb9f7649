// A matrix along each axis of an array.
#include "algebra/product.h"
#include "operator/operator.h"

typedef struct {
  const axis_bases *axes;
  team who;
  bool avx2;
  const double *core;
  double *planes;  // the core with the third basis applied
  double *scratch; // a line of the core per worker
  double *out;
} axes_work;

static size_t nodes_of(const size_t dim[MAX_AXES]) {
  return dim[0] * dim[1] * dim[2];
}

static void *prepare_axes(host *h, const op *self, team who) {
  const axis_bases *a = self->data;
  axes_work *w = host_alloc(h, 1, sizeof *w);
  *w = (axes_work){.axes = a, .who = who, .avx2 = h->avx2};
  if (a->basis[2] != NULL) {
    w->planes = host_zeros(h, (double)(a->core_dim[0] * a->core_dim[1]) *
                                  (double)a->dim[2]);
  }
  w->scratch = host_zeros(h, (double)a->core_dim[0] * who.threads);
  return w;
}

static void expand_plane(void *context, size_t k, int worker) {
  (void)worker;
  const axes_work *w = context;
  const axis_bases *a = w->axes;
  const size_t plane = a->core_dim[0] * a->core_dim[1];
  multiply((product){w->core, a->basis[2] + k, plane, a->core_dim[2], plane,
                     a->dim[2]},
           w->avx2, w->planes + k * plane);
}

static void expand_line(void *context, size_t line, int worker) {
  const axes_work *w = context;
  const axis_bases *a = w->axes;
  const size_t p = a->core_dim[0];
  const double *x = (w->planes == NULL ? w->core : w->planes) +
                    line / a->dim[1] * p * a->core_dim[1];
  if (a->basis[1] != NULL) {
    double *reduced = a->basis[0] == NULL ? w->out + line * p
                                          : w->scratch + (size_t)worker * p;
    multiply((product){x, a->basis[1] + line % a->dim[1], p, a->core_dim[1], p,
                       a->dim[1]},
             w->avx2, reduced);
    x = reduced;
  }
  if (a->basis[0] != NULL) {
    multiply((product){a->basis[0], x, a->dim[0], p, a->dim[0], 1}, w->avx2,
             w->out + line * a->dim[0]);
  }
}

static double line_cost(const axis_bases *a) {
  const size_t along = a->basis[0] == NULL ? 0 : a->dim[0];
  return 20 + 0.2 * (double)a->core_dim[0] * (double)(along + a->core_dim[1]);
}

static void apply_axes(void *work, const double *in, bool add, double *out) {
  (void)add;
  axes_work *w = work;
  const axis_bases *a = w->axes;
  w->core = in;
  w->out = out;
  if (w->planes != NULL) {
    parallel_for(w->who, a->dim[2], 0.2 * (double)nodes_of(a->core_dim),
                 expand_plane, w);
  }
  parallel_for(w->who, a->dim[1] * a->dim[2], line_cost(a), expand_line, w);
}

op axes_operator(const axis_bases *a) {
  const size_t lines = a->dim[1] * a->dim[2];
  return (op){.data = a,
              .rows = nodes_of(a->dim),
              .columns = nodes_of(a->core_dim),
              .cost = (double)lines * line_cost(a),
              .shares = lines > 1,
              .prepare = prepare_axes,
              .apply = apply_axes};
}
