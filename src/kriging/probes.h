// Probes are values of a field at which a law is compared with the model.

#ifndef CIRCEMBED_PROBES_H
#define CIRCEMBED_PROBES_H

#include "kriging/neighbours.h"
#include "kriging/system.h"
#include "operator/operator.h"

enum { HEAVY_DATA = 30 };

// What gives a probe its kriging weights, so that it stands for its residual:
// itself less its prediction. The data are the known points of `near`.
typedef struct {
  neighbourhood near;
  const dense_system *system; // NULL to weigh the nearest data alone
  points places;
  const double
      *drift; // at the places, with a row for each of the system's terms
  size_t terms;
  const double *at_data, *fitter;    // the drift, and its fit: data by terms
  size_t n_heavy, heavy[HEAVY_DATA]; // the data that weigh most in that fit
  double least;                      // no variance counts as less
} probe_source;

// Probe i is place index[i]. It weighs `width` data, which count from 1.
typedef struct {
  size_t count, width;
  const size_t *index;
  int *datum;
  double *weight, *variance;
} probes;

// Fills in the heavy data, which probes weigh beside their nearest.
void find_heavy_data(host *h, probe_source *from);

probes new_probes(host *h, const probe_source *from, size_t count,
                  const size_t *index);

// Writes the sum of the squares of each residual's weights, and returns the
// most by which any magnifies an error.
double probe_gain(host *h, const probe_source *from, const probes *p,
                  double *squares);

// A joint law whose covariance is `product`, where it should be `kernel`. Its
// values are `size` of a field, and then the data. Place i is value[i], from 1.
typedef struct {
  op product;
  kernel *kernel;
  size_t size;
  const double *value;
  double harmless; // a relative error of a variance that need not be sought
} joint_law;

// The largest error that is found in the conditional covariance, and the
// largest share by which it changes a probe's variance.
typedef struct {
  double error, spread;
} law_errors;
law_errors conditional_error(host *h, const probe_source *from,
                             const joint_law *law, const probes *start);

// The largest error that is found in a covariance among some points, which is
// `law`, from so many `rounds` of signed sums of some of them.
double law_error(host *h, const op *law, kernel *k, points all, size_t count,
                 const size_t *index, size_t rounds);

#endif
