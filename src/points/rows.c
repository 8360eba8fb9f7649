#include "points/rows.h"

#include <stdint.h>
#include <string.h>

static uint64_t row_hash(size_t n, size_t columns, const double *row) {
  uint64_t hash = 0;
  for (size_t a = 0; a < columns; a++) {
    const double value = row[a * n] + 0.0; // -0 is 0
    uint64_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    hash = (hash ^ bits ^ (bits >> 32U)) * 0x9E3779B97F4A7C15U;
    hash ^= hash >> 29U;
  }
  return hash;
}

static bool same_row(size_t n, size_t columns, const double *a,
                     const double *b) {
  for (size_t k = 0; k < columns; k++) {
    if (a[k * n] != b[k * n]) {
      return false;
    }
  }
  return true;
}

void first_equal_rows(host *h, size_t n, size_t columns, const double *x,
                      int *first) {
  size_t slots = 2;
  while (slots < 2 * n) {
    slots *= 2;
  }
  int *table = host_alloc(h, (double)slots, sizeof(int));
  memset(table, 0, slots * sizeof(int));
  for (size_t i = 0; i < n; i++) {
    first[i] = (int)i + 1;
    // Rows with a NaN would all probe the same ever longer run.
    if (!same_row(n, columns, x + i, x + i)) {
      continue;
    }
    size_t slot = row_hash(n, columns, x + i) & (slots - 1);
    while (table[slot] != 0 &&
           !same_row(n, columns, x + i, x + table[slot] - 1)) {
      slot = (slot + 1) & (slots - 1);
    }
    if (table[slot] == 0) {
      table[slot] = first[i];
    }
    first[i] = table[slot];
  }
}
