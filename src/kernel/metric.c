#include "kernel/metric.h"

#include <float.h>
#include <math.h>
#include <string.h>

static double inner(points map, int a, int b) {
  double sum = 0;
  for (size_t i = 0; i < map.count; i++) {
    sum += point_axis(map, a)[i] * point_axis(map, b)[i];
  }
  return sum;
}

static void rotate(size_t n, double c, double s, double *x, double *y) {
  for (size_t i = 0; i < n; i++) {
    const double first = c * x[i] - s * y[i];
    y[i] = s * x[i] + c * y[i];
    x[i] = first;
  }
}

// Jacobi's rotations, which make the columns of u orthogonal and turn v alike.
static void orthogonalise(int count, double u[][KERNEL_AXES],
                          double v[][KERNEL_AXES]) {
  const points all = {KERNEL_AXES, count, u[0]};
  bool turned = true;
  for (int sweep = 0; turned && sweep < 30; sweep++) {
    turned = false;
    for (int b = 1; b < count; b++) {
      for (int a = 0; a < b; a++) {
        const double aa = inner(all, a, a);
        const double bb = inner(all, b, b);
        const double ab = inner(all, a, b);
        if (fabs(ab) > DBL_EPSILON * sqrt(aa * bb)) {
          const double z = (bb - aa) / (2 * ab);
          const double t = copysign(1, z) / (fabs(z) + hypot(1, z));
          const double c = 1 / hypot(1, t);
          rotate(KERNEL_AXES, c, c * t, u[a], u[b]);
          rotate(KERNEL_AXES, c, c * t, v[a], v[b]);
          turned = true;
        }
      }
    }
  }
}

void half_widths(points map, double *out) {
  double u[KERNEL_AXES][KERNEL_AXES] = {{0}};
  double v[KERNEL_AXES][KERNEL_AXES] = {{0}};
  int used[KERNEL_AXES];
  int count = 0;
  for (int a = 0; a < map.axes; a++) {
    const double length = sqrt(inner(map, a, a));
    out[a] = INFINITY;
    if (length > 0) {
      for (size_t i = 0; i < map.count; i++) {
        u[count][i] = point_axis(map, a)[i] / length;
      }
      v[count][count] = 1;
      used[count++] = a;
    }
  }
  orthogonalise(count, u, v);
  const points turned = {KERNEL_AXES, count, u[0]};
  for (int i = 0; (size_t)count <= map.count && i < count; i++) {
    double square = 0;
    for (int j = 0; j < count; j++) {
      square += v[j][i] * v[j][i] / fmax(inner(turned, j, j), 1e-32);
    }
    out[used[i]] = sqrt(square) / sqrt(inner(map, used[i], used[i]));
  }
}

// By Givens' rotations, a row at a time.
linear_map triangular_map(points map) {
  linear_map root = {.rows = map.axes};
  for (size_t i = 0; i < map.count; i++) {
    double row[KERNEL_AXES] = {0};
    point_at(map, i, row);
    for (int a = 0; a < map.axes; a++) {
      const double length = hypot(root.entry[a][a], row[a]);
      if (row[a] != 0) {
        rotate(KERNEL_AXES, root.entry[a][a] / length, -row[a] / length,
               root.entry[a], row);
        row[a] = 0;
      }
    }
  }
  return root;
}

double column_length(const linear_map *map, int axis) {
  double square = 0;
  for (int row = 0; row < map->rows; row++) {
    square += map->entry[row][axis] * map->entry[row][axis];
  }
  return sqrt(square);
}

bool is_even_map(points map) {
  bool even = true;
  for (int b = 1; b < map.axes; b++) {
    for (int a = 0; a < b; a++) {
      const double size = sqrt(inner(map, a, a)) * sqrt(inner(map, b, b));
      even = even && fabs(inner(map, a, b)) <= 4 * DBL_EPSILON * size;
    }
  }
  return even;
}

// Vectors of the lattice, and the coordinates along them of the grid's axes.
typedef struct {
  double vector[MAX_AXES][MAX_AXES], coordinates[MAX_AXES][MAX_AXES];
} lattice_basis;

// The image of a vector, which is 0 if it is only rounding. Returns if not.
static bool map_vector(points map, const double *vector, double *out) {
  bool varies = false;
  for (size_t i = 0; i < map.count; i++) {
    double size = 0;
    out[i] = 0;
    for (int a = 0; a < map.axes; a++) {
      out[i] += point_axis(map, a)[i] * vector[a];
      size += fabs(point_axis(map, a)[i] * vector[a]);
    }
    varies = varies || fabs(out[i]) > 1e-14 * size;
  }
  if (!varies) {
    memset(out, 0, map.count * sizeof(double));
  }
  return varies;
}

static sheared_box box_of(host *h, points map, const size_t dim[MAX_AXES],
                          const lattice_basis *basis) {
  double *image = host_zeros(h, (double)map.count * map.axes);
  sheared_box box = {.dim = {1, 1, 1}};
  double stride = 1;
  for (int j = 0; j < map.axes; j++) {
    if (map_vector(map, basis->vector[j],
                   image + (size_t)box.axes * map.count)) {
      for (int a = 0; a < map.axes; a++) {
        const double along = basis->coordinates[j][a];
        box.basis[box.axes * map.axes + a] = basis->vector[j][a];
        box.dim[box.axes] += fabs(along) * (double)(dim[a] - 1);
        box.first += stride * fmax(-along, 0) * (double)(dim[a] - 1);
        box.steps[a] += stride * along;
      }
      stride *= box.dim[box.axes++];
    }
  }
  box.map = (points){map.count, box.axes, image};
  return box;
}

// Takes so many times vector i from vector j as shortens one most. Halves and
// ties go one way, despite rounding. False if none can be shortened.
static bool shorten(points map, double *scratch, lattice_basis *basis) {
  const int n = map.axes;
  for (int j = 0; j < n; j++) {
    map_vector(map, basis->vector[j], scratch + (size_t)j * map.count);
  }
  const points image = {map.count, n, scratch};
  double times[MAX_AXES * MAX_AXES] = {0};
  double gain[MAX_AXES * MAX_AXES] = {0};
  double most = 0;
  for (int k = 0; k < n * n; k++) {
    const int i = k % n;
    const int j = k / n;
    const double both = inner(image, i, j);
    const double own = inner(image, i, i);
    const double ratio = both / fmax(own, DBL_MIN);
    times[k] = copysign(ceil(fabs(ratio) - 0.5001), ratio);
    if (i != j && both != 0 && fabs(times[k]) <= 1e6) {
      gain[k] = times[k] * (2 * both - times[k] * own) / inner(image, j, j);
    }
    most = fmax(most, gain[k]);
  }
  for (int k = 0; most > 0 && k < n * n; k++) {
    if (gain[k] >= 0.9999 * most) {
      for (int a = 0; a < n; a++) {
        basis->vector[k / n][a] -= times[k] * basis->vector[k % n][a];
        basis->coordinates[k % n][a] += times[k] * basis->coordinates[k / n][a];
      }
      return true;
    }
  }
  return false;
}

size_t sheared_boxes(host *h, points map, const size_t dim[MAX_AXES],
                     sheared_box out[MOST_BOXES]) {
  lattice_basis basis = {{{0}}, {{0}}};
  for (int a = 0; a < MAX_AXES; a++) {
    basis.vector[a][a] = basis.coordinates[a][a] = 1;
  }
  double *scratch = host_zeros(h, (double)map.count * map.axes);
  size_t count = 0;
  do {
    out[count++] = box_of(h, map, dim, &basis);
  } while (count < MOST_BOXES && shorten(map, scratch, &basis));
  return count;
}
