// Runs of lags, and their lengths under a linear map.
#ifndef CIRCEMBED_LAGS_H
#define CIRCEMBED_LAGS_H

#include "base/host.h"

// The most lags that one call evaluates.
enum { LAG_CHUNK = 1024 };

// Beyond the axes of space, a kernel may have one of time or of variables.
enum { KERNEL_AXES = MAX_AXES + 1 };

// Axes that the kernel lacks may hold any finite numbers, but a fourth is NULL.
typedef struct {
  size_t n;
  const double *axis[KERNEL_AXES];
} lags;

typedef struct {
  int rows;
  double entry[KERNEL_AXES][KERNEL_AXES]; // zero where unused
} linear_map;

// Storage for the lags (x, y, z), (x + 1, y, z), ...
typedef struct {
  double axis[KERNEL_AXES][LAG_CHUNK];
} lag_row;
lags row_lags(lag_row *row, size_t n, const ptrdiff_t start[MAX_AXES]);

void map_row(const linear_map *map, int row, lags at, double *out);
void map_lengths(const linear_map *map, lags at, bool avx2, double *out);

// False only if none of those lengths is 0.
bool may_vanish(const linear_map *map, lags at, bool avx2);

#endif
