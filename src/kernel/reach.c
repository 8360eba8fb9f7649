#include "kernel/reach.h"

#include "kernel/metric.h"
#include "kernel/profile.h"

static bool has_trait(const factor *f, int trait) {
  return f->family != NULL && (f->family->traits & trait) != 0;
}

bool is_white_term(const term *t, int axes) {
  bool white = true;
  for (int a = 0; a < axes; a++) {
    bool along = false;
    for (const factor *f = t->factors; f < t->factors + t->n_factors; f++) {
      for (int row = 0; has_trait(f, WHITE) && row < f->map.rows; row++) {
        along = along || f->map.entry[row][a] != 0;
      }
    }
    white = white && along;
  }
  return white;
}

static void factor_widths(const factor *f, int axes, double *out) {
  double columns[KERNEL_AXES * KERNEL_AXES];
  for (int k = 0; k < f->map.rows * axes; k++) {
    columns[k] = f->map.entry[k % f->map.rows][k / f->map.rows];
  }
  half_widths((points){(size_t)f->map.rows, axes, columns}, out);
}

void axis_ranges(const kernel *k, double out[KERNEL_AXES]) {
  for (int a = 0; a < k->axes; a++) {
    out[a] = 0;
  }
  for (const term *t = k->terms; t < k->terms + k->n_terms; t++) {
    for (size_t j = 0; j < t->n_factors && !is_white_term(t, k->axes); j++) {
      double widths[KERNEL_AXES];
      factor_widths(t->factors + j, k->axes, widths);
      for (int a = 0; a < k->axes; a++) {
        out[a] = fmax(out[a], isfinite(widths[a]) ? widths[a] : 0);
      }
    }
  }
}

// In its own distance, on a ladder of sixteen rungs to the octave.
static double factor_reach(factor f, double level) {
  enum { RUNGS = 321 };
  if (has_trait(&f, COMPACT)) {
    return 1;
  }
  if (f.of_lag || f.stretched) {
    return INFINITY;
  }
  f.map = (linear_map){1, {{1}}};
  term alone = {.variance = 1, .factors = &f, .n_factors = 1};
  const kernel line = {.axes = 1, .terms = &alone, .n_terms = 1};
  double t[RUNGS + 1];
  double values[RUNGS];
  for (int i = 0; i < RUNGS; i++) {
    t[i] = pow(2, i / 16.0 - 8);
  }
  t[RUNGS] = INFINITY;
  line_values(&line, RUNGS, t, values);
  int last = RUNGS;
  while (last > 0 && !(fabs(values[last - 1]) > level)) {
    last--;
  }
  return last > 0 ? t[last] : 0;
}

void kernel_reach(host *h, kernel *k, double level, double out[KERNEL_AXES]) {
  kernel_prepare(h, k, 1);
  for (int a = 0; a < k->axes; a++) {
    out[a] = 0;
  }
  for (const term *t = k->terms; t < k->terms + k->n_terms; t++) {
    double own[KERNEL_AXES] = {INFINITY, INFINITY, INFINITY, INFINITY};
    for (const factor *f = t->factors; f < t->factors + t->n_factors; f++) {
      double widths[KERNEL_AXES];
      factor_widths(f, k->axes, widths);
      const double reach = factor_reach(*f, level / t->variance);
      for (int a = 0; a < k->axes; a++) {
        own[a] =
            fmin(own[a], isfinite(widths[a]) ? reach * widths[a] : INFINITY);
      }
    }
    for (int a = 0; a < k->axes; a++) {
      out[a] = fmax(out[a], own[a]);
    }
  }
}

static void widen_passband(const factor *f, int axes, const double *margin,
                           double steepness, double *out) {
  bool varies = f->map.rows >= axes;
  for (int a = 0; a < axes; a++) {
    varies = varies && column_length(&f->map, a) > 0;
  }
  double widths[KERNEL_AXES];
  factor_widths(f, axes, widths);
  for (int a = 0; varies && a < axes; a++) {
    const double length = column_length(&f->map, a) * margin[a];
    // The rest dies away more slowly along the other axes, by this rate.
    double rate = 1;
    for (int b = 0; b < axes; b++) {
      rate = b == a ? rate : fmin(rate, margin[b] / widths[b] / length);
    }
    out[a] = fmax(out[a], (1 + rate * rate) / (2 * rate));
    if (has_trait(f, OSCILLATES)) {
      // Its spectrum ends abruptly, and the filter must pass all of it.
      out[a] = fmax(out[a], 1 + length / (steepness * steepness));
    }
  }
}

void passband(const kernel *k, const double *margin, double steepness,
              double out[KERNEL_AXES]) {
  for (int a = 0; a < k->axes; a++) {
    out[a] = 1;
  }
  for (const term *t = k->terms; t < k->terms + k->n_terms; t++) {
    for (size_t j = 0; j < t->n_factors && !is_white_term(t, k->axes); j++) {
      widen_passband(t->factors + j, k->axes, margin, steepness, out);
    }
  }
}
