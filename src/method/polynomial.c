#include "method/polynomial.h"

#include <math.h>

// Later powers of the squared distance are below rounding.
enum { TERMS = 16, SIDE = 2 * TERMS + 1 };

// The relative nugget that lets a factor of the coefficients do without pivots.
static const double JITTER = 1e-13;

static double half_side(double nodes) {
  return fmax(nodes - 1, 1) / 2;
}

// Of the coordinates that run from -1 to 1 across the box.
static double box_metric(const linear_map *root, const double *dim, int a,
                         int b) {
  double sum = 0;
  for (int row = 0; row < root->rows; row++) {
    sum += root->entry[row][a] * root->entry[row][b];
  }
  return sum * half_side(dim[a]) * half_side(dim[b]);
}

double box_radius(const linear_map *root, const double dim[MAX_AXES]) {
  double square = 0;
  for (int k = 0; k < MAX_AXES * MAX_AXES; k++) {
    square += fabs(box_metric(root, dim, k % MAX_AXES, k / MAX_AXES));
  }
  return sqrt(square);
}

static double choose(int n, int k) {
  double ways = 1;
  for (int i = 1; i <= k; i++) {
    ways = ways * (n - k + i) / i;
  }
  return ways;
}

// Adds one Gaussian to the coefficients of the powers of t^2, from the first.
static void add_series(double width, double weight, double series[TERMS + 1]) {
  for (int m = 1; m <= TERMS; m++) {
    weight *= -1 / (width * width * m);
    series[m] += weight;
  }
}

// A bound on the terms that have a degree above `degree` in either point.
static double series_error(const double series[TERMS + 1], int degree) {
  double error = 0;
  for (int m = 1; m <= TERMS; m++) {
    for (int k = degree + 1; k <= 2 * m; k++) {
      error += 2 * fabs(series[m]) * choose(2 * m, k);
    }
  }
  return error;
}

static size_t power_index(int x, int y, int z) {
  return (size_t)x + SIDE * ((size_t)y + SIDE * (size_t)z);
}

// The kernel's coefficient of each product of powers of the lag's coordinates.
static const double *lag_series(host *h, const linear_map *root,
                                const double *dim, const double *series,
                                int degree) {
  const int axes = root->rows;
  const double square = pow(box_radius(root, dim), 2);
  double *form = host_zeros(h, pow(SIDE, axes)); // all its powers, in turn
  double *out = host_zeros(h, pow(SIDE, axes));
  form[0] = 1;
  for (int m = 0; m <= degree; m++) {
    for (int z = 0; z <= (axes > 2 ? 2 * m : 0); z++) {
      for (int y = 0; y <= (axes > 1 ? 2 * m - z : 0); y++) {
        const size_t at = power_index(2 * m - y - z, y, z);
        out[at] = series[m] * form[at];
        for (int k = 0; m < degree && k < axes * axes; k++) {
          const size_t step[] = {1, SIDE, (size_t)SIDE * SIDE};
          form[at + step[k % axes] + step[k / axes]] +=
              form[at] * box_metric(root, dim, k % axes, k / axes) / square;
        }
      }
    }
  }
  return out;
}

typedef struct {
  const double *lag_series;
  int degree;
  double binomial[TERMS + 1][TERMS + 1]; // the ways to take i from i + j
} coefficients;

static void powers_of(const coefficients *c, int index, int p[MAX_AXES]) {
  for (int a = 0; a < MAX_AXES; a++, index /= c->degree + 1) {
    p[a] = index % (c->degree + 1);
  }
}

static double covariance(const coefficients *c, const int *p, const int *q) {
  double value = (p[0] + p[1] + p[2]) % 2 == 0 ? 1 : -1;
  for (int a = 0; a < MAX_AXES; a++) {
    value *= c->binomial[p[a]][q[a]];
  }
  return value *
         c->lag_series[power_index(p[0] + q[0], p[1] + q[1], p[2] + q[2])];
}

// The coefficients of one parity: in each axis if the metric is even, or else
// in all together. Others are not correlated with them.
static dense_block parity_block(host *h, const coefficients *c, size_t size,
                                bool even, int parity, double *error) {
  int *index = host_alloc(h, (double)size, sizeof(int));
  int(*powers)[MAX_AXES] = host_alloc(h, (double)size, sizeof *powers);
  size_t n = 0;
  for (int i = 0; i < (int)size; i++) {
    int *p = powers[n];
    powers_of(c, i, p);
    const int sum = p[0] + p[1] + p[2];
    const int own = even ? p[0] % 2 + p[1] % 2 * 2 + p[2] % 2 * 4 : sum % 2;
    if (own == parity && sum <= c->degree && covariance(c, p, p) > 1e-200) {
      index[n++] = i + 1;
    }
  }
  double *values = host_zeros(h, (double)(n * n));
  double all = 0;
  double added = 0;
  for (size_t j = 0; j < n; j++) {
    for (size_t i = 0; i <= j; i++) {
      values[j * n + i] = covariance(c, powers[i], powers[j]);
      all += 2 * fabs(values[j * n + i]);
    }
    added += JITTER * values[j * n + j];
    values[j * n + j] += JITTER * values[j * n + j];
  }
  const matrix_root root = plain_root(h, n, values, NULL);
  *error += root.factor == NULL ? all : added;
  return (dense_block){root.rank, root.rank, index, root.factor};
}

static const double *power_basis(host *h, size_t nodes, size_t powers) {
  double *basis = host_zeros(h, (double)(nodes * powers));
  const double n = (double)nodes;
  for (size_t i = 0; i < nodes * powers; i++) {
    const double x = ((double)(i % nodes) - (n - 1) / 2) / half_side(n);
    basis[i] = i < nodes ? 1 : x * basis[i - nodes];
  }
  return basis;
}

expansion random_polynomial(host *h, const linear_map *root,
                            const double dim[MAX_AXES], const mixture *wide,
                            double level, double accuracy) {
  enum { PARITIES = 1 << MAX_AXES };
  double worst[TERMS + 1] = {0};
  add_series(POLYNOMIAL_WIDTH, 1, worst);
  coefficients c = {.degree = 1};
  while (c.degree < TERMS && series_error(worst, c.degree) > accuracy) {
    c.degree++;
  }
  double series[TERMS + 1] = {level};
  const double radius = box_radius(root, dim);
  for (size_t j = 0; j < wide->count; j++) {
    add_series(wide->width[j] / radius, wide->weight[j], series);
  }
  c.lag_series = lag_series(h, root, dim, series, c.degree);
  for (int i = 0; i <= TERMS; i++) {
    for (int j = 0; j <= TERMS; j++) {
      c.binomial[i][j] = choose(i + j, i);
    }
  }
  dense_block *blocks = host_alloc(h, PARITIES, sizeof(dense_block));
  expansion e = {root->rows,
                 {{1, 1, 1}, {1, 1, 1}, {NULL}},
                 {1, 0, blocks},
                 series_error(series, c.degree)};
  bool even = true;
  for (int a = 0; a < e.axes; a++) {
    e.bases.dim[a] = (size_t)dim[a];
    e.bases.core_dim[a] = (size_t)c.degree + 1;
    e.bases.basis[a] = power_basis(h, e.bases.dim[a], e.bases.core_dim[a]);
    e.core.size *= e.bases.core_dim[a];
    for (int b = 0; b < a; b++) {
      even = even && box_metric(root, dim, a, b) == 0;
    }
  }
  for (int parity = 0; parity < (even ? 1 << e.axes : 2); parity++) {
    blocks[e.core.count] =
        parity_block(h, &c, e.core.size, even, parity, &e.error);
    e.core.count += blocks[e.core.count].rows > 0;
  }
  return e;
}
