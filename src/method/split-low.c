// Along each axis, a band-limited field is the sum of an even and an odd
// function about the grid's centre, each fixed by its values at a few nodes.
// Those values are the core. Combinations of different parity are independent,
// which cuts its dense factor into blocks.
#include <math.h>

#include "algebra/product.h"
#include "base/maths.h"
#include "method/lookup.h"
#include "method/split.h"

// The even functions come first. Errors are largest at the `hardest` nodes.
typedef struct {
  size_t nodes, count, evens, n_hardest, hardest[4];
  size_t *node;
  double *basis; // nodes by count
} mirror_basis;

typedef struct {
  const split_filter *filter;
  mirror_basis axis[MAX_AXES];
  size_t variables, size; // of the core, for one variable
  const double **tables;  // at every lag of the grid; see lookup.h
} low_field;

static void add_hardest(mirror_basis *b, size_t node) {
  for (size_t i = 0; i < b->n_hardest; i++) {
    if (b->hardest[i] == node) {
      return;
    }
  }
  b->hardest[b->n_hardest++] = node;
}

// Pivots choose the nodes from which all waves of one parity follow.
static void add_parity(host *h, const split_filter *f, int a, bool odd,
                       size_t tones, mirror_basis *b) {
  const size_t n = b->nodes;
  const size_t first = odd ? (n + 1) / 2 : n / 2;
  const size_t columns = n - first;
  const double top = fmin(f->cutoff[a] + f->steepness / f->sigma[a], PI);
  double *x = host_zeros(h, (double)tones * (double)columns);
  for (size_t i = 0; i < tones; i++) {
    const double frequency =
        top * sin(PI * (((double)i + 0.5) / (2 * (double)tones)));
    const double gain = normal_cdf((f->cutoff[a] - frequency) * f->sigma[a]);
    for (size_t j = 0; j < columns; j++) {
      const double phase =
          frequency * ((double)(first + j) - ((double)n - 1) / 2);
      x[j * tones + i] = gain * (odd ? sin(phase) : cos(phase));
    }
  }
  const int *order = pivoted_qr(h, tones, columns, x);
  size_t kept = 0;
  for (size_t j = 0; j < min_size(tones, columns); j++) {
    kept += fabs(x[j * tones + j]) > exp(-f->steepness * f->steepness / 2);
  }
  if (kept == 0) {
    kept = 1;
  }
  solve_upper(kept, tones, x, columns - kept, x + kept * tones);
  for (size_t k = 0; k < kept; k++, b->count++) {
    double *column = b->basis + b->count * n;
    b->node[b->count] = first + (size_t)order[k];
    for (size_t j = 0; j < columns; j++) {
      const size_t node = first + (size_t)order[j];
      const double weight = j < kept ? j == k : x[j * tones + k];
      column[n - 1 - node] = odd ? -weight : weight;
      column[node] = weight;
    }
  }
  add_hardest(b, first + (size_t)order[min_size(kept, columns - 1)]);
}

static mirror_basis axis_basis(host *h, const split_filter *f, int a) {
  const size_t n = f->dim[a];
  const double top = fmin(f->cutoff[a] + f->steepness / f->sigma[a], PI);
  const size_t tones = (size_t)ceil(top * (double)n / PI) + 16;
  const double most = (double)min_size(2 * tones, n);
  mirror_basis b = {.nodes = n,
                    .n_hardest = 1,
                    .node = host_alloc(h, most, sizeof(size_t)),
                    .basis = host_zeros(h, most * (double)n)};
  add_parity(h, f, a, false, tones, &b);
  b.evens = b.count;
  if (n > 1) {
    add_parity(h, f, a, true, tones, &b);
  }
  size_t noisiest = 0;
  double largest = 0;
  for (size_t i = 0; i < n; i++) {
    double square = 0;
    for (size_t k = 0; k < b.count; k++) {
      square += b.basis[k * n + i] * b.basis[k * n + i];
    }
    noisiest = square > largest ? i : noisiest;
    largest = fmax(largest, square);
  }
  add_hardest(&b, noisiest);
  return b;
}

// Where a value of the core is on each axis. Returns a bit per odd axis.
static int locate(const low_field *l, size_t index, size_t at[MAX_AXES]) {
  int odd = 0;
  for (int a = 0; a < MAX_AXES; a++) {
    at[a] = index % l->axis[a].count;
    index /= l->axis[a].count;
    odd |= (at[a] >= l->axis[a].evens) << a;
  }
  return odd;
}

static int odd_count(int bits) {
  return (bits ^ bits >> 1 ^ bits >> 2) & 1;
}

// Values of the core as sums of their nodes' mirror images, along the axes from
// `fixed` on.
static node_sums mirror_sums(host *h, const low_field *l, size_t count,
                             const int *index, int fixed) {
  const size_t *dim = l->filter->dim;
  const size_t width = ((size_t)1 << l->filter->wide.axes) >> fixed;
  int *node = host_alloc(h, (double)(count * width), sizeof(int));
  double *weight = host_zeros(h, (double)(count * width));
  for (size_t k = 0; k < count * width; k++) {
    size_t at[MAX_AXES];
    const int odd = locate(l, (size_t)index[k / width] - 1, at);
    const int flips = (int)(k % width) << fixed;
    size_t image = 0;
    for (int a = MAX_AXES; a-- > 0;) {
      const size_t own = l->axis[a].node[at[a]];
      image = image * dim[a] + ((flips >> a & 1) ? dim[a] - 1 - own : own);
    }
    node[k] = (int)image + 1;
    weight[k] = (odd_count(flips & odd) ? -1 : 1) / (double)width;
  }
  return (node_sums){count, width, node, weight};
}

static const double *pair_table(const low_field *l, size_t a, size_t b) {
  return a < b ? pair_table(l, b, a) : l->tables[a * (a + 1) / 2 + b];
}

static dense_block parity_block(host *h, const low_field *l, int parity,
                                double negligible, double *error) {
  const torus *t = &l->filter->wide;
  int *index = host_alloc(h, (double)(l->size * l->variables), sizeof(int));
  size_t n = 0;
  for (size_t i = 0; i < l->size; i++) {
    size_t at[MAX_AXES];
    const int odd = locate(l, i, at);
    if ((t->even ? odd : odd_count(odd)) == parity) {
      index[n++] = (int)i + 1;
    }
  }
  if (n == 0) {
    return (dense_block){0};
  }
  // Mirroring both sums changes nothing, so one of them need not be.
  const node_sums rows = mirror_sums(h, l, n, index, t->even ? t->axes : 1);
  const node_sums columns = mirror_sums(h, l, n, index, 0);
  const size_t all = n * l->variables;
  double *values = host_zeros(h, (double)all * (double)all);
  for (size_t k = 0; k < l->variables * l->variables; k++) {
    const size_t a = k % l->variables;
    const size_t b = k / l->variables;
    lookup_covariance(h, l->filter->dim, pair_table(l, a, b), rows, columns,
                      all, values + (b * all + a) * n);
  }
  for (size_t i = n; i < all; i++) {
    index[i] = index[i - n] + (int)l->size;
  }
  const matrix_root root = pivoted_root(h, all, values, negligible, NULL);
  *error += root.error;
  return (dense_block){all, root.rank, index, root.factor};
}

// The nodes of an axis at which the error is measured, and the basis there.
static mirror_basis target_basis(host *h, const mirror_basis *b) {
  const size_t n = b->nodes;
  double *chosen = host_zeros(h, (double)n);
  for (size_t i = 0; i < b->n_hardest; i++) {
    chosen[b->hardest[i]] = chosen[n - 1 - b->hardest[i]] = 1;
  }
  for (size_t k = 0; k < b->count; k++) {
    chosen[b->node[k]] = chosen[n - 1 - b->node[k]] = 1;
  }
  for (int i = 0; i < 128; i++) {
    chosen[(size_t)round((double)(n - 1) * pow(sin(PI * i / 254), 2))] = 1;
  }
  mirror_basis out = {.count = b->count,
                      .node = host_alloc(h, (double)n, sizeof(size_t))};
  for (size_t i = 0; i < n; i++) {
    if (chosen[i] > 0) {
      out.node[out.nodes++] = i;
    }
  }
  out.basis = host_zeros(h, (double)(out.nodes * out.count));
  for (size_t k = 0; k < out.nodes * out.count; k++) {
    out.basis[k] = b->basis[k / out.nodes * n + out.node[k % out.nodes]];
  }
  return out;
}

// The covariance of the core with one variable at one node. `scratch` has room
// for two cores.
static void core_covariance(const low_field *l, const dense *core, bool avx2,
                            const size_t *node, size_t variable,
                            double *scratch, double *out) {
  double *loads = scratch + core->size;
  for (const dense_block *b = core->blocks; b < core->blocks + core->count;
       b++) {
    for (size_t i = 0; i < b->rows; i++) {
      size_t at[MAX_AXES];
      locate(l, (size_t)b->index[i] - 1, at);
      scratch[i] = ((size_t)b->index[i] - 1) / l->size == variable;
      for (int a = 0; a < MAX_AXES; a++) {
        scratch[i] *= l->axis[a].basis[at[a] * l->axis[a].nodes + node[a]];
      }
    }
    for (size_t k = 0; k < b->rank; k++) {
      loads[k] = dot(b->rows, b->factor + k * b->rows, scratch, avx2);
    }
    multiply((product){b->factor, loads, b->rows, b->rank, b->rows, 1}, avx2,
             scratch);
    for (size_t i = 0; i < b->rows; i++) {
      out[b->index[i] - 1] = scratch[i];
    }
  }
}

static double largest_gap(const size_t dim[MAX_AXES], const mirror_basis *to,
                          const size_t *from, const double *at_lag,
                          const double *drawn) {
  double error = 0;
  for (size_t z = 0; z < to[2].nodes; z++) {
    for (size_t y = 0; y < to[1].nodes; y++) {
      const size_t plane = to[2].node[z] + dim[2] - 1 - from[2];
      const size_t row =
          plane * (2 * dim[1] - 1) + to[1].node[y] + dim[1] - 1 - from[1];
      const double *line =
          at_lag + row * (2 * dim[0] - 1) + dim[0] - 1 - from[0];
      for (size_t x = 0; x < to[0].nodes; x++) {
        error = worse(error, *drawn++ - line[to[0].node[x]]);
      }
    }
  }
  return error;
}

static axis_bases bases_of(const mirror_basis *axis, int axes) {
  axis_bases out;
  for (int a = 0; a < MAX_AXES; a++) {
    out.dim[a] = axis[a].nodes;
    out.core_dim[a] = axis[a].count;
    out.basis[a] = a < axes ? axis[a].basis : NULL;
  }
  return out;
}

static double probed_error(host *h, const low_field *l, const dense *core) {
  mirror_basis targets[MAX_AXES];
  size_t probes = l->variables;
  for (int a = 0; a < MAX_AXES; a++) {
    targets[a] = target_basis(h, l->axis + a);
    probes *= l->axis[a].n_hardest;
  }
  const axis_bases bases = bases_of(targets, l->filter->wide.axes);
  const op expand = axes_operator(&bases);
  void *work = expand.prepare(h, &expand, whole_team(h));
  double *with_core = host_zeros(h, 3 * (double)core->size);
  double *drawn = host_zeros(h, (double)expand.rows);
  double error = 0;
  for (size_t probe = 0; probe < probes; probe++) {
    size_t node[MAX_AXES];
    size_t left = probe;
    for (int a = 0; a < MAX_AXES; a++) {
      node[a] = l->axis[a].hardest[left % l->axis[a].n_hardest];
      left /= l->axis[a].n_hardest;
    }
    core_covariance(l, core, h->avx2, node, left, with_core + core->size,
                    with_core);
    for (size_t v = 0; v < l->variables; v++) {
      expand.apply(work, with_core + v * l->size, false, drawn);
      error = fmax(error, largest_gap(l->filter->dim, targets, node,
                                      pair_table(l, v, left), drawn));
    }
  }
  return error;
}

expansion low_frequencies(host *h, const split_filter *f, size_t variables,
                          const double *const *low, double negligible) {
  const size_t pairs = variables * (variables + 1) / 2;
  low_field l = {.filter = f, .variables = variables, .size = 1};
  lag_list grid[MAX_AXES];
  for (int a = 0; a < MAX_AXES; a++) {
    grid[a] = grid_lags(h, f->dim[a], false);
    l.axis[a] = axis_basis(h, f, a);
    l.size *= l.axis[a].count;
  }
  l.tables = (const double **)host_alloc(h, (double)pairs, sizeof(double *));
  for (size_t k = 0; k < pairs; k++) {
    double *at_lag =
        host_alloc(h, (double)lookup_length(f->dim), sizeof(double));
    torus_gather(h, &f->wide, low[k], grid, at_lag);
    l.tables[k] = at_lag;
  }
  const int parities = f->wide.even ? 1 << f->wide.axes : 2;
  dense_block *blocks = host_alloc(h, parities, sizeof(dense_block));
  expansion e = {f->wide.axes,
                 bases_of(l.axis, f->wide.axes),
                 {l.size * variables, 0, blocks},
                 0};
  for (int parity = 0; parity < parities; parity++) {
    blocks[e.core.count] = parity_block(h, &l, parity, negligible, &e.error);
    e.core.count += blocks[e.core.count].rows > 0;
  }
  e.error += probed_error(h, &l, &e.core);
  return e;
}
