// How far a kernel reaches along each of its axes. Nuggets play no part.

#ifndef CIRCEMBED_REACH_H
#define CIRCEMBED_REACH_H

#include "kernel/covariance.h"

// Whether a term is zero at every lag but 0.
bool is_white_term(const term *t, int axes);

// The longest lag at which any factor's distance is 1, or 0 if it never is.
void axis_ranges(const kernel *k, double out[KERNEL_AXES]);

// The lag beyond which each term stays below `level`. It may be infinite.
void kernel_reach(host *h, kernel *k, double level, double out[KERNEL_AXES]);

// How many times wider than the least a low-pass filter must be along each
// axis, if the rest is to die away within `margin`; see split.h.
void passband(const kernel *k, const double *margin, double steepness,
              double out[KERNEL_AXES]);

#endif
