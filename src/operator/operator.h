// Linear operators, which the inner nodes of a sampler apply to their children.
#ifndef CIRCEMBED_OPERATOR_H
#define CIRCEMBED_OPERATOR_H

#include "base/threads.h"
#include "embed/block.h"
#include "fourier/torus.h"

typedef struct op {
  const void *data;
  size_t rows, columns; // the lengths of its output and its input
  double cost;          // rough nanoseconds
  bool shares;          // several threads speed up a single product
  bool adds;            // it can add to its output, as well as write it
  // Scratch memory and plans for one team. Main thread only.
  void *(*prepare)(host *h, const struct op *self, team who);
  // `in` and `out` do not overlap. Never calls the host but through `who`.
  void (*apply)(void *prepared, const double *in, bool add, double *out);
} op;

// out[i] = gain * in[index[i] - 1]. Without an index it is in[i] or, if there
// is only one column, in[0].
typedef struct {
  size_t rows, columns;
  const int *index;
  double gain;
  bool transposed; // the operator is the transpose of that
} pick;

op pick_operator(const pick *p);

// Column-major. If `transposed`, the values are those of the transpose.
typedef struct {
  size_t rows, columns;
  const double *values;
  bool transposed;
} matrix;

op matrix_operator(const matrix *m);

// Compressed rows: row i has the entries start[i] to start[i + 1] - 1, counted
// from 0, whose columns count from 1. If `transposed`, the operator is the
// transpose of that matrix.
typedef struct {
  size_t rows, columns;
  const int *start, *column;
  const double *values;
  bool transposed;
} sparse;

op sparse_operator(const sparse *s);

// Row i weights the block of `side` nodes whose first is corner[i], from 1, in
// a grid of `dim`. Its weights are a column of `values`.
typedef struct {
  size_t rows, dim[MAX_AXES], side[MAX_AXES];
  const int *corner;
  const double *values;
  bool transposed;
} stencil;

op stencil_operator(const stencil *s);

// Solves out = in + S out, for a square S whose rows refer only to earlier
// ones.
op recursion_operator(const sparse *s);

// The inverse of the covariance of that recursion, if its input is independent
// with these variances.
typedef struct {
  sparse rows;
  const double *variance;
} precision;

op precision_operator(const precision *p);

// Solves with a square, upper triangular matrix, or with its transpose.
op triangular_operator(const matrix *upper);

// Kriging by conjugate gradients. The data are `observe` of some latent values
// that have a `covariance`, plus an unknown combination of the columns of
// `drift`. The operator takes latent values to what their own data leave
// unpredicted or, if it is `dual`, data to their dual weights. The drift's
// coefficients follow either. If it fails it calls host_note_divergence().
typedef struct {
  op observe, spread; // the second is the transpose of the first
  op covariance, preconditioner;
  size_t terms;
  // Data by terms. The second fits the first in the preconditioner's norm.
  const double *drift, *fitter;
  bool dual;
  // Limits on the squared residual in that norm, on any one residual, and on
  // the steps. While steps are left, the first is taken on to `aim`.
  double tolerance, aim, misfit;
  size_t limit;
} kriging;

op kriging_operator(const kriging *k);

// Multiplies an array of `core_dim` by one basis (dim by core_dim) along each
// axis. Unused axes have size 1 and no basis. A first axis with none is kept.
typedef struct {
  size_t dim[MAX_AXES], core_dim[MAX_AXES];
  const double *basis[MAX_AXES];
} axis_bases;

op axes_operator(const axis_bases *a);

enum { MOST_TAPS = 32 };

// Interpolates the middle axis of an inner by coarse by outer array onto `fine`
// nodes. Node factor * i + p comes from the `taps` coarse nodes from i on, with
// column p - 1 of the weights; for p = 0 it is node i + taps / 2 - 1.
typedef struct {
  size_t inner, fine, outer, factor, taps;
  const double *weights;
} refinement;

op refine_operator(const refinement *r);

// Convolves a grid with the function that has this stored spectrum, on a torus
// with room for all the grid's lags.
typedef struct {
  torus torus;
  size_t dim[MAX_AXES];
  const double *spectrum;
} convolution;

op convolution_operator(const convolution *c);

// The covariance among a grid's nodes at every site, from block_embed(). Its
// matrices must be real. The values are nodes by sites.
op block_operator(const block_spectrum *b);

// Takes `m->columns` vectors of `length` to `m->rows` combinations of them.
op mix_operator(host *h, const matrix *m, size_t length);

// Applies one operator to each of `count` vectors that follow each other.
op each_operator(host *h, op inner, size_t count);

// Applies each in turn; one's rows are the next one's columns.
op chain_operator(host *h, const op *links, size_t count);

// The sum of operators that each read from one offset and add at another.
typedef struct {
  op op;
  size_t row, column;
} op_block;

op blocks_operator(host *h, const op_block *blocks, size_t count, size_t rows,
                   size_t columns);

// out += in, in threads.
void add_vector(team who, size_t n, const double *in, double *out);

#endif
