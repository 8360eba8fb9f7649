#include "kernel/covariance.h"

#include <math.h>
#include <string.h>

#include "algebra/product.h"

team kernel_prepare(host *h, kernel *k, double count) {
  team who = whole_team(h);
  k->cost = 0;
  for (size_t i = 0; i < k->n_terms; i++) {
    for (size_t j = 0; j < k->terms[i].n_factors; j++) {
      factor *f = k->terms[i].factors + j;
      f->shape.quick = k->quick;
      f->shape.avx2 = h->avx2;
      bool serial = f->family == NULL;
      if (!serial && f->family->direct != NULL &&
          f->shape.table.coefficients == NULL) {
        const double end = f->family->table_end(&f->shape);
        // A table is likely to be found ready, but is not the same to the bit.
        serial = count < table_cost(end) / (k->quick ? 16 : 1);
        if (!serial) {
          f->shape.table = table_of(h, end, f->family->direct, &f->shape,
                                    f->shape.parameter[0]);
        }
      }
      k->cost += serial ? 200 : 20;
      who.threads = serial ? 1 : who.threads;
    }
  }
  return who;
}

static void stretched_lengths(const factor *f, lags at, double *restrict out) {
  linear_map space = f->map;
  space.rows--;
  memset(space.entry[space.rows], 0, sizeof space.entry[0]);
  map_lengths(&space, at, f->shape.avx2, out);
  double u[LAG_CHUNK];
  map_row(&f->map, space.rows, at, u);
  double gain = 1;
  for (size_t i = 0; i < at.n; i++) {
    if (i == 0 || u[i] != u[i - 1]) {
      gain = pow(1 + pow(fabs(u[i]), f->alpha), -f->beta / 2);
    }
    out[i] *= gain;
  }
}

static void factor_values(const factor *f, lags at, double *out) {
  if (f->family != NULL) {
    if (f->stretched) {
      stretched_lengths(f, at, out);
    } else {
      map_lengths(&f->map, at, f->shape.avx2, out);
    }
    f->family->values(&f->shape, at.n, out);
    return;
  }
  double in[KERNEL_AXES * LAG_CHUNK];
  if (f->of_lag) {
    for (int row = 0; row < f->map.rows; row++) {
      map_row(&f->map, row, at, in + (size_t)row * at.n);
    }
  } else {
    map_lengths(&f->map, at, false, in);
  }
  f->call(f->call_data, at.n, f->of_lag ? f->map.rows : 1, in, out);
}

static void term_values(const term *summand, lags at, double *restrict out) {
  double values[LAG_CHUNK];
  factor_values(summand->factors, at, out);
  for (size_t f = 1; f < summand->n_factors; f++) {
    factor_values(summand->factors + f, at, values);
    for (size_t i = 0; i < at.n; i++) {
      out[i] *= values[i];
    }
  }
}

// Adds a term of several variables, evaluated only where its sill is not 0.
static void add_with_sills(const kernel *k, const term *summand, lags at,
                           double *restrict out) {
  const double pairs = (double)k->variables * (double)k->variables;
  const double *pair = at.axis[k->axes - 1];
  lag_row row;
  lags kept = {0, {row.axis[0], row.axis[0], row.axis[0]}};
  size_t index[LAG_CHUNK];
  for (size_t i = 0; i < at.n; i++) {
    if (pair[i] >= 0 && pair[i] < pairs &&
        summand->sill[(ptrdiff_t)pair[i]] != 0) {
      index[kept.n++] = i;
    }
  }
  if (kept.n == 0) {
    return;
  }
  int a = 0;
  do {
    kept.axis[a] = row.axis[a];
    for (size_t j = 0; j < kept.n; j++) {
      row.axis[a][j] = at.axis[a][index[j]];
    }
  } while (++a < k->axes);
  double values[LAG_CHUNK];
  term_values(summand, kept, values);
  for (size_t j = 0; j < kept.n; j++) {
    const size_t i = index[j];
    out[i] += summand->variance * summand->sill[(ptrdiff_t)pair[i]] * values[j];
  }
}

// Whether a factor is a nugget that is sure to be 0 at all of some lags. That
// is nearly always so, and takes no square roots to see.
static bool is_idle_nugget(const factor *f, lags at) {
  return f->family != NULL && (f->family->traits & WHITE) != 0 &&
         !f->stretched && !may_vanish(&f->map, at, f->shape.avx2);
}

void kernel_values(const kernel *k, lags at, double *restrict out) {
  double values[LAG_CHUNK];
  memset(out, 0, at.n * sizeof(double));
  for (const term *t = k->terms; t < k->terms + k->n_terms; t++) {
    if (k->variables > 0) {
      add_with_sills(k, t, at, out);
    } else if (t->n_factors > 1 || !is_idle_nugget(t->factors, at)) {
      term_values(t, at, values);
      add_scaled(t->factors->shape.avx2, at.n, t->variance, values, out);
    }
  }
}

bool is_intrinsic_kernel(const kernel *k) {
  bool found = false;
  for (const term *t = k->terms; t < k->terms + k->n_terms; t++) {
    found =
        found || (t->variance != 0 && is_intrinsic_family(t->factors->family));
  }
  return found;
}

double kernel_origin(const kernel *k) {
  const double zero = 0;
  double value = 0;
  kernel_values(k, (lags){1, {&zero, &zero, &zero, &zero}}, &value);
  return value;
}
