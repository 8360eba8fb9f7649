// Pieces grow with t up to 4, sixteen to an octave, which suits a power or
// logarithm at 0. From there they are 1/4 wide, which suits oscillation.
#include "kernel/table.h"

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "fourier/fft.h"

enum { TERMS = 10, PER_OCTAVE = 16, GRADED = 32 * PER_OCTAVE };

static const double UNIFORM_FROM = 4;
static const double PER_UNIT = 4;

// The piece that holds t, and t's place in it, from -1 to 1.
static inline size_t locate(double t, double *x) {
  if (t >= UNIFORM_FROM) {
    const double position = (t - UNIFORM_FROM) * PER_UNIT;
    const int piece = (int)position;
    *x = 2 * (position - piece) - 1;
    return GRADED + (size_t)piece;
  }
  uint64_t bits;
  memcpy(&bits, &t, sizeof bits);
  *x = (double)(int64_t)(bits & 0xffffffffffffU) * 0x1p-47 - 1;
  return (size_t)(bits >> 48) - (size_t)(1023 - 30) * PER_OCTAVE;
}

static double place(size_t piece, double x) {
  if (piece >= GRADED) {
    return UNIFORM_FROM + ((double)(piece - GRADED) + (x + 1) / 2) / PER_UNIT;
  }
  const double within = (double)(piece % PER_OCTAVE) + (x + 1) / 2;
  return ldexp(TABLE_START * (1 + within / PER_OCTAVE),
               (int)(piece / PER_OCTAVE));
}

// From values at `node` to the coefficients of 1, x, x^2, ..., in place, by
// Bjorck and Pereyra's algorithm.
static void interpolate(const double *node, double *c) {
  for (int k = 1; k < TERMS; k++) {
    for (int i = TERMS - 1; i >= k; i--) {
      c[i] = (c[i] - c[i - 1]) / (node[i] - node[i - k]);
    }
  }
  for (int k = TERMS - 2; k >= 0; k--) {
    for (int i = k; i < TERMS - 1; i++) {
      c[i] -= node[k] * c[i + 1];
    }
  }
}

static size_t pieces(double end) {
  double x;
  return locate(fmax(end, UNIFORM_FROM), &x) + 1;
}

double table_cost(double end) {
  return (double)pieces(end) * TERMS;
}

static table table_build(host *h, double end, double (*f)(const void *, double),
                         const void *context) {
  double node[TERMS];
  for (int i = 0; i < TERMS; i++) {
    node[i] = cos(acos(-1.0) * (i + 0.5) / TERMS);
  }
  double *coefficients = host_alloc(h, table_cost(end), sizeof(double));
  const size_t n = pieces(end);
  for (size_t piece = 0; piece < n; piece++) {
    double *c = coefficients + piece * TERMS;
    for (int i = 0; i < TERMS; i++) {
      c[i] = f(context, place(piece, node[i]));
    }
    interpolate(node, c);
  }
  return (table){coefficients, end};
}

table table_of(host *h, double end, double (*f)(const void *, double),
               const void *context, double parameter) {
  enum { KEPT = 4, ROOM = 1024 * TERMS };
  static struct {
    double (*f)(const void *, double);
    double parameter, coefficients[ROOM];
  } kept[KEPT];
  static size_t next;
  const size_t bytes = (size_t)table_cost(end) * sizeof(double);
  for (size_t i = 0; i < KEPT; i++) {
    if (kept[i].f == f && kept[i].parameter == parameter) {
      // A copy, as a user's function may call the package and drop this one.
      return (table){
          memcpy(host_alloc(h, (double)bytes, 1), kept[i].coefficients, bytes),
          end};
    }
  }
  const table made = table_build(h, end, f, context);
  if (table_cost(end) <= ROOM) {
    kept[next].f = f;
    kept[next].parameter = parameter;
    memcpy(kept[next].coefficients, made.coefficients, bytes);
    next = (next + 1) % KEPT;
  }
  return made;
}

size_t table_values(const table *tab, size_t n, double *t) {
  const double *coefficients = tab->coefficients;
  if (coefficients == NULL) {
    return 0;
  }
  const double end = tab->end;
  size_t done = 0;
  for (; done < n && t[done] >= TABLE_START && t[done] < end; done++) {
    double x;
    const double *c = coefficients + locate(t[done], &x) * TERMS;
    const double square = x * x;
    pair sums = *(const pair *)(c + TERMS - 2); // of even powers, and of odd
#pragma GCC unroll 4
    for (int i = TERMS - 4; i >= 0; i -= 2) {
      sums = sums * square + *(const pair *)(c + i);
    }
    t[done] = sums[0] + x * sums[1];
  }
  return done;
}
