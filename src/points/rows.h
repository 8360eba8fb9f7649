// Equal rows of a matrix, on which tables are joined.
#ifndef CIRCEMBED_ROWS_H
#define CIRCEMBED_ROWS_H

#include "base/host.h"

// For each of the n rows of a column-major matrix, the first that equals it,
// from 1. A row with a NaN equals no other. n must fit in an int.
void first_equal_rows(host *h, size_t n, size_t columns, const double *x,
                      int *first);

#endif
