// Whole fields from a tree of parts.
#ifndef CIRCEMBED_DRAW_H
#define CIRCEMBED_DRAW_H

#include "draw/part.h"

typedef struct {
  part tree;
  bool anchored;      // subtract the value at the first place
  const double *mean; // one value, or one per place
  size_t mean_length;
  const int *mask; // NULL, or zero where a place gets `missing`
  double missing;
} sampler;

// Draws `count` fields, from `first.field` on. Given noise holds a column per
// field. False if a field is not finite.
bool sampler_draw(host *h, const sampler *s, noise first, size_t count,
                  double *out);

#endif
