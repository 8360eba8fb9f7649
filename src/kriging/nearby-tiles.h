// The tiles of nearby.h, and what each is kriged from.
#ifndef CIRCEMBED_NEARBY_TILES_H
#define CIRCEMBED_NEARBY_TILES_H

#include "kriging/nearby.h"

// Variances below this share of the unit are rounding.
#define NEARBY_ROUNDING 1e-15

typedef struct variable variable;
typedef struct item item;

typedef struct {
  const nearby *n;
  box_tree places;
  box *tiles;
  size_t n_tiles;
  size_t room; // the most sources of a tile
  variable *variables;
  size_t n_variables;
  item *items; // `room` of them for each thread
  int *labels; // twice as many
} tiling;

// What a tile is kriged from: `single` data, and then the middles of `boxes`.
typedef struct {
  points single, boxes;
  size_t count;
  double *noise, *drift; // the second is sources by terms
  int *datum, *sample;   // of each single one; the first counts from 0
} sources;

tiling tiling_of(host *h, const nearby *n);

// They are kept in `x`, of `room` times KERNEL_AXES + 1 + `terms` numbers.
sources gather_sources(const tiling *job, const box *tile, int worker,
                       double *x);

#endif
