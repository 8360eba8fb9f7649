#include "kernel/profile.h"

#include <math.h>

#include "algebra/quadrature.h"
#include "base/maths.h"

kernel *kernel_along(host *h, const kernel *k, const double *direction) {
  kernel *line = host_alloc(h, 1, sizeof *line);
  *line = (kernel){.axes = 1, .n_terms = k->n_terms};
  line->terms = host_alloc(h, (double)k->n_terms, sizeof(term));
  for (size_t i = 0; i < k->n_terms; i++) {
    term *own = line->terms + i;
    *own = k->terms[i];
    own->factors = host_alloc(h, (double)own->n_factors, sizeof(factor));
    for (size_t j = 0; j < own->n_factors; j++) {
      const linear_map *map = &k->terms[i].factors[j].map;
      own->factors[j] = k->terms[i].factors[j];
      own->factors[j].map = (linear_map){.rows = map->rows};
      for (int row = 0; row < map->rows; row++) {
        for (int a = 0; a < k->axes; a++) {
          own->factors[j].map.entry[row][0] +=
              map->entry[row][a] * direction[a];
        }
      }
    }
  }
  return line;
}

double factor_rate(const factor *f) {
  double rate = 0;
  for (int row = 0; row < f->map.rows; row++) {
    rate = hypot(rate, f->map.entry[row][0]);
  }
  return rate;
}

void line_values(const kernel *line, size_t n, const double *t, double *out) {
  for (size_t i = 0; i < n; i += LAG_CHUNK) {
    const lags at = {min_size(LAG_CHUNK, n - i), {t + i, t + i, t + i}};
    kernel_values(line, at, out + i);
  }
}

// Of a user's function, by differences of the fourth order.
static void differences(const kernel *one, double rate, size_t n,
                        const double *t, const double *values, slopes *out) {
  static const double AT[] = {-2, -1, 1, 2};
  static const slopes WEIGHT[] = {{1, -1}, {-8, 16}, {8, 16}, {-1, -1}};
  double step[LAG_CHUNK];
  for (size_t i = 0; i < n; i++) {
    step[i] = 2e-3 * fmin(t[i], 10 / rate);
    out[i] = (slopes){0, -30 * values[i]};
  }
  for (size_t j = 0; j < 4; j++) {
    double near[LAG_CHUNK];
    double found[LAG_CHUNK];
    for (size_t i = 0; i < n; i++) {
      near[i] = t[i] + AT[j] * step[i];
    }
    line_values(one, n, near, found);
    for (size_t i = 0; i < n; i++) {
      out[i].first += WEIGHT[j].first * found[i];
      out[i].second += WEIGHT[j].second * found[i];
    }
  }
  for (size_t i = 0; i < n; i++) {
    out[i].first /= 12 * step[i];
    out[i].second /= 12 * step[i] * step[i];
  }
}

static void factor_slopes(factor *f, size_t n, const double *t, double *values,
                          slopes *out) {
  term alone = {.variance = 1, .factors = f, .n_factors = 1};
  const kernel one = {.axes = 1, .terms = &alone, .n_terms = 1};
  const double rate = factor_rate(f);
  line_values(&one, n, t, values);
  if (rate > 0 && (f->family == NULL || f->stretched)) {
    differences(&one, rate, n, t, values, out);
    return;
  }
  for (size_t i = 0; i < n; i++) {
    const slopes s = rate > 0
                         ? f->family->slopes(&f->shape, rate * t[i], values[i])
                         : (slopes){0, 0};
    out[i] = (slopes){rate * s.first, rate * rate * s.second};
  }
}

void line_slopes(const kernel *line, size_t n, const double *t, double *values,
                 slopes *out) {
  for (size_t i = 0; i < n; i++) {
    values[i] = 0;
    out[i] = (slopes){0, 0};
  }
  for (const term *s = line->terms; s < line->terms + line->n_terms; s++) {
    double f[LAG_CHUNK];
    double g[LAG_CHUNK];
    slopes df[LAG_CHUNK];
    slopes dg[LAG_CHUNK];
    factor_slopes(s->factors, n, t, f, df);
    for (size_t j = 1; j < s->n_factors; j++) {
      factor_slopes(s->factors + j, n, t, g, dg);
      for (size_t i = 0; i < n; i++) {
        df[i] = (slopes){df[i].first * g[i] + f[i] * dg[i].first,
                         df[i].second * g[i] + 2 * df[i].first * dg[i].first +
                             f[i] * dg[i].second};
        f[i] *= g[i];
      }
    }
    for (size_t i = 0; i < n; i++) {
      values[i] += s->variance * f[i];
      out[i].first += s->variance * df[i].first;
      out[i].second += s->variance * df[i].second;
    }
  }
}

enum { FEWEST_NODES = 64, RULES = 5, CHEBYSHEV = 20 };

typedef struct {
  host *host;
  const kernel *line;
  double origin, step;
  piece_cache cache;
} plane_job;

// C(0) + t times the integral of C'(t sin(x)) over a quarter turn, with the
// nodes crowded towards 0, where a rough model's slope is singular.
static void plane_integrals(plane_job *job, size_t n, const double *t,
                            double *out) {
  double longest = 0;
  for (size_t i = 0; i < n; i++) {
    longest = fmax(longest, t[i]);
  }
  const int r = (int)fmin(RULES - 1, ceil(log2(1 + longest / FEWEST_NODES)));
  const size_t nodes = (size_t)FEWEST_NODES << r;
  // The rules are made when first needed, and only on the main thread.
  static double places[RULES][LAG_CHUNK];
  static double weights[RULES][LAG_CHUNK];
  static bool made[RULES];
  double *at = places[r];
  double *weight = weights[r];
  if (!made[r]) {
    gauss_jacobi(job->host, nodes, 0, 0, at, weight);
    for (size_t j = 0; j < nodes; j++) {
      weight[j] *= 1.5 * PI * at[j] * at[j];
      at[j] = sin(PI * at[j] * at[j] * at[j] / 2);
    }
    made[r] = true;
  }
  job->host->poll(job->host, -1);
  const size_t batch = (size_t)(LAG_CHUNK / FEWEST_NODES) >> r;
  for (size_t first = 0; first < n; first += batch) {
    const size_t count = min_size(batch, n - first);
    double near[LAG_CHUNK];
    double values[LAG_CHUNK];
    slopes found[LAG_CHUNK];
    for (size_t k = 0; k < count * nodes; k++) {
      const double own = t[first + k / nodes];
      near[k] = (own > 0 ? own : 1) * at[k % nodes];
    }
    line_slopes(job->line, count * nodes, near, values, found);
    for (size_t i = 0; i < count; i++) {
      double sum = 0;
      for (size_t j = 0; j < nodes; j++) {
        sum += weight[j] * found[i * nodes + j].first;
      }
      out[first + i] = job->origin + t[first + i] * sum;
    }
  }
}

// A piece is the ends of an interval, and then a Chebyshev series on it.
enum { PIECE = 2 + CHEBYSHEV };

static const double *piece_between(plane_job *job, double from, double to,
                                   double fresh[PIECE]) {
  double *known = job->cache.numbers;
  const double *end = known + job->cache.room / PIECE * PIECE;
  for (; known < end && known[0] > 0; known += PIECE) {
    if (known[0] == from && known[1] == to) {
      return known;
    }
  }
  double at[CHEBYSHEV];
  double values[CHEBYSHEV];
  for (int j = 0; j < CHEBYSHEV; j++) {
    at[j] = from + (to - from) * (1 + cos(PI * (j + 0.5) / CHEBYSHEV)) / 2;
  }
  plane_integrals(job, CHEBYSHEV, at, values);
  double *piece = known < end ? known : fresh;
  piece[0] = from;
  piece[1] = to;
  for (int k = 0; k < CHEBYSHEV; k++) {
    double sum = 0;
    for (int j = 0; j < CHEBYSHEV; j++) {
      sum += values[j] * cos(PI * k * (j + 0.5) / CHEBYSHEV);
    }
    piece[2 + k] = sum * (k > 0 ? 2.0 : 1.0) / CHEBYSHEV;
  }
  return piece;
}

// Fills in the lags of [from, to) from a Chebyshev series, on halves of that
// interval wherever one series is not enough.
static void interpolate(plane_job *job, double from, double to, size_t n,
                        const double *t, double *out) {
  size_t first = 0;
  while (first < n && !(t[first] >= from && t[first] < to)) {
    first++;
  }
  if (first == n) {
    return;
  }
  double fresh[PIECE];
  const double *series = piece_between(job, from, to, fresh) + 2;
  double tail = 0;
  for (int k = CHEBYSHEV - 3; k < CHEBYSHEV; k++) {
    tail = fmax(tail, fabs(series[k]));
  }
  if (to - from > 4 * job->step && tail > 1e-11 * job->origin) {
    interpolate(job, from, (from + to) / 2, n, t, out);
    interpolate(job, (from + to) / 2, to, n, t, out);
    return;
  }
  for (size_t i = first; i < n; i++) {
    if (t[i] >= from && t[i] < to) {
      const double angle = acos(2 * (t[i] - from) / (to - from) - 1);
      out[i] = 0;
      for (int k = 0; k < CHEBYSHEV; k++) {
        out[i] += series[k] * cos(k * angle);
      }
    }
  }
}

void band_covariance(host *h, kernel *line, bool planar, double step,
                     piece_cache cache, size_t n, const double *t,
                     double *out) {
  kernel_prepare(h, line, (double)n);
  plane_job job = {h, line, kernel_origin(line), step, cache};
  if (planar && step > 0) {
    double longest = 0;
    for (size_t i = 0; i < n; i++) {
      out[i] = job.origin;
      longest = fmax(longest, t[i]);
    }
    for (int k = -1; ldexp(step, k) <= longest; k++) {
      interpolate(&job, ldexp(step, k), ldexp(step, k + 1), n, t, out);
    }
  } else if (planar) {
    plane_integrals(&job, n, t, out);
  } else {
    for (size_t i = 0; i < n; i++) {
      const double away = t[i] > 0 ? t[i] : 1;
      slopes found;
      line_slopes(line, 1, &away, out + i, &found);
      out[i] = t[i] > 0 ? out[i] + t[i] * found.first : job.origin;
    }
  }
}
