// Golub and Welsch: the nodes are the eigenvalues of the matrix of the
// polynomials' recurrence, and the weights the squares of the eigenvectors'
// first entries. Implicit QL steps find both, and need no other entry.
#include "algebra/quadrature.h"

#include <float.h>
#include <math.h>

enum { MOST_SWEEPS = 60 };

typedef struct {
  double *diagonal, *beside, *first;
} tridiagonal;

// One step, with Wilkinson's shift, on the rows from `low` to `high`.
static void sweep(tridiagonal t, size_t low, size_t high) {
  double *d = t.diagonal;
  double *e = t.beside;
  const double half = (d[low + 1] - d[low]) / (2 * e[low]);
  double lead =
      d[high] - d[low] + e[low] / (half + copysign(hypot(half, 1), half));
  double sine = 1;
  double cosine = 1;
  double moved = 0;
  for (size_t i = high; i-- > low;) {
    const double bulge = sine * e[i];
    const double kept = cosine * e[i];
    e[i + 1] = hypot(bulge, lead);
    sine = e[i + 1] > 0 ? bulge / e[i + 1] : 0;
    cosine = e[i + 1] > 0 ? lead / e[i + 1] : 1;
    const double below = d[i + 1] - moved;
    const double turned = (d[i] - below) * sine + 2 * cosine * kept;
    moved = sine * turned;
    d[i + 1] = below + moved;
    lead = cosine * turned - kept;
    const double entry = t.first[i + 1];
    t.first[i + 1] = sine * t.first[i] + cosine * entry;
    t.first[i] = cosine * t.first[i] - sine * entry;
  }
  d[low] -= moved;
  e[low] = lead;
  e[high] = 0;
}

static void diagonalise(size_t n, tridiagonal t) {
  for (size_t low = 0; low < n; low++) {
    for (int round = 0; round < MOST_SWEEPS; round++) {
      size_t high = low;
      while (high + 1 < n && fabs(t.beside[high]) > DBL_EPSILON / 4) {
        high++;
      }
      if (high == low) {
        break;
      }
      sweep(t, low, high);
    }
  }
}

void gauss_jacobi(host *h, size_t n, double a, double b, double *at,
                  double *weight) {
  const tridiagonal t = {at, host_zeros(h, (double)n),
                         host_zeros(h, (double)n)};
  t.first[0] = 1;
  at[0] = (1 + (a - b) / (a + b + 2)) / 2;
  for (size_t i = 1; i < n; i++) {
    const double k = (double)i;
    const double s = 2 * k + a + b;
    const double ratio = i == 1 ? 1 : (k + a + b) / (s - 1);
    at[i] = (1 + (a * a - b * b) / (s * (s + 2))) / 2;
    t.beside[i - 1] = sqrt(k * (k + a) * (k + b) * ratio / (s + 1)) / s;
  }
  diagonalise(n, t);
  for (size_t i = 0; i < n; i++) {
    const double node = fmin(fmax(at[i], 0), 1);
    size_t j = i;
    for (; j > 0 && at[j - 1] < node; j--) {
      at[j] = at[j - 1];
      weight[j] = weight[j - 1];
    }
    at[j] = node;
    weight[j] = t.first[i] * t.first[i];
  }
}
