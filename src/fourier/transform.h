// A pruned, cache-blocked transform from Hermitian coefficients to real values:
//   out(j) = sum over k of X(k) exp(2 pi i sum_a j_a k_a / m_a),  j_a < keep_a.
// The coefficients are never stored: a source makes them a row at a time, for
// k <= m / 2 on the last axis. Where that index is its own mirror image, only
// the real part of the sum counts. The output has its axes in reverse order.
#ifndef CIRCEMBED_TRANSFORM_H
#define CIRCEMBED_TRANSFORM_H

#include "base/threads.h"
#include "fourier/fft.h"
#include "fourier/torus.h"

// Fills the coefficients along the first axis: m[0] of them, or m[0] / 2 + 1 if
// it is the only axis. `slab` is the index on the last of two or three axes,
// and `row` that on the middle of three. One worker takes a slab's rows in
// order.
typedef void (*row_source)(void *context, size_t slab, size_t row, int worker,
                           cplx *out);

typedef struct transform transform;

// `keep` follows the order of t's axes. The result holds its own scratch
// memory, so it serves one call of transform_run() at a time.
transform *transform_plan(host *h, team who, const torus *t,
                          const size_t keep[MAX_AXES]);

// A long line of m[0] * m[1] nodes, wound onto two axes so that it too is
// transformed in cache and in threads. Coefficient slab + m[1] * k of the line
// is number k of that slab. The output is the line's first `keep` nodes.
transform *transform_plan_wound(host *h, team who, const torus *t, size_t keep);

void transform_run(transform *plan, row_source source, void *context,
                   double *out);

#endif
