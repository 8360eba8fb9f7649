// A plain sampler to compare with: whole complex FFTW transforms with measured
// plans, which give two fields each, and a scalar ziggurat, on two threads.
#include <fftw3.h>
#include <math.h>
#include <pthread.h>
#include <stdint.h>
#include <time.h>

enum { LAYERS = 256, THREADS = 2 };

// Marsaglia and Tsang's last edge, and the area of a layer.
static const double EDGE = 3.6541528853610088;
static const double AREA = 4.92867323399e-3;
static double edges[LAYERS + 1], heights[LAYERS + 1];

static uint64_t next_bits(uint64_t *state) {
  uint64_t z = *state += 0x9e3779b97f4a7c15U;
  z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9U;
  z = (z ^ z >> 27) * 0x94d049bb133111ebU;
  return z ^ z >> 31;
}

static double uniform(uint64_t *state) {
  return ((double)(int64_t)(next_bits(state) >> 11) + 0.5) * 0x1p-53;
}

static double tail(uint64_t *state) {
  for (;;) {
    const double x = -log(uniform(state)) / EDGE;
    if (-2 * log(uniform(state)) > x * x) {
      return EDGE + x;
    }
  }
}

static inline double normal(uint64_t *state) {
  for (;;) {
    const uint64_t bits = next_bits(state);
    const uint64_t i = bits % LAYERS;
    const double x = (double)((int64_t)bits >> 11) * 0x1p-52 * edges[i];
    if (fabs(x) < edges[i + 1]) {
      return x;
    }
    if (i == 0) {
      return copysign(tail(state), x);
    }
    const double y =
        heights[i] + uniform(state) * (heights[i + 1] - heights[i]);
    if (y < exp(-x * x / 2)) {
      return x;
    }
  }
}

static void build_layers(void) {
  edges[0] = AREA / exp(-EDGE * EDGE / 2);
  edges[1] = EDGE;
  for (int i = 1; i < LAYERS; i++) {
    heights[i] = exp(-edges[i] * edges[i] / 2);
    edges[i + 1] =
        i + 1 < LAYERS ? sqrt(-2 * log(heights[i] + AREA / edges[i])) : 0;
  }
  heights[LAYERS] = 1;
}

typedef struct {
  size_t side, size, nodes, pairs; // of the grid, and the nodes of the torus
  const double *amplitude;
  fftw_plan plan;
  fftw_complex *array;
  double *out;
  uint64_t state;
} share;

static void *draw_pairs(void *argument) {
  const share s = *(const share *)argument;
  uint64_t state = s.state;
  for (double *out = s.out; out < s.out + 2 * s.pairs * s.size;
       out += 2 * s.size) {
    for (size_t i = 0; i < s.nodes; i++) {
      s.array[i][0] = s.amplitude[i] * normal(&state);
      s.array[i][1] = s.amplitude[i] * normal(&state);
    }
    fftw_execute_dft(s.plan, s.array, s.array);
    for (size_t line = 0; line < s.size / s.side; line++) {
      const size_t row = line % s.side + line / s.side * 2 * s.side;
      for (size_t i = 0; i < s.side; i++) {
        out[line * s.side + i] = s.array[row * 2 * s.side + i][0];
        out[s.size + line * s.side + i] = s.array[row * 2 * s.side + i][1];
      }
    }
  }
  return NULL;
}

static double now(void) {
  struct timespec t;
  (void)clock_gettime(CLOCK_MONOTONIC, &t);
  return (double)t.tv_sec + 1e-9 * (double)t.tv_nsec;
}

// Draws `count` fields, a multiple of 4, on a cube with a torus of twice its
// side. `seconds` leaves out the planning and all allocation.
void plain_fields(const int *axes, const int *side, const int *count,
                  const double *amplitude, double *out, double *seconds) {
  const int torus[3] = {2 * *side, 2 * *side, 2 * *side};
  const size_t size = (size_t)pow(*side, *axes);
  share shares[THREADS];
  pthread_t threads[THREADS];
  build_layers();
  for (size_t i = 0; i < THREADS; i++) {
    share *s = shares + i;
    *s = (share){.side = (size_t)*side,
                 .size = size,
                 .nodes = size << *axes,
                 .pairs = (size_t)*count / 2 / THREADS,
                 .amplitude = amplitude,
                 .array = fftw_alloc_complex(size << *axes),
                 .state = i << 62};
    s->out = out + i * 2 * s->pairs * size;
    s->plan = fftw_plan_dft(*axes, torus, s->array, s->array, FFTW_BACKWARD,
                            FFTW_MEASURE);
    for (size_t k = 0; k < s->nodes; k++) {
      s->array[k][0] = 0;
    }
  }
  *seconds = -now();
  for (size_t i = 0; i < THREADS; i++) {
    (void)pthread_create(threads + i, NULL, draw_pairs, shares + i);
  }
  for (size_t i = 0; i < THREADS; i++) {
    (void)pthread_join(threads[i], NULL);
  }
  *seconds += now();
  for (size_t i = 0; i < THREADS; i++) {
    fftw_destroy_plan(shares[i].plan);
    fftw_free(shares[i].array);
  }
}
