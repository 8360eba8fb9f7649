#include "nearby.h"

#include <math.h>
#include <string.h>

#include "product.h"
#include "triangle.h"

// Beyond so many places, a tile's factor is a small part of its work.
enum { LARGEST_TILE = 1024 };

// Variances below this share of the unit are rounding.
static const double ROUNDING = 1e-15;

// The data of one variable, and its `share` of a tile's data and boxes. Each
// box has a `middle`, the `noise` of its average, and the `drift` of that.
typedef struct {
  box_tree tree;
  const int *datum; // of each sorted point
  size_t share;
  double *middle, *noise, *drift;
} variable;

// The datum of a box that is nearest to the middle of its sides.
static int central_datum(const variable *v, const box *x) {
  double nearest = INFINITY;
  int best = x->first;
  for (int i = x->first; i < x->first + x->count; i++) {
    double distance = 0;
    for (int a = 0; a < v->tree.sorted.axes; a++) {
      const double lag =
          point_axis(v->tree.sorted, a)[i] - (x->low[a] + x->high[a]) / 2;
      distance += lag * lag;
    }
    best = distance < nearest ? i : best;
    nearest = fmin(nearest, distance);
  }
  return v->datum[best];
}

// The mean of some values over a box, each weighted by its precision. It starts
// from one of them, so that a value that all share stays just as it is.
static double box_mean(const nearby *n, const variable *v, size_t b,
                       const double *values) {
  const int *members = v->datum + v->tree.boxes[b].first;
  double shift = 0;
  for (int i = 0; i < v->tree.boxes[b].count; i++) {
    shift += (values[members[i]] - values[members[0]]) / n->noise[members[i]];
  }
  return values[members[0]] + shift * v->noise[b];
}

// With no noise to average out, a box is just one of its data: any other point
// would claim to know too much.
static void sum_up_box(const nearby *n, variable *v, size_t b) {
  const box *x = v->tree.boxes + b;
  double precision = 0;
  for (int i = x->first; i < x->first + x->count; i++) {
    precision += 1 / n->noise[v->datum[i]];
  }
  const bool exact = precision * ROUNDING * n->unit > 1;
  const int central = exact ? central_datum(v, x) : 0;
  v->noise[b] = exact ? n->noise[central] : 1 / precision;
  for (int a = 0; a < n->data.axes; a++) {
    const double *axis = point_axis(n->data, a);
    v->middle[b * KERNEL_AXES + (size_t)a] =
        exact ? axis[central] : box_mean(n, v, b, axis);
  }
  for (size_t t = 0; t < n->terms; t++) {
    const double *drift = n->drift + t * n->data.count;
    v->drift[b * n->terms + t] =
        exact ? drift[central] : box_mean(n, v, b, drift);
  }
}

// False if the variable has no data.
static bool gather_variable(host *h, const nearby *n, points shaped,
                            size_t number, variable *v) {
  const double *numbers = point_axis(n->data, n->data.axes - 1);
  int *own = host_alloc(h, (double)n->data.count, sizeof(int));
  size_t count = 0;
  for (size_t i = 0; i < n->data.count; i++) {
    if (n->kernel->variables == 0 || numbers[i] == (double)number) {
      own[count++] = (int)i;
    }
  }
  if (count == 0) {
    return false;
  }
  double *x = host_alloc(h, (double)count * shaped.axes, sizeof(double));
  for (int a = 0; a < shaped.axes; a++) {
    for (size_t i = 0; i < count; i++) {
      x[(size_t)a * count + i] = point_axis(shaped, a)[own[i]];
    }
  }
  v->tree = box_tree_of(h, (points){count, shaped.axes, x});
  int *datum = host_alloc(h, (double)count, sizeof(int));
  for (size_t i = 0; i < count; i++) {
    datum[i] = own[v->tree.order[i]];
  }
  const double boxes = (double)v->tree.count;
  v->datum = datum;
  v->middle = host_alloc(h, boxes * KERNEL_AXES, sizeof(double));
  v->noise = host_alloc(h, boxes, sizeof(double));
  v->drift = host_zeros(h, boxes * (double)n->terms);
  for (size_t b = 0; b < v->tree.count; b++) {
    sum_up_box(n, v, b);
  }
  return true;
}

static box point_box(points p, int i) {
  box one = {.first = i, .count = 1};
  point_at(p, (size_t)i, one.low);
  point_at(p, (size_t)i, one.high);
  return one;
}

static double diameter(const box *x) {
  return hypot(hypot(x->high[0] - x->low[0], x->high[1] - x->low[1]),
               x->high[2] - x->low[2]);
}

static double gap(const box *x, const box *y) {
  double total = 0;
  for (int a = 0; a < MAX_AXES; a++) {
    const double apart =
        fmax(0, fmax(x->low[a] - y->high[a], y->low[a] - x->high[a]));
    total += apart * apart;
  }
  return sqrt(total);
}

// About how many points of box b are within reach of a tile, or over `enough`.
static size_t crowd(const box_tree *t, int b, const box *tile, double reach,
                    size_t enough) {
  const box *x = t->boxes + b;
  if (gap(x, tile) > reach) {
    return 0;
  }
  if (x->second == 0) {
    size_t count = 0;
    for (int i = x->first; i < x->first + x->count; i++) {
      const box one = point_box(t->sorted, i);
      count += gap(&one, tile) <= reach;
    }
    return count;
  }
  const size_t first = crowd(t, b + 1, tile, reach, enough);
  return first > enough
             ? first
             : first + crowd(t, x->second, tile, reach, enough - first);
}

// A box of a variable's tree or, if that is negative, one sorted point.
typedef struct {
  const variable *variable;
  int box, point;
  double key; // the largest is split first
} item;

typedef struct {
  const nearby *n;
  bool avx2;
  variable *variables;
  size_t n_variables;
  size_t room; // the most items of a tile
  box_tree places;
  box *tiles;
  size_t n_tiles;
  item *items;
  double *scratch;
  size_t scratch_length;
  double *variance, *reproduced;
} nearby_job;

// A tile is split until the data around it all fit among its nearest.
static void list_tiles(nearby_job *job, int b) {
  const box *x = job->places.boxes + b;
  bool fits = x->count <= LARGEST_TILE;
  for (size_t k = 0; fits && k < job->n_variables; k++) {
    const box_tree *t = &job->variables[k].tree;
    const size_t share = job->variables[k].share;
    fits = t->sorted.count <= share ||
           crowd(t, 0, x, diameter(x) / 4, share / 2) <= share / 2;
  }
  if (fits || diameter(x) == 0) {
    job->tiles[job->n_tiles++] = *x;
  } else if (x->second != 0) {
    list_tiles(job, b + 1);
    list_tiles(job, x->second);
  } else {
    for (int i = x->first; i < x->first + x->count; i++) {
      job->tiles[job->n_tiles++] = point_box(job->places.sorted, i);
    }
  }
}

// Nearness, or else how large a box looks from the tile.
static item keyed_item(item it, const box *tile, bool nearness) {
  const box_tree *t = &it.variable->tree;
  const box x = it.box < 0 ? point_box(t->sorted, it.point) : t->boxes[it.box];
  const double distance = gap(&x, tile);
  it.key = nearness     ? -distance
           : it.box < 0 ? -INFINITY
                        : (diameter(&x) + 1e-300) / (distance + 1e-300);
  return it;
}

static size_t largest_key(const item *items, size_t first, size_t count) {
  size_t best = first;
  for (size_t i = first + 1; i < count; i++) {
    best = items[i].key > items[best].key ? i : best;
  }
  return best;
}

// Replaces a box by its halves or its points. Returns the new count.
static size_t split_item(item *items, size_t i, size_t count, const box *tile,
                         bool nearness) {
  const item whole = items[i];
  const box *x = whole.variable->tree.boxes + whole.box;
  items[i] = items[--count];
  for (int k = 0; k < (x->second == 0 ? x->count : 2); k++) {
    const int half = k == 0 ? whole.box + 1 : x->second;
    const item part = {whole.variable, x->second == 0 ? -1 : half, x->first + k,
                       0};
    items[count++] = keyed_item(part, tile, nearness);
  }
  return count;
}

// Half of a variable's share is its nearest data. The rest goes to the boxes
// that look largest.
static size_t choose_items(const variable *v, const box *tile, item *items) {
  const size_t share = v->share;
  items[0] = (item){v, 0, 0, 0};
  size_t count = 1;
  size_t nearest = 0;
  while (nearest < min_size(count, share / 2) && count < 2 * share) {
    const size_t i = largest_key(items, nearest, count);
    if (items[i].box >= 0) {
      count = split_item(items, i, count, tile, true);
    } else {
      const item found = items[i];
      items[i] = items[nearest];
      items[nearest++] = found;
    }
  }
  for (size_t i = 0; i < count; i++) {
    items[i] = keyed_item(items[i], tile, false);
  }
  for (;;) {
    const size_t i = largest_key(items, 0, count);
    if (count >= share || items[i].box < 0) {
      return count;
    }
    count = split_item(items, i, count, tile, false);
  }
}

// What a tile is kriged from: `single` data, and then the middles of `boxes`.
typedef struct {
  points single, boxes;
  size_t count;
  double *noise, *drift; // the second is items by terms
} sources;

static sources gather_sources(const nearby_job *job, const box *tile,
                              item *items, double *x) {
  const nearby *n = job->n;
  size_t count = 0;
  for (size_t k = 0; k < job->n_variables; k++) {
    count += choose_items(job->variables + k, tile, items + count);
  }
  size_t singles = 0;
  for (size_t i = 0; i < count; i++) {
    singles += items[i].box < 0;
  }
  const int axes = n->data.axes;
  double *far = x + singles * (size_t)axes;
  sources s = {{singles, axes, x},
               {count - singles, axes, far},
               count,
               x + count * KERNEL_AXES,
               x + count * (KERNEL_AXES + 1)};
  size_t next[2] = {0, 0};
  for (const item *it = items; it < items + count; it++) {
    const variable *v = it->variable;
    const bool boxed = it->box >= 0;
    const size_t datum = boxed ? 0 : (size_t)v->datum[it->point];
    const size_t own = next[boxed]++;
    const size_t row = own + (boxed ? singles : 0);
    for (int a = 0; a < axes; a++) {
      (boxed ? far : x)[(size_t)a * (boxed ? count - singles : singles) + own] =
          boxed ? v->middle[it->box * KERNEL_AXES + a]
                : point_axis(n->data, a)[datum];
    }
    s.noise[row] = boxed ? v->noise[it->box] : n->error[datum];
    for (size_t t = 0; t < n->terms; t++) {
      s.drift[t * count + row] = boxed
                                     ? v->drift[(size_t)it->box * n->terms + t]
                                     : n->drift[t * n->data.count + datum];
    }
  }
  return s;
}

static points one_point(points p, size_t i, double at[KERNEL_AXES]) {
  for (int a = 0; a < p.axes; a++) {
    at[a] = point_axis(p, a)[i];
  }
  return (points){1, p.axes, at};
}

// The covariance of the sources with a point, which has a nugget if it is
// `k`'s.
static void fill_column(const nearby_job *job, const sources *s,
                        const kernel *k, points at, double *out) {
  kernel_block(k, s->single, at, job->avx2, out);
  kernel_block(job->n->smooth, s->boxes, at, job->avx2, out + s->single.count);
}

// An unbiased predictor is the first source, plus multiples of the others'
// differences from it. This makes a covariance with the sources into one with
// those differences, given that of the `first`.
static void take_differences(size_t count, const double *first, double *x) {
  const double own = x[0] - first[0];
  for (size_t i = 0; i < count; i++) {
    x[i] -= first[i] + own;
  }
}

typedef struct {
  double *upper, *first, *column, *y, *drift;
} tile_work;

static void factor_sources(const nearby_job *job, const sources *s,
                           const tile_work *w) {
  const nearby *n = job->n;
  const size_t m = s->count;
  const size_t singles = s->single.count;
  for (size_t j = 0; j < m; j++) {
    double at[KERNEL_AXES];
    double *column = w->upper + j * m;
    fill_column(job, s, j < singles ? n->kernel : n->smooth,
                j < singles ? one_point(s->single, j, at)
                            : one_point(s->boxes, j - singles, at),
                column);
    column[j] += s->noise[j];
    if (j == 0) {
      memcpy(w->first, column, m * sizeof(double));
    }
    if (n->unbiased) {
      take_differences(m, w->first, column);
    }
    column[j] += ROUNDING * n->unit * (j > 0);
  }
  factor_upper((team){1, NULL, false}, job->avx2, m, ROUNDING * n->unit / 2,
               w->upper, w->y);
  for (size_t t = 0; t < n->terms; t++) {
    const double *own = s->drift + t * m;
    double *white = w->drift + t * m;
    for (size_t i = 0; i < m; i++) {
      const double *column = w->upper + i * m;
      white[i] = (own[i] - (n->unbiased ? own[0] : 0) -
                  dot(i, column, white, job->avx2)) /
                 column[i];
    }
  }
}

static void krige_places(const nearby_job *job, const sources *s,
                         const tile_work *w, const int *places, size_t count) {
  const nearby *n = job->n;
  const size_t m = s->count;
  double prior[TILE];
  memset(w->y, 0, m * TILE * sizeof(double));
  for (size_t j = 0; j < count; j++) {
    double at[KERNEL_AXES];
    const points place = one_point(n->places, (size_t)places[j], at);
    kernel_block(n->kernel, place, place, job->avx2, prior + j);
    fill_column(job, s, n->kernel, place, w->column);
    if (n->unbiased) {
      prior[j] += w->first[0] - 2 * w->column[0];
      take_differences(m, w->first, w->column);
    }
    for (size_t i = 0; i < m; i++) {
      w->y[i * TILE + j] = w->column[i];
    }
  }
  solve_tile(job->avx2, m, w->upper, 0, m, w->y);
  double sums[TILE];
  tile_squares(m, w->y, sums);
  for (size_t j = 0; j < count; j++) {
    job->variance[places[j]] = prior[j] - sums[j];
  }
  for (size_t t = 0; t < n->terms; t++) {
    multiply((product){w->y, w->drift + t * m, TILE, m, TILE, 1}, job->avx2,
             sums);
    for (size_t j = 0; j < count; j++) {
      job->reproduced[(size_t)places[j] * n->terms + t] =
          sums[j] + (n->unbiased ? s->drift[t * m] : 0);
    }
  }
}

static void krige_tile(void *context, size_t index, int worker) {
  const nearby_job *job = context;
  const box *tile = job->tiles + index;
  const size_t room = job->room;
  tile_work w = {.upper = job->scratch + (size_t)worker * job->scratch_length};
  w.first = w.upper + room * room;
  w.column = w.first + room;
  w.y = w.column + room;
  w.drift = w.y + room * TILE;
  const sources s =
      gather_sources(job, tile, job->items + (size_t)worker * room,
                     w.drift + room * job->n->terms);
  factor_sources(job, &s, &w);
  for (int done = 0; done < tile->count; done += TILE) {
    krige_places(job, &s, &w, job->places.order + tile->first + done,
                 min_size(TILE, (size_t)(tile->count - done)));
  }
}

// Variables have equal shares, but for those that have fewer data than that.
// Returns the most items that a tile can then have.
static size_t share_out(const nearby_job *job) {
  size_t share = job->n->most / job->n_variables + 2;
  for (size_t round = 1; round < job->n_variables; round++) {
    size_t used = 0;
    size_t large = 0;
    for (size_t k = 0; k < job->n_variables; k++) {
      const size_t count = job->variables[k].tree.sorted.count;
      used += min_size(count, share);
      large += count > share;
    }
    share += large > 0 && used < job->n->most
                 ? blocks_of(job->n->most - used, large)
                 : 0;
  }
  size_t room = 0;
  for (size_t k = 0; k < job->n_variables; k++) {
    job->variables[k].share = share;
    room +=
        min_size(job->variables[k].tree.sorted.count, 2 * share + LARGEST_LEAF);
  }
  return room;
}

static const double *noise_with_nugget(host *h, const nearby *n) {
  const size_t variables = n->kernel->variables;
  const int last = n->data.axes - 1;
  double *nugget = host_zeros(h, (double)variables + 1);
  for (size_t k = 0; k == 0 || k < variables; k++) {
    double at[KERNEL_AXES] = {0};
    at[last] = (double)k;
    const points one = {1, n->data.axes, at};
    double smooth = 0;
    kernel_block(n->kernel, one, one, h->avx2, nugget + k);
    kernel_block(n->smooth, one, one, h->avx2, &smooth);
    nugget[k] = fmax(nugget[k] - smooth, 0);
  }
  double *noise = host_zeros(h, (double)n->data.count);
  for (size_t i = 0; i < n->data.count; i++) {
    const double k =
        fmin(fmax(point_axis(n->data, last)[i], 0), (double)variables);
    noise[i] = n->error[i] + nugget[(size_t)k];
  }
  return noise;
}

// What the weights leave of a place's drift comes from all the data.
static void add_drift(const nearby *n, double *reproduced, double *variance) {
  const size_t p = n->terms;
  for (size_t i = 0; i < n->places.count; i++) {
    double *shortfall = reproduced + i * p;
    add_scaled(false, p, -1, n->wanted + i * p, shortfall);
    for (size_t t = 0; t < p; t++) {
      variance[i] += shortfall[t] * dot(p, n->vcov + t * p, shortfall, false);
    }
    variance[i] = fmax(variance[i], 0);
  }
}

void nearby_variance(host *h, nearby given, double *variance) {
  const nearby *n = &given;
  given.noise = noise_with_nugget(h, n);
  const size_t variables = n->kernel->variables > 0 ? n->kernel->variables : 1;
  nearby_job job = {
      .n = n,
      .avx2 = h->avx2,
      .variables = host_alloc(h, (double)variables, sizeof(variable)),
      .places = box_tree_of(h, mapped_points(h, &n->shape, n->places)),
      .tiles = host_alloc(h, (double)n->places.count, sizeof(box))};
  job.variance = variance;
  job.reproduced = host_zeros(h, (double)(n->terms * n->places.count));
  const points shaped = mapped_points(h, &n->shape, n->data);
  for (size_t k = 0; k < variables; k++) {
    job.n_variables +=
        gather_variable(h, n, shaped, k, job.variables + job.n_variables);
  }
  if (job.n_variables == 0) {
    h->fail("damaged", "The sampler's data are of none of its variables.");
  }
  job.room = share_out(&job);
  list_tiles(&job, 0);

  const double m = (double)min_size(n->most, n->data.count);
  const double each = m + (double)n->places.count / (double)job.n_tiles;
  n->kernel->quick = n->smooth->quick = true;
  const team smooth =
      kernel_prepare(h, n->smooth, m * each * (double)job.n_tiles);
  team who = kernel_prepare(h, n->kernel, m * each * (double)job.n_tiles);
  who.threads = smooth.threads < who.threads ? smooth.threads : who.threads;
  who.reports = true;
  job.scratch_length =
      job.room * (job.room + TILE + KERNEL_AXES + 3 + 2 * n->terms);
  job.scratch = host_zeros(h, (double)job.scratch_length * who.threads);
  job.items = host_alloc(h, (double)job.room * who.threads, sizeof(item));
  parallel_for(who, job.n_tiles, m * each * (n->kernel->cost + 0.03 * m),
               krige_tile, &job);
  add_drift(n, job.reproduced, variance);
}
