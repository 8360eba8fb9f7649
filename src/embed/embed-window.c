// The bump is no wider than the box, so at a lag h >= 0 only the box's upper
// edges cut it, and the window is the bump's mass below half - h.
#include <math.h>

#include "embed/embed.h"

typedef struct {
  size_t size[MAX_AXES];
  double inverse_radius[MAX_AXES];
  double *mass;
} bump;

static double offset_squared(const bump *b, int axis, size_t i) {
  const double x =
      ((double)i - (double)(b->size[axis] - 1) / 2) * b->inverse_radius[axis];
  return x * x;
}

static void bump_row(void *context, size_t row, int worker) {
  (void)worker;
  const bump *b = context;
  const double rest = offset_squared(b, 1, row % b->size[1]) +
                      offset_squared(b, 2, row / b->size[1]);
  double sum = 0;
  for (size_t i = 0; i < b->size[0]; i++) {
    const double room = 1 - rest - offset_squared(b, 0, i);
    sum += room > 0.002 ? exp(-1 / room) : 0;
    b->mass[row * b->size[0] + i] = sum;
  }
}

// Running sums along the axis whose indices are `step` apart.
static void accumulate(double *x, size_t length, size_t step, size_t size) {
  for (size_t block = 0; block < length; block += step * size) {
    for (size_t i = block + step; i < block + step * size; i++) {
      x[i] += x[i - step];
    }
  }
}

void round_window(host *h, int axes, const double *half, const double *radius,
                  const size_t reach[MAX_AXES], double *out) {
  bump b = {{1, 1, 1}, {0, 0, 0}, NULL};
  ptrdiff_t top[MAX_AXES] = {0, 0, 0}; // the bump's index at the edge, at lag 0
  for (int a = 0; a < axes; a++) {
    const size_t nodes = (size_t)radius[a];
    b.size[a] = 2 * nodes + 1;
    b.inverse_radius[a] = nodes > 0 ? 1 / radius[a] : 0;
    top[a] = (ptrdiff_t)half[a] + (ptrdiff_t)nodes;
  }
  const size_t rows = b.size[1] * b.size[2];
  b.mass = host_alloc(h, (double)rows * (double)b.size[0], sizeof(double));
  const size_t length = rows * b.size[0];
  parallel_for(whole_team(h), rows, 10.0 * (double)b.size[0], bump_row, &b);
  accumulate(b.mass, length, b.size[0], b.size[1]);
  accumulate(b.mass, length, b.size[0] * b.size[1], b.size[2]);

  size_t lag[MAX_AXES];
  for (lag[2] = 0; lag[2] <= reach[2]; lag[2]++) {
    for (lag[1] = 0; lag[1] <= reach[1]; lag[1]++) {
      for (lag[0] = 0; lag[0] <= reach[0]; lag[0]++) {
        size_t index = 0;
        bool inside = true;
        for (int a = MAX_AXES - 1; a >= 0; a--) {
          const ptrdiff_t i = top[a] - (ptrdiff_t)lag[a];
          inside = inside && i >= 0;
          index = index * b.size[a] + min_size((size_t)i, b.size[a] - 1);
        }
        *out++ = inside ? b.mass[index] / b.mass[length - 1] : 0;
      }
    }
  }
}
