#include "base/select.h"

#include <string.h>

size_t spread_over(host *h, size_t n, size_t wanted, size_t *out) {
  bool *taken =
      memset(host_alloc(h, (double)n, sizeof(bool)), 0, n * sizeof(bool));
  size_t count = 0;
  for (size_t i = 1; i <= wanted && n > 0; i++) {
    const size_t at = (size_t)((double)n * golden_share(i));
    if (!taken[at]) {
      out[count++] = at;
    }
    taken[at] = true;
  }
  return count;
}

// Restores a heap that has its smallest value on top.
static void sift_down(size_t count, const double *x, size_t at, size_t *heap) {
  const size_t own = heap[at];
  for (size_t child = 2 * at + 1; child < count; child = 2 * at + 1) {
    child += child + 1 < count && x[heap[child + 1]] < x[heap[child]];
    if (!(x[heap[child]] < x[own])) {
      break;
    }
    heap[at] = heap[child];
    at = child;
  }
  heap[at] = own;
}

size_t largest_values(size_t n, const double *x, size_t wanted, size_t *out) {
  const size_t count = min_size(n, wanted);
  for (size_t i = 0; i < count; i++) {
    out[i] = i;
  }
  for (size_t i = count / 2; i-- > 0;) {
    sift_down(count, x, i, out);
  }
  for (size_t i = count; count > 0 && i < n; i++) {
    if (x[i] > x[out[0]]) {
      out[0] = i;
      sift_down(count, x, 0, out);
    }
  }
  return count;
}
