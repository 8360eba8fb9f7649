// Rows along the first axis are transformed as real, and the other axes as
// complex lines. Padding is never stored or transformed, and on the last axis a
// line goes forth, through the spectrum and back while it is in cache.
#include <string.h>

#include "fourier/spectrum.h"
#include "operator/operator.h"

// Adjacent lines that are moved together, to use whole cache lines.
enum { LINES = 8 };

// On smaller grids, a field per thread wastes less time than a shared
// convolution does.
enum { SHARED_NODES = 1 << 21 };

typedef struct {
  const convolution *convolution;
  team who;
  torus layout;      // of the spectrum
  size_t half, lead; // frequencies on the first axis, and their padded number
  size_t stride;     // of a line in scratch memory
  fft_plan *forth, *back, *lines[MAX_AXES];
  cplx *array; // lead by (torus on the middle axis) by (nodes on the last)
  cplx *scratch;
  int axis;
  bool returning;
  const double *in;
  double *out;
} convolution_work;

static size_t middle_length(const convolution *c) {
  return c->torus.axes == 3 ? c->torus.m[1] : c->dim[1];
}

static void *prepare(host *h, const op *self, team who) {
  const convolution *c = self->data;
  const torus *t = &c->torus;
  convolution_work *w = host_alloc(h, 1, sizeof *w);
  *w = (convolution_work){.convolution = c,
                          .who = who,
                          .layout = torus_reversed(t),
                          .half = t->m[0] / 2 + 1};
  w->lead = blocks_of(w->half, LINES) * LINES + 4;
  size_t longest = w->half;
  for (int a = 1; a < t->axes; a++) {
    longest = t->m[a] > longest ? t->m[a] : longest;
  }
  w->stride = padded_row(longest);
  w->array = (cplx *)host_zeros(h, 2.0 * (double)w->lead *
                                       (double)(middle_length(c) * c->dim[2]));
  const double rows = t->axes == 1 ? 1 : (LINES + 1.0) * who.threads;
  w->scratch = (cplx *)host_zeros(h, 2 * rows * (double)w->stride);
  w->forth = fft_plan_from_real(h, t->m[0], (double *)w->scratch, w->array);
  w->back = fft_plan_real(h, t->m[0], w->array, (double *)w->scratch);
  for (int a = 1; a < t->axes; a++) {
    w->lines[a] = fft_plan_complex(h, t->m[a], t->m[a], w->scratch,
                                   w->scratch + w->stride);
  }
  return w;
}

static cplx *scratch_of(const convolution_work *w, int worker) {
  return w->scratch + (size_t)worker * (LINES + 1) * w->stride;
}

static void transform_row(void *context, size_t row, int worker) {
  const convolution_work *w = context;
  const convolution *c = w->convolution;
  const size_t n = c->dim[0];
  double *real = (double *)scratch_of(w, worker);
  cplx *line = w->array +
               (row / c->dim[1] * middle_length(c) + row % c->dim[1]) * w->lead;
  if (w->returning) {
    fft_real(w->back, line, real);
    memcpy(w->out + row * n, real, n * sizeof(double));
  } else {
    memcpy(real, w->in + row * n, n * sizeof(double));
    memset(real + n, 0, (c->torus.m[0] - n) * sizeof(double));
    fft_from_real(w->forth, real, line);
  }
}

// Conjugates a line, and multiplies it by the spectrum and its scale.
static void filter_line(const convolution_work *w, size_t slab, size_t row,
                        double sign, cplx *values) {
  const convolution *c = w->convolution;
  const stored_row r = torus_row(&w->layout, c->spectrum, slab, row);
  const pair gain = (pair){1, sign} / torus_nodes(&c->torus);
  pair *line = (pair *)values;
  size_t k = 0;
#pragma GCC unroll 4
  for (; k < r.stored; k++) {
    line[k] = line[k] * gain * r.values[k];
  }
#pragma GCC unroll 4
  for (; k < r.length; k++) {
    line[k] = line[k] * gain * r.values[r.length - k];
  }
}

// The plans have the sign +1, so a forward transform is made between
// conjugates.
static void transform_lines(void *context, size_t index, int worker) {
  const convolution_work *w = context;
  const convolution *c = w->convolution;
  const int a = w->axis;
  const bool last = a == c->torus.axes - 1;
  const size_t m = c->torus.m[a];
  const size_t groups = blocks_of(w->half, LINES);
  const size_t first = index % groups * LINES;
  const size_t other = index / groups; // on the axis that is left, if any
  const size_t plane = w->lead * middle_length(c);
  const size_t step = a == 1 ? w->lead : plane;
  cplx *start = w->array + first + other * (a == 1 ? plane : w->lead);
  cplx *lines = scratch_of(w, worker);
  cplx *spare = lines + LINES * w->stride;
  const size_t given = w->returning ? m : c->dim[a];
  const size_t kept = w->returning || last ? c->dim[a] : m;
  const pair before = {1, w->returning ? 1 : -1};
  const pair after = {1, w->returning || last ? 1 : -1};
  for (size_t j = 0; j < given; j++) {
    __builtin_prefetch(start + min_size(j + 8, given - 1) * step, 1);
    __builtin_prefetch(start + min_size(j + 8, given - 1) * step + 4, 1);
    for (size_t i = 0; i < LINES; i++) {
      *(pair *)(lines + i * w->stride + j) =
          *(const pair *)(start + j * step + i) * before;
    }
  }
  for (size_t i = 0; i < min_size(LINES, w->half - first); i++) {
    cplx *line = lines + i * w->stride;
    memset(line + given, 0, (m - given) * sizeof(cplx));
    fft_complex(w->lines[a], line, spare);
    if (last) {
      filter_line(w, first + i, other, -1, spare);
      fft_complex(w->lines[a], spare, line);
    } else {
      memcpy(line, spare, kept * sizeof(cplx));
    }
  }
  for (size_t j = 0; j < kept; j++) {
    for (size_t i = 0; i < LINES; i++) {
      *(pair *)(start + j * step + i) =
          *(const pair *)(lines + i * w->stride + j) * after;
    }
  }
}

static void transform_axis(convolution_work *w, int axis, bool returning) {
  const convolution *c = w->convolution;
  const double cost = 2.0 * (double)c->torus.m[axis];
  w->axis = axis;
  w->returning = returning;
  if (axis == 0) {
    parallel_for(w->who, c->dim[1] * c->dim[2], cost, transform_row, w);
    return;
  }
  const size_t others = axis == 1 ? c->dim[2] : middle_length(c);
  parallel_for(w->who, blocks_of(w->half, LINES) * others, 2 * LINES * cost,
               transform_lines, w);
}

static void convolve(void *work, const double *in, bool add, double *out) {
  (void)add;
  convolution_work *w = work;
  const int axes = w->convolution->torus.axes;
  w->in = in;
  w->out = out;
  for (int a = 0; a < axes; a++) {
    transform_axis(w, a, false);
  }
  if (axes == 1) {
    filter_line(w, 0, 0, 1, w->array);
  }
  for (int a = axes == 1 ? 0 : axes - 2; a >= 0; a--) {
    transform_axis(w, a, true);
  }
}

op convolution_operator(const convolution *c) {
  const size_t nodes = c->dim[0] * c->dim[1] * c->dim[2];
  return (op){.data = c,
              .rows = nodes,
              .columns = nodes,
              .cost = 4 * torus_nodes(&c->torus),
              .shares = nodes > SHARED_NODES,
              .prepare = prepare,
              .apply = convolve};
}
