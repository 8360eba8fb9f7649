#include "fourier/spectrum.h"

#include <math.h>
#include <string.h>

struct symmetric_dft {
  torus torus;
  transform *transform;
  const double *in;
  double gain;
};

stored_row torus_row(const torus *t, const double *values, size_t slab,
                     size_t row) {
  const size_t stored = torus_stored(t, 0);
  const size_t index =
      t->axes == 3 ? slab * torus_stored(t, 1) + torus_fold(t, 1, row) : slab;
  return (stored_row){values + index * stored, stored,
                      t->axes == 1 ? stored : t->m[0]};
}

symmetric_dft *symmetric_dft_plan(host *h, const torus *t) {
  const torus reversed = torus_reversed(t);
  size_t keep[MAX_AXES] = {1, 1, 1};
  for (int a = 0; a < t->axes; a++) {
    keep[a] = torus_stored(&reversed, t->axes - 1 - a);
  }
  symmetric_dft *plan = host_alloc(h, 1, sizeof *plan);
  plan->torus = *t;
  plan->transform = transform_plan(h, whole_team(h), t, keep);
  return plan;
}

static void real_row(void *context, size_t slab, size_t row, int worker,
                     cplx *out) {
  (void)worker;
  const symmetric_dft *plan = context;
  const stored_row r = torus_row(&plan->torus, plan->in, slab, row);
  const double gain = plan->gain;
  for (size_t k = 0; k < r.stored; k++) {
    out[k] = (cplx){gain * r.values[k], 0};
  }
  for (size_t k = r.stored; k < r.length; k++) {
    out[k] = out[r.length - k];
  }
}

void symmetric_dft_run(symmetric_dft *plan, const double *in, double gain,
                       double *out) {
  plan->in = in;
  plan->gain = gain;
  transform_run(plan->transform, real_row, plan, out);
}

spectrum_summary spectrum_summarise(const torus *t, const double *spectrum) {
  spectrum_summary s = {INFINITY, 0, 0};
  const size_t length = torus_stored(t, 0);
  for (size_t k = 0; k < torus_stored(t, 2); k++) {
    for (size_t j = 0; j < torus_stored(t, 1); j++, spectrum += length) {
      const int rows = torus_copies(t, 1, j) * torus_copies(t, 2, k);
      for (size_t i = 0; i < length; i++) {
        if (spectrum[i] < s.minimum) {
          s.minimum = spectrum[i];
        }
        if (!(spectrum[i] >= 0)) { // a NaN must spoil the sum
          const int copies = rows * torus_copies(t, 0, i);
          s.negatives += copies;
          s.clipped -= copies * spectrum[i];
        }
      }
    }
  }
  s.clipped /= torus_nodes(t);
  return s;
}

typedef struct {
  const torus *torus;
  const double *spectrum;
  double *out;
  size_t slab_length;
} amplitude_job;

static void amplitude_slab(void *context, size_t slab, int worker) {
  (void)worker;
  const amplitude_job *job = context;
  const torus *t = job->torus;
  const double gain = 1 / (torus_nodes(t) * torus_copies(t, t->axes - 1, slab));
  const size_t first = slab * job->slab_length;
  for (size_t i = first; i < first + job->slab_length; i++) {
    job->out[i] = job->spectrum[i] > 0 ? sqrt(gain * job->spectrum[i]) : 0;
  }
}

void spectrum_amplitudes(host *h, const torus *t, const double *spectrum,
                         double *out) {
  const size_t slabs = torus_stored(t, t->axes - 1);
  amplitude_job job = {t, spectrum, NULL, torus_length(t) / slabs};
  job.out = out;
  team who = whole_team(h);
  if (t->axes == 1) {
    who.threads = 1; // a slab is one number
  }
  parallel_for(who, slabs, 3.0 * (double)job.slab_length, amplitude_slab, &job);
}

// A filter's response on an axis of m nodes, at frequencies 0 to m - 1.
static const double *response_of(host *h, size_t m, lag_list taps) {
  const torus line = {1, {m, 1, 1}, true};
  double *response = host_zeros(h, (double)m);
  memcpy(response, taps.at, min_size(taps.count, m / 2 + 1) * sizeof(double));
  symmetric_dft_run(symmetric_dft_plan(h, &line), response, 1, response);
  for (size_t k = m / 2 + 1; k < m; k++) {
    response[k] = response[m - k];
  }
  return response;
}

void torus_filter(host *h, const torus *t, const double *values,
                  const lag_list taps[MAX_AXES], double *out) {
  static const double ONE = 1;
  const torus layout = torus_reversed(t);
  const double *response[MAX_AXES] = {&ONE, &ONE, &ONE};
  for (int a = 0; a < t->axes; a++) {
    response[t->axes - 1 - a] = response_of(h, t->m[a], taps[a]);
  }
  double *spectrum =
      host_alloc(h, (double)torus_length(&layout), sizeof(double));
  symmetric_dft_run(symmetric_dft_plan(h, t), values, 1, spectrum);
  double *value = spectrum;
  for (size_t k = 0; k < torus_stored(&layout, 2); k++) {
    for (size_t j = 0; j < torus_stored(&layout, 1); j++) {
      for (size_t i = 0; i < torus_stored(&layout, 0); i++) {
        *value++ *= response[0][i] * response[1][j] * response[2][k];
      }
    }
  }
  symmetric_dft_run(symmetric_dft_plan(h, &layout), spectrum,
                    1 / torus_nodes(t), out);
}

// A shorter line fits in the cache, and fewer turns do not pay for twisting.
enum { LONGEST_UNWOUND = 4096, FEWEST_TURNS = 16 };

size_t line_turns(const torus *t) {
  const size_t m = t->m[0];
  size_t turns = 1;
  while (m % (2 * turns) == 0 && 4 * turns * turns <= m) {
    turns *= 2;
  }
  return t->axes == 1 && m > LONGEST_UNWOUND && turns >= FEWEST_TURNS ? turns
                                                                      : 1;
}

torus amplitude_layout(const torus *t, size_t turns) {
  return turns == 1 ? torus_reversed(t)
                    : (torus){2, {t->m[0] / turns, turns, 1}, false};
}

void spectrum_wind(const torus *wound, const double *spectrum, double *out) {
  const size_t length = wound->m[0] * wound->m[1];
  for (size_t k = 0; k < wound->m[0]; k++) {
    for (size_t slab = 0; slab < torus_stored(wound, 1); slab++) {
      const size_t i = slab + wound->m[1] * k;
      out[slab * wound->m[0] + k] = spectrum[min_size(i, length - i)];
    }
  }
}
