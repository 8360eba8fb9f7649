#include "method/pairs.h"

#include <math.h>
#include <stdlib.h>

#include "base/select.h"
#include "points/boxes.h"

// Pairs times bands that are looked up to cover every pair: a quarter second.
static const double MOST_LOOKUPS = 2.5e8;

// The largest error of all pairs is a rare coincidence of several bands, and in
// trials was up to 1.8 times that of the probes.
static const double PROBE_MARGIN = 1.5;

// The probes: places whose every pair is taken; close pairs in each octave of
// distance, the last of which holds all that are shorter still; and the pairs
// that lie across each of some bands, from so many places.
enum { SPREAD = 60, OCTAVES = 24, PER_OCTAVE = 150 };
enum { BANDS = 7, PER_BAND = 200, BAND_PLACES = 2000, PAIR_BLOCK = 256 };

// Places count from 0 here.
typedef struct {
  size_t count;
  int (*ends)[2];
} pair_list;

static void add_pair(pair_list *pairs, int a, int b) {
  pairs->ends[pairs->count][0] = a;
  pairs->ends[pairs->count++][1] = b;
}

// Neighbours along Morton's curve are close pairs at whatever scale there are
// any.
static void add_close_pairs(host *h, const banded_field *f, points all,
                            pair_list *pairs) {
  const size_t count = f->count;
  double *x = host_zeros(h, (double)count * all.axes);
  double radius = 1e-300;
  for (size_t i = 0; i < (size_t)all.axes * count; i++) {
    x[i] = all.x[i / count * all.count + (size_t)f->among[i % count] - 1];
    radius = fmax(radius, fabs(x[i]));
  }
  const box_tree tree = box_tree_of(h, (points){count, all.axes, x});
  unsigned char *octave = host_alloc(h, (double)count, 1);
  size_t total[OCTAVES] = {0};
  for (size_t i = 1; i < count; i++) {
    double square = 0;
    for (int a = 0; a < all.axes; a++) {
      const double *along = point_axis(tree.sorted, a);
      const double lag = (along[i] - along[i - 1]) / radius;
      square += lag * lag;
    }
    const int below = -ilogb(square / 16 + 1e-100) / 2;
    octave[i] = (unsigned char)min_size((size_t)below, OCTAVES - 1);
    total[octave[i]]++;
  }
  size_t seen[OCTAVES] = {0};
  for (size_t i = 1; i < count; i++) {
    // Evenly through the octave's pairs, or all of them.
    seen[octave[i]] += PER_OCTAVE;
    if (seen[octave[i]] >= total[octave[i]]) {
      seen[octave[i]] -= total[octave[i]];
      add_pair(pairs, f->among[tree.order[i - 1]] - 1,
               f->among[tree.order[i]] - 1);
    }
  }
}

typedef struct {
  double key, second, along;
  int index;
} sort_entry;

static int by_keys(const void *left, const void *right) {
  const sort_entry *a = left;
  const sort_entry *b = right;
  if (a->key != b->key) {
    return a->key < b->key ? -1 : 1;
  }
  if (a->second != b->second) {
    return a->second < b->second ? -1 : 1;
  }
  return a->index - b->index;
}

static double along_line(const bands *b, size_t line, int place) {
  const double *e = b->directions + 4 * line;
  const double *p = b->points + place;
  return e[0] * p[0] + e[1] * p[b->places] + e[2] * p[2 * b->places] + e[3];
}

// Places on one node of a line, sorted along another: half of the pairs are the
// closest on both, and half come from all over.
static void add_banded_pairs(host *h, const banded_field *f, const bands *b,
                             pair_list *pairs) {
  size_t some[BAND_PLACES];
  size_t lines[BANDS];
  size_t others[PER_BAND / 2];
  const size_t count = spread_over(h, f->count, BAND_PLACES, some);
  const size_t n_lines = spread_over(h, b->count, BANDS, lines);
  const size_t n_others = spread_over(h, count - 1, PER_BAND / 2, others);
  sort_entry *at = host_alloc(h, 2 * BAND_PLACES, sizeof *at);
  sort_entry *gaps = at + BAND_PLACES;
  for (size_t j = 0; j < n_lines; j++) {
    for (size_t i = 0; i < count; i++) {
      const int place = f->among[some[i]] - 1;
      const double along = along_line(b, lines[j], place);
      at[i] = (sort_entry){floor(along),
                           along_line(b, lines[(j + 1) % n_lines], place),
                           along, place};
    }
    qsort(at, count, sizeof *at, by_keys);
    for (size_t i = 0; i + 1 < count; i++) {
      gaps[i] = (sort_entry){fabs(at[i + 1].along - at[i].along) +
                                 fabs(at[i + 1].second - at[i].second),
                             0, 0, (int)i};
    }
    qsort(gaps, count - 1, sizeof *gaps, by_keys);
    for (size_t k = 0; k < 2 * n_others; k++) {
      const size_t i = k % 2 ? others[k / 2] : (size_t)gaps[k / 2].index;
      add_pair(pairs, at[i].index, at[i + 1].index);
    }
  }
}

static pair_list chosen_pairs(host *h, const banded_field *f, bool all) {
  size_t *some = host_alloc(h, (double)f->count + 1, sizeof(size_t));
  for (size_t i = 0; i < f->count; i++) {
    some[i] = i;
  }
  const size_t n = all ? f->count : spread_over(h, f->count, SPREAD, some);
  const size_t most =
      n * (n + 1) / 2 +
      (f->n_sets + 1) * (OCTAVES * PER_OCTAVE + BANDS * PER_BAND);
  pair_list pairs = {0, host_alloc(h, (double)most, 2 * sizeof(int))};
  for (size_t j = 0; j < n; j++) {
    for (size_t i = 0; i <= j; i++) {
      add_pair(&pairs, f->among[some[j]] - 1, f->among[some[i]] - 1);
    }
  }
  if (!all && f->n_sets == 0) {
    add_close_pairs(h, f, f->places, &pairs); // a nugget at repeated places
  }
  for (size_t s = 0; !all && s < f->n_sets; s++) {
    const bands *b = &f->sets[s].bands;
    add_close_pairs(h, f, (points){b->places, MAX_AXES, b->points}, &pairs);
    add_banded_pairs(h, f, b, &pairs);
  }
  return pairs;
}

// Each place that is in a pair has a slot, with its node on every line.
typedef struct {
  const band_set *set;
  pair_list pairs;
  int *slot, *place, *nodes;
  double *drawn;
} pairs_job;

static void project_place(void *context, size_t slot, int worker) {
  (void)worker;
  const pairs_job *job = context;
  const bands *b = &job->set->bands;
  const double *p = b->points + job->place[slot];
  for (size_t j = 0; j < b->count; j++) {
    job->nodes[slot * b->count + j] =
        band_node(b->directions + 4 * j, p[0], p[b->places], p[2 * b->places],
                  (double)b->line_nodes - 1);
  }
}

static void sum_pairs(void *context, size_t block, int worker) {
  (void)worker;
  const pairs_job *job = context;
  const size_t lines = job->set->bands.count;
  const size_t end = min_size((block + 1) * PAIR_BLOCK, job->pairs.count);
  for (size_t i = block * PAIR_BLOCK; i < end; i++) {
    const int *ends = job->pairs.ends[i];
    const int *a = job->nodes + (size_t)job->slot[ends[0]] * lines;
    const int *b = job->nodes + (size_t)job->slot[ends[1]] * lines;
    double sum = 0;
    for (size_t j = 0; j < lines; j++) {
      sum += job->set->line[abs(a[j] - b[j])];
    }
    job->drawn[i] += sum;
  }
}

static const double *drawn_covariance(host *h, const banded_field *f,
                                      pair_list pairs) {
  const double places = (double)f->places.count;
  pairs_job job = {.pairs = pairs,
                   .slot = host_alloc(h, places, sizeof(int)),
                   .place = host_alloc(h, places, sizeof(int)),
                   .drawn = host_zeros(h, (double)pairs.count)};
  for (size_t i = 0; i < f->places.count; i++) {
    job.slot[i] = -1;
  }
  size_t slots = 0;
  for (size_t k = 0; k < 2 * pairs.count; k++) {
    const int *ends = pairs.ends[k / 2];
    job.drawn[k / 2] = ends[0] == ends[1] ? f->nugget : 0;
    if (job.slot[ends[k % 2]] < 0) {
      job.place[slots] = ends[k % 2];
      job.slot[ends[k % 2]] = (int)slots++;
    }
  }
  for (job.set = f->sets; job.set < f->sets + f->n_sets; job.set++) {
    const double lines = (double)job.set->bands.count;
    job.nodes = host_alloc(h, (double)slots * lines, sizeof(int));
    parallel_for(whole_team(h), slots, lines, project_place, &job);
    parallel_for(whole_team(h), blocks_of(pairs.count, PAIR_BLOCK),
                 PAIR_BLOCK * lines, sum_pairs, &job);
  }
  return job.drawn;
}

double bands_error(host *h, const banded_field *f, size_t *probed) {
  double lines = 0;
  for (size_t s = 0; s < f->n_sets; s++) {
    lines += (double)f->sets[s].bands.count;
  }
  const bool all =
      f->count <= 2 * SPREAD ||
      pow((double)f->count, 2) / 2 * fmax(lines, 200) <= MOST_LOOKUPS;
  const pair_list pairs = chosen_pairs(h, f, all);
  const double *drawn = drawn_covariance(h, f, pairs);
  kernel_prepare(h, f->kernel, (double)pairs.count);
  double error = 0;
  for (size_t first = 0; first < pairs.count; first += LAG_CHUNK) {
    const size_t n = min_size(LAG_CHUNK, pairs.count - first);
    double lag[MAX_AXES][LAG_CHUNK] = {{0}};
    double wanted[LAG_CHUNK];
    for (int a = 0; a < f->places.axes; a++) {
      const double *x = point_axis(f->places, a);
      for (size_t i = 0; i < n; i++) {
        lag[a][i] = x[pairs.ends[first + i][0]] - x[pairs.ends[first + i][1]];
      }
    }
    kernel_values(f->kernel, (lags){n, {lag[0], lag[1], lag[2]}}, wanted);
    for (size_t i = 0; i < n; i++) {
      error = worse(error, drawn[first + i] - wanted[i]);
    }
  }
  *probed = all ? 0 : pairs.count;
  return all ? error : PROBE_MARGIN * error;
}
