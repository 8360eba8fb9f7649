#include "kriging/probes.h"

#include <string.h>

#include "algebra/product.h"
#include "base/select.h"

typedef struct {
  const probe_source *from;
  const probes *out;
  bool avx2;
  double *scratch;
} weights_job;

static void weigh_probe(void *context, size_t i, int worker) {
  const weights_job *job = context;
  const dense_system *s = job->from->system;
  for (size_t j = 0; j < s->count; j++) {
    job->out->datum[i * s->count + j] = (int)j + 1;
  }
  kriging_weights(s, job->avx2,
                  job->from->drift + job->out->index[i] * s->terms,
                  job->scratch + (size_t)worker * s->count,
                  job->out->weight + i * s->count);
}

void find_heavy_data(host *h, probe_source *from) {
  const size_t n = from->near.known.count;
  double *share = host_zeros(h, (double)n);
  for (size_t k = 0; k < n * from->terms; k++) {
    share[k % n] += fabs(from->fitter[k] * from->at_data[k]);
  }
  from->n_heavy =
      largest_values(n, share, from->terms > 0 ? HEAVY_DATA : 0, from->heavy);
}

// What the first `width` weights of probe i leave of one term of its drift.
static double shortfall(const probe_source *from, const probes *p, size_t i,
                        size_t width, size_t t) {
  return from->drift[p->index[i] * from->terms + t] -
         sparse_dot(width, p->weight + i * p->width, p->datum + i * p->width,
                    from->at_data + t * from->near.known.count);
}

// Spaces out rows of `nearest` weights, and adds those of the drift's fit. They
// matter where it rests on few data, as that of a scarce variable does.
static void add_heavy_data(const probe_source *from, size_t nearest,
                           const probes *p) {
  for (size_t i = p->count; i-- > 0;) {
    int *datum = memmove(p->datum + i * p->width, p->datum + i * nearest,
                         nearest * sizeof(int));
    double *weight = memmove(p->weight + i * p->width, p->weight + i * nearest,
                             nearest * sizeof(double));
    for (size_t j = 0; j < from->n_heavy; j++) {
      datum[nearest + j] = (int)from->heavy[j] + 1;
      weight[nearest + j] = 0;
    }
    for (size_t t = 0; t < from->terms; t++) {
      const double left = shortfall(from, p, i, nearest, t);
      for (size_t j = 0; j < from->n_heavy; j++) {
        weight[nearest + j] +=
            left * from->fitter[t * from->near.known.count + from->heavy[j]];
      }
    }
  }
}

probes new_probes(host *h, const probe_source *from, size_t count,
                  const size_t *index) {
  neighbourhood near = from->near;
  const dense_system *s = from->system;
  const size_t n = near.known.count;
  const size_t nearest = min_size(n, near.most);
  const size_t width = s != NULL ? n : nearest + from->n_heavy;
  const probes p = {count,
                    width,
                    index,
                    host_alloc(h, (double)(count * width), sizeof(int)),
                    host_alloc(h, (double)(count * width), sizeof(double)),
                    host_zeros(h, (double)count)};
  near.wanted = take_points(from->places, count, index,
                            host_zeros(h, (double)count * KERNEL_AXES));
  if (s != NULL) {
    near.kernel->quick = true;
    const samples data = {near.known, near.sample};
    const samples wanted = {near.wanted, NULL};
    sample_matrix(h, near.kernel, data, wanted, p.weight);
    double *drift = host_zeros(h, (double)(count * s->terms));
    for (size_t k = 0; k < count * s->terms; k++) {
      drift[k] = from->drift[index[k / s->terms] * s->terms + k % s->terms];
    }
    exact_variance(h, near.kernel, s, data, wanted, drift, p.variance);
    weights_job job = {from, &p, h->avx2,
                       host_zeros(h, (double)n * h->threads)};
    parallel_for(whole_team(h), count, 0.3 * (double)(n * n), weigh_probe,
                 &job);
  } else {
    const neighbour_rows rows = {host_alloc(h, (double)count + 1, sizeof(int)),
                                 p.datum,
                                 p.weight,
                                 p.variance,
                                 NULL,
                                 NULL};
    const int *found = find_neighbours(h, &near, rows.start);
    if ((size_t)rows.start[count] != count * nearest) {
      h->fail("data", "The data lie too far from the places to be weighed.");
    }
    solve_neighbours(h, &near, found, rows);
    add_heavy_data(from, nearest, &p);
  }
  for (size_t i = 0; i < count; i++) {
    p.variance[i] = fmax(p.variance[i], from->least);
  }
  return p;
}

double probe_gain(host *h, const probe_source *from, const probes *p,
                  double *squares) {
  const size_t n = from->near.known.count;
  const size_t terms = from->terms;
  double *fitted = host_zeros(h, (double)terms);
  for (size_t k = 0; k < n * terms; k++) {
    fitted[k / n] += fabs(from->fitter[k]);
  }
  double largest = 0;
  for (size_t i = 0; i < p->count; i++) {
    const double *weight = p->weight + i * p->width;
    double size = 1;
    squares[i] = 1;
    for (size_t j = 0; j < p->width; j++) {
      size += fabs(weight[j]);
      squares[i] += weight[j] * weight[j];
    }
    // What the weights leave of the drift comes from all the data.
    for (size_t t = 0; t < terms; t++) {
      size += fitted[t] * fabs(shortfall(from, p, i, p->width, t));
    }
    largest = worse(largest, size);
  }
  return largest * largest;
}

// Writes the error of the covariance of every point with a signed sum of some.
static void sum_errors(host *h, const op *law, void *work, kernel *k,
                       points all, size_t count, const size_t *index,
                       double *scratch, double *worst) {
  double *loads = memset(scratch, 0, all.count * sizeof(double));
  double *drawn = loads + all.count;
  double *signs = host_zeros(h, (double)count);
  for (size_t i = 0; i < count; i++) {
    signs[i] = loads[index[i]] = i % 2 ? 1 : -1;
  }
  law->apply(work, loads, false, drawn);
  double *x = host_zeros(h, (double)count * KERNEL_AXES);
  kernel_sums(h, k, take_points(all, count, index, x), signs, 1, all, loads);
  for (size_t i = 0; i < all.count; i++) {
    worst[i] = worse(worst[i], drawn[i] - loads[i]);
  }
  h->poll(h, -1);
}

// The signed sums show the points where the law is off. Those are then probed
// one by one.
double law_error(host *h, const op *law, kernel *k, points all, size_t count,
                 const size_t *index, size_t rounds) {
  void *work = law->prepare(h, law, whole_team(h));
  double *scratch = host_alloc(h, 2 * (double)all.count, sizeof(double));
  double *seen = host_zeros(h, (double)all.count);
  size_t *some = host_alloc(h, (double)(count + rounds), sizeof(size_t));
  for (size_t first = 0; first < min_size(rounds, count); first++) {
    size_t n = 0;
    for (size_t i = first; i < count; i += rounds) {
      some[n++] = index[i];
    }
    sum_errors(h, law, work, k, all, n, some, scratch, seen);
  }
  const size_t n = largest_values(all.count, seen, rounds, some);
  memset(seen, 0, all.count * sizeof(double));
  for (size_t i = 0; i < n; i++) {
    sum_errors(h, law, work, k, all, 1, some + i, scratch, seen);
  }
  // The error is symmetric, so its other end is the place to go on from.
  largest_values(all.count, seen, 1, some);
  sum_errors(h, law, work, k, all, 1, some, scratch, seen);
  largest_values(all.count, seen, 1, some);
  return seen[some[0]];
}
