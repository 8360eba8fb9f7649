// Turning bands: each place adds up the nearest node of every line's process.
#include <string.h>

#include "draw/part.h"

#ifdef HAVE_AVX2_PATH
#include <immintrin.h>
#endif

// Lines are drawn a few at a time, so that they stay in cache.
enum { BATCH = 8, POINTS = 512 };

typedef struct {
  const bands *bands;
  team who;
  void **line_work; // one per worker
  double *lines;
  const noise *source;
  size_t first, count; // the lines in hand
  double *out;
} bands_work;

static void *prepare(host *h, const part *self, team who) {
  const bands *b = self->data;
  bands_work *w = host_alloc(h, 1, sizeof *w);
  *w = (bands_work){.bands = b, .who = who};
  w->line_work = (void **)host_alloc(h, who.threads, sizeof(void *));
  for (int i = 0; i < who.threads; i++) {
    w->line_work[i] = b->line.prepare(h, &b->line, (team){1, NULL, false});
  }
  w->lines = host_zeros(h, (double)b->line_nodes * BATCH);
  return w;
}

static void draw_line(void *context, size_t i, int worker) {
  const bands_work *w = context;
  const part *line = &w->bands->line;
  const noise source = noise_share(w->source, w->first + i, w->bands->count,
                                   (w->first + i) * line->noise_length);
  line->draw(w->line_work[worker], &source,
             w->lines + i * w->bands->line_nodes);
}

typedef struct {
  const double *x, *y, *z;
  double e[4];
  double last;
  const double *line;
} projection;

// Adds one line to the points from `first` to `end`.
static void project(projection p, size_t first, size_t end, double *out) {
  for (size_t i = first; i < end; i++) {
    out[i] += p.line[band_node(p.e, p.x[i], p.y[i], p.z[i], p.last)];
  }
}

#ifdef HAVE_AVX2_PATH
// Adds one line to four points at a time. Returns the first point that is left.
__attribute__((target("avx2"))) static size_t
project_avx2(projection p, size_t first, size_t end, double *out) {
  const __m256d last = _mm256_set1_pd(p.last);
  for (; first + 4 <= end; first += 4) {
    const __m256d at = (p.e[0] * _mm256_loadu_pd(p.x + first) +
                        p.e[1] * _mm256_loadu_pd(p.y + first)) +
                       (p.e[2] * _mm256_loadu_pd(p.z + first) + p.e[3]);
    const __m128i node = _mm256_cvttpd_epi32(
        _mm256_min_pd(_mm256_max_pd(at, _mm256_setzero_pd()), last));
    const uint64_t low = (uint64_t)_mm_cvtsi128_si64(node);
    const uint64_t high = (uint64_t)_mm_extract_epi64(node, 1);
    const __m256d values = {p.line[(uint32_t)low], p.line[low >> 32],
                            p.line[(uint32_t)high], p.line[high >> 32]};
    _mm256_storeu_pd(out + first, _mm256_loadu_pd(out + first) + values);
  }
  return first;
}
#endif

static void add_lines(void *context, size_t block, int worker) {
  (void)worker;
  const bands_work *w = context;
  const bands *b = w->bands;
  const size_t end = min_size((block + 1) * POINTS, b->places);
  projection p = {.x = b->points,
                  .y = b->points + b->places,
                  .z = b->points + 2 * b->places,
                  .last = (double)b->line_nodes - 1};
  for (size_t j = 0; j < w->count; j++) {
    memcpy(p.e, b->directions + 4 * (w->first + j), sizeof p.e);
    p.line = w->lines + j * b->line_nodes;
    size_t first = block * POINTS;
#ifdef HAVE_AVX2_PATH
    if (w->source->avx2) {
      first = project_avx2(p, first, end, w->out);
    }
#endif
    project(p, first, end, w->out);
  }
}

static void draw(void *prepared, const noise *source, double *out) {
  bands_work *w = prepared;
  const bands *b = w->bands;
  w->source = source;
  w->out = out;
  memset(out, 0, b->places * sizeof(double));
  for (w->first = 0; w->first < b->count; w->first += BATCH) {
    w->count = min_size(BATCH, b->count - w->first);
    parallel_for(w->who, w->count, b->line.cost, draw_line, w);
    parallel_for(w->who, blocks_of(b->places, POINTS), 2.0 * BATCH * POINTS,
                 add_lines, w);
    if (w->who.host != NULL) {
      w->who.host->poll(w->who.host, -1);
    }
  }
}

part bands_part(const bands *b) {
  return (part){.data = b,
                .size = b->places,
                .noise_length = b->count * b->line.noise_length,
                .cost =
                    (double)b->count * (b->line.cost + 2.0 * (double)b->places),
                .shares = true,
                .prepare = prepare,
                .draw = draw};
}
