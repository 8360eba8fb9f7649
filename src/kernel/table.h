// A smooth function of t > 0 as piecewise polynomials, good to a few units in
// the last place of its largest value. It is built on the main thread from
// routines that are not thread-safe, and can then be read anywhere.
#ifndef CIRCEMBED_TABLE_H
#define CIRCEMBED_TABLE_H

#include "base/host.h"

#define TABLE_START 0x1p-30

typedef struct {
  const double *coefficients;
  double end;
} table;

// Roughly how many values of the function a table costs to build.
double table_cost(double end);

// The last few tables are kept, and known by their function and its
// `parameter`.
table table_of(host *h, double end, double (*f)(const void *, double),
               const void *context, double parameter);

// Replaces values of t by the function's, up to the first that is not from
// TABLE_START to below `end`. Returns how many; none if there is no table.
size_t table_values(const table *tab, size_t n, double *t);

#endif
