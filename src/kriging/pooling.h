// Data with independent noise at shared sites. Each is predicted by the
// weighted mean of the earlier ones at its site. Those errors are independent
// of each other, of the field, and of the sites' final means.
#ifndef CIRCEMBED_POOLING_H
#define CIRCEMBED_POOLING_H

#include "base/host.h"

typedef struct {
  size_t count, sites, columns;
  const int *site;      // of each datum, from 1
  const double *noise;  // the variance of each
  const double *values; // data by columns
} site_data;

// The `means` are sites by columns, with the variance of their `noise`. The
// `white` errors have a row for each datum but the first of a site, and an
// `sd`.
typedef struct {
  double *means, *noise, *white, *sd;
} pooled_sites;

// False if some site has no datum.
bool pool_sites(host *h, site_data data, pooled_sites out);

#endif
