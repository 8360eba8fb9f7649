// The first pass transforms each slab in cache and keeps only the outputs that
// are wanted. Each kept position is one line along the last axis. The second
// pass transforms those lines two at a time, as the real and imaginary parts of
// one complex transform. Between the passes the data lie in tiles of a few
// lines, so that the second reads its memory in order.
#include "fourier/transform.h"

#include <string.h>

enum { TILE = 8, GROUP = 4, AHEAD = 3, PACK_AHEAD = 128, TWIST_RUN = 32 };

typedef struct {
  cplx *in;    // TILE / 2 rows
  cplx *out;   // GROUP rows, which is no fewer
  cplx *plane; // three axes: a slab, transposed, after its first transform
} scratch;

struct transform {
  team who;
  int axes;
  size_t m_first, m_middle, m_last;
  size_t keep_first, keep_middle, keep_last;
  size_t slabs, lines, stride, plane_stride;
  fft_plan *first, *middle, *last;
  scratch *scratch;
  cplx *tiles;               // [tile][slab][line in tile]
  size_t line_keep;          // positive for a wound line
  const cplx *fine, *coarse; // its roots of unity, in steps of 1 and m_first
  row_source source;
  void *context;
  double *out;
};

static void plan_one_axis(host *h, transform *p) {
  scratch *s = p->scratch;
  s->in = host_alloc(h, (double)p->slabs, sizeof(cplx));
  s->out = host_alloc(h, (double)p->slabs, sizeof(cplx));
  p->last = fft_plan_real(h, p->m_last, s->in, (double *)s->out);
}

static void plan_passes(host *h, transform *p) {
  size_t longest = p->m_first > p->m_last ? p->m_first : p->m_last;
  longest = p->m_middle > longest ? p->m_middle : longest;
  p->stride = padded_row(longest);
  p->plane_stride = padded_row(p->m_middle);
  for (int w = 0; w < p->who.threads; w++) {
    scratch *s = p->scratch + w;
    s->in = host_alloc(h, (double)p->stride * TILE / 2, sizeof(cplx));
    s->out = host_alloc(h, (double)p->stride * GROUP, sizeof(cplx));
    if (p->axes == 3) {
      s->plane = host_alloc(h, (double)p->plane_stride * (double)p->keep_first,
                            sizeof(cplx));
    }
  }
  const size_t tiles = blocks_of(p->lines, TILE);
  p->tiles =
      host_alloc(h, (double)tiles * (double)p->slabs * TILE, sizeof(cplx));
  // The last tile may have lines that nothing writes.
  memset(p->tiles + (tiles - 1) * p->slabs * TILE, 0,
         p->slabs * TILE * sizeof(cplx));
  const scratch *s = p->scratch;
  p->first = fft_plan_complex(h, p->m_first, p->keep_first, s->in, s->out);
  p->last = p->m_last == p->m_first && p->keep_last <= p->keep_first
                ? p->first
                : fft_plan_complex(h, p->m_last, p->keep_last, s->in, s->out);
  if (p->axes == 3) {
    p->middle = fft_plan_complex(h, p->m_middle, p->keep_middle, s->in, s->out);
  }
}

transform *transform_plan(host *h, team who, const torus *t,
                          const size_t keep[MAX_AXES]) {
  const int last = t->axes - 1;
  transform *p = host_alloc(h, 1, sizeof *p);
  *p = (transform){.who = who,
                   .axes = t->axes,
                   .m_first = t->m[0],
                   .m_middle = last == 2 ? t->m[1] : 1,
                   .m_last = t->m[last],
                   .keep_first = keep[0],
                   .keep_middle = last == 2 ? keep[1] : 1,
                   .keep_last = keep[last],
                   .slabs = t->m[last] / 2 + 1};
  p->lines = p->keep_first * p->keep_middle;
  p->scratch = host_alloc(h, who.threads, sizeof(scratch));
  if (p->axes == 1) {
    plan_one_axis(h, p);
  } else {
    plan_passes(h, p);
  }
  return p;
}

transform *transform_plan_wound(host *h, team who, const torus *t,
                                size_t keep) {
  const size_t whole[MAX_AXES] = {t->m[0], blocks_of(keep, t->m[0]), 1};
  transform *p = transform_plan(h, who, t, whole);
  p->line_keep = keep;
  p->fine = unit_roots(h, t->m[0] * t->m[1], t->m[0]);
  p->coarse = unit_roots(h, t->m[1], t->m[1]);
  return p;
}

static cplx line_root(const transform *p, size_t k) {
  return times(p->coarse[k / p->m_first % p->m_last], p->fine[k % p->m_first]);
}

// Multiplies output j of a slab by exp(2 pi i j slab / length of the line).
static void twist(const transform *p, size_t slab, cplx *restrict row) {
  cplx near[TWIST_RUN];
  for (size_t j = 0; j < TWIST_RUN; j++) {
    near[j] = line_root(p, j * slab);
  }
  for (size_t first = 0; first < p->m_first; first += TWIST_RUN) {
    const cplx far = line_root(p, first * slab);
    const size_t count = min_size(TWIST_RUN, p->m_first - first);
    for (size_t j = 0; j < count; j++) {
      row[first + j] = times(times(row[first + j], near[j]), far);
    }
  }
}

static cplx *tile_entry(const transform *p, size_t line, size_t slab) {
  return p->tiles + (line / TILE * p->slabs + slab) * TILE + line % TILE;
}

// Writes that hop from tile to tile defeat the processor's own prefetching.
static inline void prefetch_tile(const transform *p, size_t line, size_t slab,
                                 size_t slabs) {
  if (line < p->lines) {
    const cplx *entry = tile_entry(p, line, slab);
    for (size_t i = 0; i < slabs * TILE; i += 4) {
      __builtin_prefetch(entry + i, 1);
    }
  }
}

// Two axes: a group of slabs at a time, whose tile entries are adjacent.
static void first_pass_rows(void *context, size_t group, int worker) {
  const transform *p = context;
  const scratch *s = p->scratch + worker;
  const size_t first = group * GROUP;
  const size_t count = min_size(GROUP, p->slabs - first);
  for (size_t i = 0; i < count; i++) {
    p->source(p->context, first + i, 0, worker, s->in);
    fft_complex(p->first, s->in, s->out + i * p->stride);
    if (p->line_keep > 0) {
      twist(p, first + i, s->out + i * p->stride);
    }
  }
  size_t line = 0;
  for (; line + TILE <= p->lines; line += TILE) {
    cplx *to = tile_entry(p, line, first);
    prefetch_tile(p, line + AHEAD * TILE, first, count);
    for (size_t i = 0; i < count; i++) {
      memcpy(to + i * TILE, s->out + i * p->stride + line, TILE * sizeof(cplx));
    }
  }
  for (; line < p->lines; line++) {
    for (size_t i = 0; i < count; i++) {
      *tile_entry(p, line, first + i) = s->out[i * p->stride + line];
    }
  }
}

static void store_lines(const transform *p, size_t line, size_t count,
                        size_t slab, const cplx *from) {
  for (const size_t end = line + count; line < end;) {
    if (line % TILE == 0 && line + TILE <= end) {
      memcpy(tile_entry(p, line, slab), from, TILE * sizeof(cplx));
      line += TILE;
      from += TILE;
    } else {
      *tile_entry(p, line++, slab) = *from++;
    }
  }
}

// Three axes: a slab is a plane.
static void first_pass_planes(void *context, size_t slab, int worker) {
  const transform *p = context;
  const scratch *s = p->scratch + worker;
  for (size_t first = 0; first < p->m_middle; first += GROUP) {
    const size_t count = min_size(GROUP, p->m_middle - first);
    for (size_t i = 0; i < count; i++) {
      p->source(p->context, slab, first + i, worker, s->in);
      fft_complex(p->first, s->in, s->out + i * p->stride);
    }
    // Rows past `count` hold stale numbers, and land in the plane's padding.
    const size_t stride = p->stride;
    const cplx *restrict from = s->out;
    cplx *restrict to = s->plane + first;
    for (size_t j = p->keep_first; j > 0; j--, from++, to += p->plane_stride) {
#pragma GCC unroll 4
      for (size_t i = 0; i < GROUP; i++) {
        to[i] = from[i * stride];
      }
    }
  }
  for (size_t j = 0; j < p->keep_first; j++) {
    const size_t line = j * p->keep_middle;
    for (size_t i = 0; i < p->keep_middle; i += TILE) {
      prefetch_tile(p, line + i, slab, 1);
    }
    fft_complex(p->middle, s->plane + j * p->plane_stride, s->out);
    store_lines(p, line, p->keep_middle, slab, s->out);
  }
}

// Lines a and b become the whole spectrum of a + i b.
static void pack_lines(const transform *p, const cplx *restrict tile,
                       cplx *restrict rows) {
  const size_t m = p->m_last;
  const size_t stride = p->stride;
  const size_t slabs = p->slabs;
  const cplx *end = tile_entry(p, p->lines - 1, slabs - 1);
  for (size_t k = 0; k < slabs; k++, tile += TILE) {
    if (k == 0 || 2 * k == m) {
      for (size_t i = 0; i < TILE / 2; i++) {
        rows[i * stride + k] = (cplx){tile[2 * i].re, tile[2 * i + 1].re};
      }
      continue;
    }
    if (end - tile > PACK_AHEAD + TILE) {
      __builtin_prefetch(tile + PACK_AHEAD);
      __builtin_prefetch(tile + PACK_AHEAD + TILE / 2);
    }
#pragma GCC unroll 4
    for (size_t i = 0; i < TILE / 2; i++) {
      const pair a = *(const pair *)(tile + 2 * i);
      const pair b = *(const pair *)(tile + 2 * i + 1);
      const pair ib = (pair){b[1], b[0]} * (pair){-1, 1};
      *(pair *)(rows + i * stride + k) = a + ib;
      *(pair *)(rows + i * stride + m - k) = (a - ib) * (pair){1, -1};
    }
  }
}

static void unpack_lines(const cplx *restrict from, size_t n,
                         double *restrict to) {
  size_t j = 0;
  for (; j + 2 <= n; j += 2) {
    const pair a = *(const pair *)(from + j);
    const pair b = *(const pair *)(from + j + 1);
    *(pair *)(to + j) = (pair){a[0], b[0]};
    *(pair *)(to + n + j) = (pair){a[1], b[1]};
  }
  if (j < n) {
    to[j] = from[j].re;
    to[n + j] = from[j].im;
  }
}

static void second_pass(void *context, size_t tile, int worker) {
  const transform *p = context;
  const scratch *s = p->scratch + worker;
  const size_t n = p->keep_last;
  const size_t count = min_size(TILE, p->lines - tile * TILE);
  pack_lines(p, tile_entry(p, tile * TILE, 0), s->in);
  for (size_t i = 0; i < count; i += 2) {
    fft_complex(p->last, s->in + i / 2 * p->stride, s->out);
    const cplx *restrict from = s->out;
    double *restrict to = p->out + (tile * TILE + i) * n;
    if (i + 1 < count) {
      unpack_lines(from, n, to);
    } else {
      for (size_t j = 0; j < n; j++) {
        to[j] = from[j].re;
      }
    }
  }
}

// The lines of a tile are neighbouring nodes of the wound line.
static void second_pass_wound(void *context, size_t tile, int worker) {
  const transform *p = context;
  const scratch *s = p->scratch + worker;
  const size_t count = min_size(TILE, p->lines - tile * TILE);
  pack_lines(p, tile_entry(p, tile * TILE, 0), s->in);
  for (size_t i = 0; i < TILE / 2; i++) {
    fft_complex(p->last, s->in + i * p->stride, s->out + i * p->stride);
  }
  for (size_t j = 0, at = tile * TILE; at < p->line_keep;
       j++, at += p->m_first) {
    const size_t n = min_size(count, p->line_keep - at);
    for (size_t i = 0; i < n; i++) {
      const cplx both = s->out[i / 2 * p->stride + j];
      p->out[at + i] = i % 2 == 0 ? both.re : both.im;
    }
  }
}

void transform_run(transform *p, row_source source, void *context,
                   double *out) {
  if (p->axes == 1) {
    const scratch *s = p->scratch;
    source(context, 0, 0, 0, s->in);
    fft_real(p->last, s->in, (double *)s->out);
    memcpy(out, s->out, p->keep_last * sizeof(double));
    return;
  }
  p->source = source;
  p->context = context;
  p->out = out;
  const double slab_cost = 4.0 * (double)p->m_first * (double)p->m_middle;
  if (p->axes == 2) {
    parallel_for(p->who, blocks_of(p->slabs, GROUP), GROUP * slab_cost,
                 first_pass_rows, p);
  } else {
    parallel_for(p->who, p->slabs, slab_cost, first_pass_planes, p);
  }
  parallel_for(p->who, blocks_of(p->lines, TILE),
               2.0 * TILE * (double)p->m_last,
               p->line_keep > 0 ? second_pass_wound : second_pass, p);
}
