#include "kriging/nearby-tiles.h"

#include <math.h>

// Beyond so many places, a tile's factor is a small part of its work.
enum { LARGEST_TILE = 1024 };

// The data of one variable, and its `share` of a tile's data and boxes. Each
// box has a `middle`, the `noise` of its average, and the `drift` of that.
struct variable {
  box_tree tree;
  const int *datum; // of each sorted point
  size_t share;
  double *middle, *noise, *drift;
};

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
  const bool exact = precision * NEARBY_ROUNDING * n->unit > 1;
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
  size_t *own = host_alloc(h, (double)n->data.count, sizeof(size_t));
  size_t count = 0;
  for (size_t i = 0; i < n->data.count; i++) {
    if (n->kernel->variables == 0 || numbers[i] == (double)number) {
      own[count++] = i;
    }
  }
  if (count == 0) {
    return false;
  }
  double *x = host_alloc(h, (double)count * shaped.axes, sizeof(double));
  v->tree = box_tree_of(h, take_points(shaped, count, own, x));
  int *datum = host_alloc(h, (double)count, sizeof(int));
  for (size_t i = 0; i < count; i++) {
    datum[i] = (int)own[v->tree.order[i]];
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
struct item {
  const variable *variable;
  int box, point;
  double key; // the largest is split first
};

// A tile is split until the data around it all fit among its nearest. A datum
// that is left out leaves a gap, and so draws on data that are further away.
static void list_tiles(tiling *job, int b) {
  const box *x = job->places.boxes + b;
  const double margin = diameter(x) / (job->n->left_out != NULL ? 2 : 4);
  bool fits = x->count <= LARGEST_TILE;
  for (size_t k = 0; fits && k < job->n_variables; k++) {
    const box_tree *t = &job->variables[k].tree;
    const size_t share = job->variables[k].share;
    fits = t->sorted.count <= share ||
           crowd(t, 0, x, margin, share / 2) <= share / 2;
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

// Makes a datum the source in `row`, whose coordinates go to `x`.
static void take_datum(const nearby *n, size_t datum, const sources *s,
                       size_t row, double *x) {
  for (int a = 0; a < n->data.axes; a++) {
    x[(size_t)a * s->single.count + row] = point_axis(n->data, a)[datum];
  }
  s->datum[row] = (int)datum;
  if (s->sample != NULL) {
    s->sample[row] = n->data_sample[datum];
  }
  s->noise[row] = n->error[datum];
  for (size_t t = 0; t < n->terms; t++) {
    s->drift[t * s->count + row] = n->drift[t * n->data.count + datum];
  }
}

// Makes box b of a variable the source that is so many after the single data.
static void take_box(const nearby *n, const variable *v, size_t b,
                     const sources *s, size_t after, double *x) {
  const size_t row = s->single.count + after;
  for (int a = 0; a < n->data.axes; a++) {
    x[(size_t)a * s->boxes.count + after] =
        v->middle[b * KERNEL_AXES + (size_t)a];
  }
  s->noise[row] = v->noise[b];
  for (size_t t = 0; t < n->terms; t++) {
    s->drift[t * s->count + row] = v->drift[b * n->terms + t];
  }
}

sources gather_sources(const tiling *job, const box *tile, int worker,
                       double *x) {
  item *items = job->items + (size_t)worker * job->room;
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
  int *labels = job->labels + 2 * (size_t)worker * job->room;
  double *middles = x + singles * (size_t)axes;
  const sources s = {.single = {singles, axes, x},
                     .boxes = {count - singles, axes, middles},
                     .count = count,
                     .noise = x + count * KERNEL_AXES,
                     .drift = x + count * (KERNEL_AXES + 1),
                     .datum = labels,
                     .sample =
                         n->data_sample != NULL ? labels + job->room : NULL};
  size_t data = 0;
  size_t boxes = 0;
  for (const item *it = items; it < items + count; it++) {
    if (it->box < 0) {
      take_datum(n, (size_t)it->variable->datum[it->point], &s, data++, x);
    } else {
      take_box(n, it->variable, (size_t)it->box, &s, boxes++, middles);
    }
  }
  return s;
}

// Variables have equal shares, but for those that have fewer data than that.
// Returns the most items that a tile can then have.
static size_t share_out(const tiling *job) {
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

tiling tiling_of(host *h, const nearby *n) {
  const size_t variables = n->kernel->variables > 0 ? n->kernel->variables : 1;
  tiling job = {.n = n,
                .variables = host_alloc(h, (double)variables, sizeof(variable)),
                .places =
                    box_tree_of(h, mapped_points(h, &n->shape, n->places)),
                .tiles = host_alloc(h, (double)n->places.count, sizeof(box))};
  const points shaped = mapped_points(h, &n->shape, n->data);
  for (size_t k = 0; k < variables; k++) {
    job.n_variables +=
        gather_variable(h, n, shaped, k, job.variables + job.n_variables);
  }
  if (job.n_variables == 0) {
    h->fail("damaged", "The sampler's data are of none of its variables.");
  }
  job.room = share_out(&job);
  job.items = host_alloc(h, (double)job.room * h->threads, sizeof(item));
  job.labels = host_alloc(h, 2 * (double)job.room * h->threads, sizeof(int));
  list_tiles(&job, 0);
  return job;
}
