// Each fold of some data, kriged from the others with one dense factor. If P is
// the data's block of the inverse of the kriging matrix, a fold's errors have
// the covariance P[fold, fold]^-1, and are that times its dual weights
// (Dubrule 1983, Cross validation of kriging in a unique neighborhood).
#ifndef CIRCEMBED_LEAVE_OUT_H
#define CIRCEMBED_LEAVE_OUT_H

#include "kriging/system.h"

// `member` lists the data, from 1, one fold after another.
typedef struct {
  size_t count;
  const size_t *size;
  const int *member;
} folds;

// Writes each datum's residual and its variance. False if a fold is singular.
bool leave_folds_out(host *h, const dense_system *s, const double *dual,
                     folds f, double *residual, double *variance);

#endif
