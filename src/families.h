// The built-in correlations, as functions of t = distance / scale.
#ifndef CIRCEMBED_FAMILIES_H
#define CIRCEMBED_FAMILIES_H

#include "table.h"

// The host's Bessel functions: K to order 2, J to order 51. Main thread only.
typedef struct {
  double (*k)(double t, double order);
  double (*j)(double t, double order);
} bessel_functions;

typedef struct {
  double parameter[2];
  bessel_functions bessel;
  table table;      // no coefficients: call `bessel` for each value
  bool quick, avx2; // see `kernel` in covariance.h
} shape;

typedef struct {
  const char *name;
  size_t parameters;
  double lower, upper; // of the first parameter: all that safety needs
  // Replaces each t >= 0 by the correlation there.
  void (*values)(const shape *s, size_t n, double *t);
  // For families that need Bessel functions: one value by the slow route, and
  // how far their table must reach.
  double (*direct)(const void *shape, double t);
  double (*table_end)(const shape *s);
} family;

// NULL if there is none.
const family *family_named(const char *name);

// Defined in family-bessel.c.
void matern_values(const shape *s, size_t n, double *t);
double matern_direct(const void *context, double t);
double matern_table_end(const shape *s);
void bessel_values(const shape *s, size_t n, double *t);
double bessel_direct(const void *context, double t);
double bessel_table_end(const shape *s);

#endif
