// Interpolation along one axis of an array, onto a lattice several times as
// fine. Every sum runs over the taps in order, on both paths.
#include <string.h>

#include "algebra/product.h"
#include "base/simd.h"
#include "operator/operator.h"

// Across the first axis, a task copies a strip of the coarse rows, which would
// share cache sets, and makes all the fine rows of some coarse steps from it.
enum { STRIP = 128, STEPS = 8, SEGMENT = 512 };

typedef struct {
  const refinement *r;
  team who;
  bool avx2, add;
  const double *in;
  double *out;
} refine_work;

// out[i] is the sum of tap[k] * in[i + k * lead].
typedef struct {
  const double *tap, *in;
  size_t taps, lead, n;
  bool add;
} filter;

BOTH_PATHS void filter_quads(filter f, double *restrict out) {
  enum { QUADS = 8, WIDTH = 4 * QUADS };
  size_t i = 0;
  for (; i + WIDTH <= f.n; i += WIDTH) {
    quad sum[QUADS];
#pragma GCC unroll 8
    for (size_t j = 0; j < QUADS; j++) {
      sum[j] = f.tap[0] * *(const quad *)(f.in + i + 4 * j);
    }
    for (size_t k = 1; k < f.taps; k++) {
      const double *row = f.in + i + k * f.lead;
#pragma GCC unroll 8
      for (size_t j = 0; j < QUADS; j++) {
        sum[j] += f.tap[k] * *(const quad *)(row + 4 * j);
      }
    }
#pragma GCC unroll 8
    for (size_t j = 0; j < QUADS; j++) {
      if (f.add) {
        sum[j] += *(const quad *)(out + i + 4 * j);
      }
      *(quad *)(out + i + 4 * j) = sum[j];
    }
  }
  for (; i + 4 <= f.n; i += 4) {
    quad sum = f.tap[0] * *(const quad *)(f.in + i);
    for (size_t k = 1; k < f.taps; k++) {
      sum += f.tap[k] * *(const quad *)(f.in + i + k * f.lead);
    }
    if (f.add) {
      sum += *(const quad *)(out + i);
    }
    *(quad *)(out + i) = sum;
  }
  for (; i < f.n; i++) {
    double sum = f.tap[0] * f.in[i];
    for (size_t k = 1; k < f.taps; k++) {
      sum += f.tap[k] * f.in[i + k * f.lead];
    }
    out[i] = f.add ? out[i] + sum : sum;
  }
}

void apply_filter(bool avx2, filter f, double *out);
DISPATCH(apply_filter, filter_quads, (f, out), filter f, double *out)

// One phase of the fine nodes. Those of phase 0 are coarse nodes.
static void make_phase(const refine_work *w, size_t phase, filter f,
                       double *out) {
  static const double ONE = 1;
  const refinement *r = w->r;
  f.taps = phase == 0 ? 1 : r->taps;
  f.tap = phase == 0 ? &ONE : r->weights + (phase - 1) * r->taps;
  f.in += phase == 0 ? (r->taps / 2 - 1) * f.lead : 0;
  apply_filter(w->avx2, f, out);
}

static size_t steps_of(const refinement *r) {
  return blocks_of(r->fine, r->factor);
}

static size_t coarse_of(const refinement *r) {
  return steps_of(r) + r->taps - 1;
}

static void refine_rows(void *context, size_t index, int worker) {
  (void)worker;
  const refine_work *w = context;
  const refinement r = *w->r;
  const size_t groups = blocks_of(steps_of(&r), STEPS);
  const size_t first = index % groups * STEPS * r.factor;
  const size_t end = min_size(first + STEPS * r.factor, r.fine);
  const double *in = w->in + index / groups * coarse_of(&r) * r.inner;
  double *out = w->out + index / groups * r.fine * r.inner;
  const size_t rows = blocks_of(end - first, r.factor) + r.taps - 1;
  double strip[(STEPS + MOST_TAPS) * STRIP] __attribute__((aligned(64)));
  for (size_t x = 0; x < r.inner; x += STRIP) {
    const size_t n = min_size(STRIP, r.inner - x);
    for (size_t k = 0; k < rows; k++) {
      memcpy(strip + k * STRIP, in + (first / r.factor + k) * r.inner + x,
             n * sizeof(double));
    }
    for (size_t j = first; j < end; j++) {
      double *to = out + j * r.inner + x;
      for (size_t i = STRIP; i < 2 * STRIP && x + i < r.inner; i += 8) {
        __builtin_prefetch(to + i, 1);
      }
      const filter f = {.in = strip + (j - first) / r.factor * STRIP,
                        .lead = STRIP,
                        .n = n,
                        .add = w->add};
      make_phase(w, j % r.factor, f, to);
    }
  }
}

// Along the first axis, each phase is made apart and then dealt out.
static void refine_line(void *context, size_t index, int worker) {
  (void)worker;
  const refine_work *w = context;
  const refinement r = *w->r;
  const size_t groups = blocks_of(steps_of(&r), SEGMENT);
  const size_t first = index % groups * SEGMENT;
  const filter f = {.in = w->in + index / groups * coarse_of(&r) + first,
                    .lead = 1,
                    .n = min_size(SEGMENT, steps_of(&r) - first)};
  double *out = w->out + index / groups * r.fine;
  const size_t end = min_size((first + f.n) * r.factor, r.fine);
  double values[SEGMENT] = {0};
  for (size_t phase = 0; phase < r.factor; phase++) {
    make_phase(w, phase, f, values);
    const double *from = values;
    for (size_t j = first * r.factor + phase; j < end; j += r.factor, from++) {
      out[j] = w->add ? out[j] + *from : *from;
    }
  }
}

static void *prepare(host *h, const op *self, team who) {
  refine_work *w = host_alloc(h, 1, sizeof *w);
  *w = (refine_work){.r = self->data, .who = who, .avx2 = h->avx2};
  return w;
}

static double cost_of(const refinement *r) {
  return (0.5 + 0.04 * (double)r->taps) * (double)r->inner * (double)r->fine *
         (double)r->outer;
}

static void apply(void *work, const double *in, bool add, double *out) {
  refine_work *w = work;
  const refinement *r = w->r;
  w->in = in;
  w->add = add;
  w->out = out;
  const size_t tasks =
      r->outer * blocks_of(steps_of(r), r->inner == 1 ? SEGMENT : STEPS);
  parallel_for(w->who, tasks, cost_of(r) / (double)tasks,
               r->inner == 1 ? refine_line : refine_rows, w);
}

op refine_operator(const refinement *r) {
  return (op){.data = r,
              .rows = r->inner * r->fine * r->outer,
              .columns = r->inner * coarse_of(r) * r->outer,
              .cost = cost_of(r),
              .shares = true,
              .adds = true,
              .prepare = prepare,
              .apply = apply};
}
