#include "embed/optimal.h"

#include <math.h>

solver solver_open(host *h, const torus *t, const size_t dim[MAX_AXES],
                   double tolerance, size_t limit) {
  solver s = {.host = h,
              .lag_layout = *t,
              .layout = torus_reversed(t),
              .dim = {dim[0], dim[1], dim[2]},
              .n_lags = torus_length(t),
              .nodes = torus_nodes(t),
              .tolerance = tolerance,
              .limit = limit};
  s.n = torus_length(&s.layout);
  s.lags = host_zeros(h, (double)s.n_lags);
  s.forward = symmetric_dft_plan(h, &s.lag_layout);
  s.inverse = symmetric_dft_plan(h, &s.layout);
  s.trace = host_alloc(h, (double)limit + 2, sizeof(trace_row));
  s.copies = solver_vector(&s);
  double *copies = s.copies;
  for (size_t k = 0; k < torus_stored(&s.layout, 2); k++) {
    for (size_t j = 0; j < torus_stored(&s.layout, 1); j++) {
      for (size_t i = 0; i < torus_stored(&s.layout, 0); i++) {
        *copies++ = torus_copies(&s.layout, 0, i) *
                    torus_copies(&s.layout, 1, j) *
                    torus_copies(&s.layout, 2, k);
      }
    }
  }
  return s;
}

double *solver_vector(const solver *s) {
  return host_zeros(s->host, (double)s->n);
}

// Four sums, so that no addition waits for the one before.
double solver_dot(const solver *s, const double *a, const double *b) {
  const double *w = s->copies;
  pair low = {0, 0};
  pair high = {0, 0};
  size_t i = 0;
  for (; i + 4 <= s->n; i += 4) {
    low += *(const pair *)(w + i) * *(const pair *)(a + i) *
           *(const pair *)(b + i);
    high += *(const pair *)(w + i + 2) * *(const pair *)(a + i + 2) *
            *(const pair *)(b + i + 2);
  }
  double sum = (low[0] + low[1]) + (high[0] + high[1]);
  for (; i < s->n; i++) {
    sum += w[i] * a[i] * b[i];
  }
  return sum;
}

void solver_filter(const solver *s, const double *weight, const double *in,
                   double *out) {
  symmetric_dft_run(s->inverse, in, 1 / s->nodes, s->lags);
  for (size_t i = 0; i < s->n_lags; i++) {
    s->lags[i] *= weight[i];
  }
  symmetric_dft_run(s->forward, s->lags, 1, out);
}

double *solver_lag_product(const solver *s,
                           double (*f)(double j, double m, double n)) {
  const torus *t = &s->lag_layout;
  double *product = host_zeros(s->host, (double)s->n_lags);
  product[0] = 1;
  size_t filled = 1;
  for (int a = 0; a < t->axes; a++) {
    for (size_t j = torus_stored(t, a); j-- > 0;) {
      const double value = f((double)j, (double)t->m[a], (double)s->dim[a]);
      for (size_t i = 0; i < filled; i++) {
        product[j * filled + i] = value * product[i];
      }
    }
    filled *= torus_stored(t, a);
  }
  return product;
}

// The transform of a Gaussian two eigenvalues wide.
static double blur(double j, double m, double n) {
  (void)n;
  const double x = 2 * 4 * acos(0.0) * fmin(j, m - j) / m;
  return exp(-x * x / 2);
}

double *solver_envelope(const solver *s, const double *spectrum) {
  double *envelope = solver_vector(s);
  for (size_t i = 0; i < s->n; i++) {
    envelope[i] = log(fabs(spectrum[i]) + 1e-16 * sqrt(s->nodes));
  }
  solver_filter(s, solver_lag_product(s, blur), envelope, envelope);
  for (size_t i = 0; i < s->n; i++) {
    envelope[i] = exp(envelope[i]);
  }
  return envelope;
}

void solver_record(solver *s, trace_row row) {
  if (s->trace_length < s->limit + 2) {
    s->trace[s->trace_length++] = row;
  }
  s->host->poll(s->host, row.iteration / (double)s->limit);
}
