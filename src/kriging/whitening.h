#ifndef CIRCEMBED_WHITENING_H
#define CIRCEMBED_WHITENING_H

#include "kriging/system.h"

// The matrix W that whitens the data of a dense system. W'W is their block of
// the inverse of the kriging matrix. It has a row for each contrast. Datum i
// has column[i], which counts as 0 above row first[i].
typedef struct {
  size_t rows;
  const double **column;
  size_t *first;
} whitening;

whitening whitening_of(host *h, const dense_system *s);

#endif
