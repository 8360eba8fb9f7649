#include "kriging/whitening.h"

#include "algebra/triangle.h"

whitening whitening_of(host *h, const dense_system *s) {
  const size_t m = s->count - s->terms;
  const whitening w = {m, host_alloc(h, (double)s->count, sizeof(double *)),
                       host_alloc(h, (double)s->count, sizeof(size_t))};
  double *values = host_alloc(h, (double)m * (double)s->count, sizeof(double));
  team who = whole_team(h);
  who.reports = true;
  invert_transpose(who, h->avx2, m, s->upper,
                   host_alloc(h, factor_scratch(who, m), sizeof(double)),
                   values);
  for (size_t j = 0; j < m; j++) {
    w.column[s->rest[j] - 1] = values + j * m;
    w.first[s->rest[j] - 1] = j;
  }
  for (size_t t = 0; t < s->terms; t++) {
    double *column = values + (m + t) * m;
    for (size_t i = 0; i < m; i++) {
      column[i] = -s->ties[t * m + i];
    }
    solve_vector(h->avx2, m, s->upper, true, column);
    w.column[s->pivots[t] - 1] = column;
    w.first[s->pivots[t] - 1] = 0;
  }
  return w;
}
