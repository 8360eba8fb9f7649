#include "points/boxes.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

enum { KEY_BITS = 60, DIGIT_BITS = 12 };

typedef struct {
  uint64_t key;
  int point;
} keyed;

// Puts axes - 1 zeros after each of the low KEY_BITS / axes bits.
static uint64_t spread_bits(uint64_t x, int axes) {
  if (axes == 2) {
    x = (x | x << 16) & 0x0000ffff0000ffffU;
    x = (x | x << 8) & 0x00ff00ff00ff00ffU;
    x = (x | x << 4) & 0x0f0f0f0f0f0f0f0fU;
    x = (x | x << 2) & 0x3333333333333333U;
    x = (x | x << 1) & 0x5555555555555555U;
  } else if (axes == 3) {
    x = (x | x << 32) & 0x001f00000000ffffU;
    x = (x | x << 16) & 0x001f0000ff0000ffU;
    x = (x | x << 8) & 0x100f00f00f00f00fU;
    x = (x | x << 4) & 0x10c30c30c30c30c3U;
    x = (x | x << 2) & 0x1249249249249249U;
  }
  return x;
}

// By radix. The result is in `from` or in `to`.
static const keyed *sort_keys(size_t count, keyed *from, keyed *to) {
  for (int shift = 0; shift < KEY_BITS; shift += DIGIT_BITS) {
    size_t start[(1 << DIGIT_BITS) + 1] = {0};
    for (size_t i = 0; i < count; i++) {
      start[(from[i].key >> shift) % (1 << DIGIT_BITS) + 1]++;
    }
    for (size_t d = 0; d < 1 << DIGIT_BITS; d++) {
      start[d + 1] += start[d];
    }
    for (size_t i = 0; i < count; i++) {
      to[start[(from[i].key >> shift) % (1 << DIGIT_BITS)]++] = from[i];
    }
    keyed *sorted = to;
    to = from;
    from = sorted;
  }
  return from;
}

static void bound(points p, box *b) {
  for (int a = 0; a < p.axes; a++) {
    const double *x = point_axis(p, a) + b->first;
    double low = x[0];
    double high = x[0];
    for (int i = 1; i < b->count; i++) {
      low = x[i] < low ? x[i] : low;
      high = x[i] > high ? x[i] : high;
    }
    b->low[a] = low;
    b->high[a] = high;
  }
}

static const keyed *morton_keys(host *h, points p) {
  box all = {.count = (int)p.count};
  bound(p, &all);
  double side = 1e-280; // not 0, so that equal points can be divided by it
  for (int a = 0; a < p.axes; a++) {
    side = fmax(side, all.high[a] - all.low[a]);
  }
  // Just under a power of 2, so that the highest point is in the last cell.
  const double cells = ldexp(1 - 1e-9, KEY_BITS / p.axes) / side;
  keyed *keys = host_alloc(h, 2.0 * (double)p.count, sizeof(keyed));
  for (size_t i = 0; i < p.count; i++) {
    keys[i] = (keyed){0, (int)i};
    for (int a = 0; a < p.axes; a++) {
      const double cell = (point_axis(p, a)[i] - all.low[a]) * cells;
      keys[i].key |= spread_bits((uint64_t)cell, p.axes) << a;
    }
  }
  return sort_keys(p.count, keys, keys + p.count);
}

// How many of some sorted keys lie below their highest bit that differs.
static int first_half(const keyed *keys, int count) {
  const uint64_t differ = keys[0].key ^ keys[count - 1].key;
  if (differ == 0) {
    return count / 2;
  }
  const int bit = 63 - __builtin_clzll(differ);
  int low = 0;
  int high = count - 1;
  while (high - low > 1) {
    const int middle = low + (high - low) / 2;
    *(keys[middle].key >> bit & 1 ? &high : &low) = middle;
  }
  return high;
}

// Returns the index of the box that follows this one's descendants.
static int grow(box *boxes, int at, points p, const keyed *keys, int first,
                int count) {
  box *b = boxes + at;
  *b = (box){.first = first, .count = count};
  if (count <= LARGEST_LEAF) {
    bound(p, b);
    return at + 1;
  }
  const int half = first_half(keys + first, count);
  b->second = grow(boxes, at + 1, p, keys, first, half);
  const int next = grow(boxes, b->second, p, keys, first + half, count - half);
  for (int a = 0; a < p.axes; a++) {
    b->low[a] = fmin(b[1].low[a], boxes[b->second].low[a]);
    b->high[a] = fmax(b[1].high[a], boxes[b->second].high[a]);
  }
  return next;
}

box_tree box_tree_of(host *h, points given) {
  const size_t n = given.count;
  const keyed *keys = morton_keys(h, given);
  int *order = host_alloc(h, (double)n, sizeof(int));
  double *x = host_alloc(h, (double)n * given.axes, sizeof(double));
  for (size_t i = 0; i < n; i++) {
    order[i] = keys[i].point;
    for (int a = 0; a < given.axes; a++) {
      x[(size_t)a * n + i] = point_axis(given, a)[order[i]];
    }
  }
  const points sorted = {n, given.axes, x};
  box *boxes = host_alloc(h, 2.0 * (double)n, sizeof(box));
  const int count = grow(boxes, 0, sorted, keys, 0, (int)n);
  return (box_tree){sorted, order, boxes, (size_t)count};
}

points mapped_points(host *h, const linear_map *map, points given) {
  const size_t n = given.count;
  const int axes = map->rows < MAX_AXES ? map->rows : MAX_AXES;
  double *x = host_zeros(h, (double)n * axes);
  for (int row = 0; row < axes; row++) {
    for (int a = 0; a < given.axes; a++) {
      for (size_t i = 0; i < n; i++) {
        x[(size_t)row * n + i] += map->entry[row][a] * point_axis(given, a)[i];
      }
    }
  }
  return (points){n, axes, x};
}

static double square_to(points p, int i, const double at[MAX_AXES]) {
  double square = 0;
  for (int a = 0; a < p.axes; a++) {
    const double lag = point_axis(p, a)[i] - at[a];
    square += lag * lag;
  }
  return square;
}

static double square_between(points p, int i, int j) {
  double at[MAX_AXES];
  point_at(p, (size_t)j, at);
  return square_to(p, i, at);
}

// In a leaf, each point in turn is the farthest from those before it.
static void rank_leaf(points p, const box *b, int start, double *gap) {
  bool taken[LARGEST_LEAF] = {false};
  for (int last = start; last >= 0;) {
    taken[last - b->first] = true;
    int next = -1;
    for (int i = b->first; i < b->first + b->count; i++) {
      if (!taken[i - b->first]) {
        gap[i] = fmin(gap[i], square_between(p, i, last));
        next = next < 0 || gap[i] > gap[next] ? i : next;
      }
    }
    last = next;
  }
}

// Returns the point that stands for a box. Every other gets the squared `gap`
// to one that comes before it.
static int choose_leader(const box_tree *t, int at, double *gap) {
  const box *b = t->boxes + at;
  double centre[MAX_AXES];
  for (int a = 0; a < MAX_AXES; a++) {
    centre[a] = (b->low[a] + b->high[a]) / 2;
  }
  if (b->second == 0) {
    int leader = b->first;
    for (int i = b->first; i < b->first + b->count; i++) {
      gap[i] = INFINITY;
      if (square_to(t->sorted, i, centre) <
          square_to(t->sorted, leader, centre)) {
        leader = i;
      }
    }
    rank_leaf(t->sorted, b, leader, gap);
    return leader;
  }
  const int one = choose_leader(t, at + 1, gap);
  const int other = choose_leader(t, b->second, gap);
  const bool first =
      square_to(t->sorted, one, centre) <= square_to(t->sorted, other, centre);
  gap[first ? other : one] = square_between(t->sorted, one, other);
  return first ? one : other;
}

// By the binary exponent of the gap, and then along the curve, which keeps
// neighbours together in memory.
void coarse_to_fine(host *h, const box_tree *t, int *out) {
  enum { EXPONENTS = 2048 };
  const size_t n = t->sorted.count;
  double *gap = host_alloc(h, (double)n, sizeof(double));
  (void)choose_leader(t, 0, gap);
  int *level = host_alloc(h, (double)n, sizeof(int));
  size_t start[EXPONENTS + 1] = {0};
  for (size_t i = 0; i < n; i++) {
    uint64_t bits;
    memcpy(&bits, gap + i, sizeof bits);
    level[i] = EXPONENTS - 1 - (int)(bits >> 52) % EXPONENTS;
    start[level[i] + 1]++;
  }
  for (size_t e = 0; e < EXPONENTS; e++) {
    start[e + 1] += start[e];
  }
  for (size_t i = 0; i < n; i++) {
    out[start[level[i]]++] = t->order[i] + 1;
  }
}

neighbour_search neighbour_search_of(host *h, const box_tree *t) {
  int *earliest = host_alloc(h, (double)t->count, sizeof(int));
  for (size_t at = t->count; at-- > 0;) {
    const box *b = t->boxes + at;
    const int *among = b->second == 0 ? t->order + b->first : earliest + at + 1;
    int lowest = b->second == 0 ? among[0] : earliest[b->second];
    for (int i = 0; i < (b->second == 0 ? b->count : 1); i++) {
      lowest = among[i] < lowest ? among[i] : lowest;
    }
    earliest[at] = lowest;
  }
  return (neighbour_search){t, earliest};
}

typedef struct {
  const neighbour_search *search;
  const double *at;
  int before;
  size_t most, found;
  double limit; // the square that a point must beat
  double square[MOST_NEIGHBOURS];
  int *out;
} query;

static double square_to_box(const query *q, int at) {
  if (q->search->earliest[at] >= q->before) {
    return INFINITY;
  }
  const box *b = q->search->tree->boxes + at;
  double square = 0;
  for (int a = 0; a < MAX_AXES; a++) {
    const double below = b->low[a] - q->at[a];
    const double above = q->at[a] - b->high[a];
    double gap = below > above ? below : above;
    gap = gap > 0 ? gap : 0;
    square += gap * gap;
  }
  return square;
}

static void offer(query *q, int point, double square) {
  size_t i = q->found < q->most ? q->found++ : q->most - 1;
  for (; i > 0 && q->square[i - 1] > square; i--) {
    q->square[i] = q->square[i - 1];
    q->out[i] = q->out[i - 1];
  }
  q->square[i] = square;
  q->out[i] = point;
  q->limit = q->found == q->most ? q->square[q->most - 1] : q->limit;
}

static void visit(query *q, int at) {
  const box_tree *t = q->search->tree;
  const box *b = t->boxes + at;
  if (b->second == 0) {
    for (int i = b->first; i < b->first + b->count; i++) {
      if (t->order[i] < q->before) {
        const double square = square_to(t->sorted, i, q->at);
        if (square < q->limit) {
          offer(q, t->order[i], square);
        }
      }
    }
    return;
  }
  const int child[2] = {at + 1, b->second};
  const double square[2] = {square_to_box(q, child[0]),
                            square_to_box(q, child[1])};
  const int nearer = square[1] < square[0];
  for (int i = 0; i < 2; i++) {
    if (square[nearer ^ i] < q->limit) {
      visit(q, child[nearer ^ i]);
    }
  }
}

size_t nearest_points(const neighbour_search *s, const double at[MAX_AXES],
                      int before, double radius, size_t most, int *out) {
  query q;
  q.search = s;
  q.at = at;
  q.before = before;
  q.most = most;
  q.found = 0;
  q.limit = radius * radius;
  q.out = out;
  if (most > 0) {
    visit(&q, 0);
  }
  return q.found;
}
