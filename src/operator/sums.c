#include "operator/sums.h"

#include <math.h>
#include <string.h>

#include "algebra/product.h"

// The targets are shared among threads in about so many boxes, or more if those
// would be too large to interrupt.
enum { TASKS = 24, LARGEST_TASK = 1 << 14, TRIAL_NODES = LARGEST_ORDER + 2 };

// Boxes may meet by interpolation if their gap is this share of their width.
static const double APART = 0.5;

// One set of points. A box with more points than nodes is `large`, and has a
// value at each node.
typedef struct {
  box_tree tree;
  double *values; // at the sorted points
  double **nodal; // per box; NULL if it is small
  int *large;
  size_t large_count;
} side;

typedef struct {
  const fast_sums *sums;
  team who;
  bool avx2;
  size_t nodes;
  double node[LARGEST_ORDER], weight[LARGEST_ORDER];
  // The nodes of a trial, and the weights of its two highest coefficients.
  double trial[TRIAL_NODES], tail[2][TRIAL_NODES];
  side from, to;
  int *tasks;
  size_t task_count;
} sums_work;

static side side_of(host *h, box_tree tree, size_t nodes) {
  side s = {tree, host_zeros(h, (double)tree.sorted.count),
            (double **)host_alloc(h, (double)tree.count, sizeof(double *)),
            host_alloc(h, (double)tree.count, sizeof(int)), 0};
  for (size_t at = 0; at < tree.count; at++) {
    s.nodal[at] = NULL;
    if ((size_t)tree.boxes[at].count > nodes && tree.boxes[at].second != 0) {
      s.large[s.large_count++] = (int)at;
    }
  }
  double *nodal = host_zeros(h, (double)s.large_count * (double)nodes);
  for (size_t i = 0; i < s.large_count; i++) {
    s.nodal[s.large[i]] = nodal + i * nodes;
  }
  return s;
}

static void list_tasks(sums_work *w, const box_tree *tree, int at) {
  const box *b = tree->boxes + at;
  const size_t share =
      min_size(tree->sorted.count / TASKS, LARGEST_TASK) + 2 * w->nodes;
  if (b->second == 0 || (size_t)b->count <= share) {
    w->tasks[w->task_count++] = at;
    return;
  }
  list_tasks(w, tree, at + 1);
  list_tasks(w, tree, b->second);
}

static void choose_nodes(sums_work *w) {
  const double pi = 2 * acos(0.0);
  const size_t p = w->sums->order;
  for (size_t k = 0; k < p; k++) {
    const double angle = pi * ((double)k + 0.5) / (double)p;
    w->node[k] = cos(angle);
    w->weight[k] = k % 2 == 0 ? sin(angle) : -sin(angle);
  }
  for (size_t k = 0; k < p + 2; k++) {
    const double angle = pi * (double)k / ((double)p + 1);
    const double share = (k == 0 || k == p + 1 ? 1 : 2) / ((double)p + 1);
    w->trial[k] = cos(angle);
    w->tail[0][k] = share * cos((double)p * angle);
    w->tail[1][k] = share * cos(((double)p + 1) * angle) / 2;
  }
}

static void *prepare(host *h, const op *self, team who) {
  const fast_sums *s = self->data;
  sums_work *w = host_alloc(h, 1, sizeof *w);
  s->kernel->quick = true;
  who.threads = kernel_prepare(h, s->kernel, self->cost).threads;
  *w = (sums_work){.sums = s, .who = who, .avx2 = h->avx2, .nodes = 1};
  for (int a = 0; a < s->from.axes; a++) {
    w->nodes *= s->order;
  }
  choose_nodes(w);
  const box_tree from = box_tree_of(h, s->from);
  const box_tree to = s->to.x == s->from.x ? from : box_tree_of(h, s->to);
  w->from = side_of(h, from, w->nodes);
  w->to = side_of(h, to, w->nodes);
  w->tasks = host_alloc(h, (double)to.count, sizeof(int));
  list_tasks(w, &to, 0);
  return w;
}

// The weights of a box's nodes at one point, by the barycentric formula.
static void node_weights(const sums_work *w, const box *b, lags at, size_t i,
                         double *out) {
  const size_t p = w->sums->order;
  size_t filled = 1;
  out[0] = 1;
  for (int a = 0; a < w->sums->from.axes && a < MAX_AXES; a++) {
    const double half = (b->high[a] - b->low[a]) / 2;
    const double x = half > 0 ? (at.axis[a][i] - b->low[a]) / half - 1 : 0;
    double terms[LARGEST_ORDER];
    double sum = 0;
    for (size_t k = 0; k < p; k++) {
      const double gap = x - w->node[k];
      terms[k] = w->weight[k] / (gap == 0 ? 1e-100 : gap);
      sum += terms[k];
    }
    for (size_t k = p; k-- > 0;) {
      const double share = terms[k] / sum;
      for (size_t j = 0; j < filled; j++) {
        out[k * filled + j] = share * out[j];
      }
    }
    filled *= p;
  }
}

// A box's stand-ins are its nodes if it is large, and otherwise its points.
static double *box_values(const side *s, int at) {
  return s->nodal[at] != NULL ? s->nodal[at]
                              : s->values + s->tree.boxes[at].first;
}

static lags own_points(const side *s, int at) {
  const box *b = s->tree.boxes + at;
  const points p = s->tree.sorted;
  lags own = {.n = (size_t)b->count};
  for (int a = 0; a < MAX_AXES; a++) {
    own.axis[a] = point_axis(p, a < p.axes ? a : 0) + b->first;
  }
  return own;
}

static lags stand_ins(const sums_work *w, const side *s, int at, lag_row *row) {
  if (s->nodal[at] == NULL) {
    return own_points(s, at);
  }
  const box *b = s->tree.boxes + at;
  const size_t p = w->sums->order;
  lags nodes = {w->nodes, {row->axis[0], row->axis[0], row->axis[0]}};
  size_t stride = 1;
  for (int a = 0; a < s->tree.sorted.axes; a++, stride *= p) {
    const double half = (b->high[a] - b->low[a]) / 2;
    for (size_t i = 0, k = 0; i < w->nodes; k = k + 1 == p ? 0 : k + 1) {
      const double x = b->low[a] + half * (1 + w->node[k]);
      for (const size_t end = i + stride; i < end; i++) {
        row->axis[a][i] = x;
      }
    }
    nodes.axis[a] = row->axis[a];
  }
  return nodes;
}

// Moves values between a large box's nodes and its children's stand-ins: up for
// sources, and down for targets.
static void exchange(const sums_work *w, const side *s, int at, bool up) {
  const box *b = s->tree.boxes + at;
  lag_row row = {{{0}}};
  double weights[LAG_CHUNK];
  for (int which = 0; which < 2; which++) {
    const int below = which == 0 ? at + 1 : b->second;
    double *values = box_values(s, below);
    const lags child = stand_ins(w, s, below, &row);
    for (size_t i = 0; i < child.n; i++) {
      node_weights(w, b, child, i, weights);
      if (up) {
        add_scaled(w->avx2, w->nodes, values[i], weights, s->nodal[at]);
      } else {
        values[i] += dot(w->nodes, weights, s->nodal[at], w->avx2);
      }
    }
  }
}

typedef enum { ROUGH, SMOOTH, ZERO } behaviour;

// The kernel along one line of lags, which runs from `start` for `width`.
static behaviour try_line(const sums_work *w, const double start[MAX_AXES],
                          int axis, double width) {
  const size_t n = w->sums->order + 2;
  double line[MAX_AXES][TRIAL_NODES];
  double values[TRIAL_NODES];
  for (int a = 0; a < MAX_AXES; a++) {
    for (size_t k = 0; k < n; k++) {
      line[a][k] = start[a] + (a == axis ? width * (1 + w->trial[k]) / 2 : 0);
    }
  }
  kernel_values(w->sums->kernel, (lags){n, {line[0], line[1], line[2]}},
                values);
  const double tail = fabs(dot(n, w->tail[0], values, false)) +
                      fabs(dot(n, w->tail[1], values, false));
  if (!(tail <= w->sums->tolerance)) {
    return ROUGH;
  }
  return dot(n, values, values, false) == 0 ? ZERO : SMOOTH;
}

// Tries the edges of the box of lags, and the lines that pass nearest to lag 0.
// Any kink that cuts the box cuts one of those.
static behaviour try_boxes(const sums_work *w, const box *t, const box *s) {
  const int axes = w->sums->from.axes;
  double at[MAX_AXES][3] = {{0}}; // nearest, lowest and highest lag
  double width[MAX_AXES] = {0};
  double gap = 0;
  double widest = 0;
  for (int a = 0; a < axes; a++) {
    at[a][1] = t->low[a] - s->high[a];
    at[a][2] = t->high[a] - s->low[a];
    at[a][0] = fmax(at[a][1], fmin(0, at[a][2]));
    width[a] = fmax(t->high[a] - t->low[a], s->high[a] - s->low[a]);
    gap += at[a][0] * at[a][0];
    widest = fmax(widest, width[a]);
  }
  behaviour worst = gap > APART * APART * widest * widest ? ZERO : ROUGH;
  // A line starts at either end of its axis, and at one of three lags on each
  // other axis.
  int lines = 2;
  for (int other = 1; other < axes; other++) {
    lines *= 3;
  }
  for (int i = 0; worst != ROUGH && i < lines * axes; i++) {
    const int axis = i % axes;
    double start[MAX_AXES] = {0};
    start[axis] = i / axes % 2 == 0 ? at[axis][1] : at[axis][2] - width[axis];
    for (int other = 1, rest = i / axes / 2; other < axes; other++, rest /= 3) {
      start[(axis + other) % axes] = at[(axis + other) % axes][rest % 3];
    }
    const behaviour line = try_line(w, start, axis, width[axis]);
    if (line < worst) {
      worst = line;
    }
  }
  return worst;
}

// Adds the sources' stand-ins to the targets', along whichever are more. If
// `mutual`, the same values serve with the boxes' roles swapped.
static void add_pair(const sums_work *w, int target, int source, bool mutual) {
  lag_row rows[3];
  double values[LAG_CHUNK];
  const lags both[2] = {stand_ins(w, &w->to, target, rows),
                        stand_ins(w, &w->from, source, rows + 1)};
  double *sums[2] = {box_values(&w->to, target),
                     mutual ? box_values(&w->to, source) : NULL};
  const double *weights[2] = {mutual ? box_values(&w->from, target) : NULL,
                              box_values(&w->from, source)};
  const int more = both[1].n >= both[0].n ? 1 : 0;
  const int fewer = 1 - more;
  const lags many = both[more];
  const lags few = both[fewer];
  lags at = {many.n, {rows[2].axis[0], rows[2].axis[0], rows[2].axis[0]}};
  for (size_t i = 0; i < few.n; i++) {
    for (int a = 0; a < w->sums->from.axes; a++) {
      shift_vector(w->avx2, many.n, many.axis[a], -few.axis[a][i],
                   rows[2].axis[a]);
      at.axis[a] = rows[2].axis[a];
    }
    kernel_values(w->sums->kernel, at, values);
    if (sums[fewer] != NULL) {
      sums[fewer][i] += dot(many.n, weights[more], values, w->avx2);
    }
    if (sums[more] != NULL) {
      add_scaled(w->avx2, many.n, weights[fewer][i], values, sums[more]);
    }
  }
}

static double widest_side(const box *b) {
  return fmax(b->high[0] - b->low[0],
              fmax(b->high[1] - b->low[1], b->high[2] - b->low[2]));
}

static void meet(const sums_work *w, int target, int source, bool mutual) {
  const box *t = w->to.tree.boxes + target;
  const box *s = w->from.tree.boxes + source;
  const bool small =
      w->to.nodal[target] == NULL && w->from.nodal[source] == NULL;
  const behaviour between = small ? SMOOTH : try_boxes(w, t, s);
  if (between == SMOOTH) {
    add_pair(w, target, source, mutual);
  } else if (between == ROUGH) {
    if (s->second == 0 || (t->second != 0 && widest_side(t) > widest_side(s))) {
      meet(w, target + 1, source, mutual);
      meet(w, t->second, source, mutual);
    } else {
      meet(w, target, source + 1, mutual);
      meet(w, target, s->second, mutual);
    }
  }
}

// For targets that are the sources: each pair of boxes in this one meets once.
static void meet_within(const sums_work *w, int at) {
  if (w->to.nodal[at] == NULL) {
    add_pair(w, at, at, false);
    return;
  }
  const int second = w->to.tree.boxes[at].second;
  meet_within(w, at + 1);
  meet_within(w, second);
  meet(w, at + 1, second, true);
}

static void pass_down(const sums_work *w, int at) {
  if (w->to.nodal[at] != NULL) {
    exchange(w, &w->to, at, false);
    pass_down(w, at + 1);
    pass_down(w, w->to.tree.boxes[at].second);
  }
}

static void run_task(void *context, size_t index, int worker) {
  (void)worker;
  const sums_work *w = context;
  const int target = w->tasks[index];
  if (w->to.tree.boxes != w->from.tree.boxes) {
    meet(w, target, 0, false);
  } else {
    // The other sources are the siblings on the way down from the root.
    for (int at = 0; at != target;) {
      const int first = at + 1;
      const int second = w->to.tree.boxes[at].second;
      const bool under_first = target < second;
      meet(w, target, under_first ? second : first, false);
      at = under_first ? first : second;
    }
    meet_within(w, target);
  }
  pass_down(w, target);
}

static void clear_nodes(const sums_work *w, const side *s) {
  for (size_t i = 0; i < s->large_count; i++) {
    memset(s->nodal[s->large[i]], 0, w->nodes * sizeof(double));
  }
}

static void apply(void *work, const double *in, bool add, double *out) {
  sums_work *w = work;
  const size_t count = w->to.tree.sorted.count;
  for (size_t i = 0; i < w->from.tree.sorted.count; i++) {
    w->from.values[i] = in[w->from.tree.order[i]];
  }
  clear_nodes(w, &w->from);
  clear_nodes(w, &w->to);
  memset(w->to.values, 0, count * sizeof(double));
  // Children follow their parents.
  for (size_t i = w->from.large_count; i-- > 0;) {
    exchange(w, &w->from, w->from.large[i], true);
  }
  const double cost = 50 * (double)count * (double)w->nodes;
  parallel_for(w->who, w->task_count, cost / (double)w->task_count, run_task,
               w);
  for (size_t i = 0; i < count; i++) {
    double *to = out + w->to.tree.order[i];
    *to = (add ? *to : 0) + w->to.values[i];
  }
}

op sums_operator(const fast_sums *s) {
  const double points_in_all = (double)s->from.count + (double)s->to.count;
  return (op){.data = s,
              .rows = s->to.count,
              .columns = s->from.count,
              .cost = 5000 * points_in_all,
              .shares = true,
              .adds = true,
              .prepare = prepare,
              .apply = apply};
}
