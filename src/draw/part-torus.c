// Complex noise on half of the spectrum, scaled and transformed, is one real
// field. Each slab has its own stream.
#include "draw/part.h"
#include "fourier/spectrum.h"

enum { RUN = 256 };

typedef struct {
  torus spectrum; // the amplitudes' layout
  size_t keep[MAX_AXES];
  bool wound;
  const double *amplitude;
} torus_data;

typedef struct {
  noise_reader reader;
  char gap[64]; // keeps the workers' generators off one cache line
} worker_noise;

typedef struct {
  const torus_data *data;
  transform *transform;
  worker_noise *workers;
  const noise *source;
} torus_work;

static void *prepare(host *h, const part *self, team who) {
  torus_work *work = host_alloc(h, 1, sizeof *work);
  work->data = self->data;
  const torus_data *d = work->data;
  work->transform = d->wound
                        ? transform_plan_wound(h, who, &d->spectrum, d->keep[0])
                        : transform_plan(h, who, &d->spectrum, d->keep);
  work->workers = host_alloc(h, who.threads, sizeof(worker_noise));
  return work;
}

// In short runs, so that the noise is scaled while it is in the first cache,
// and the amplitudes arrive while it is being made.
static void scaled_noise(noise_reader *reader, stored_row r, pair *restrict z) {
  for (size_t first = 0; first < r.length; first += RUN) {
    const size_t end = min_size(first + RUN, r.length);
    const size_t mirror = min_size(end, r.stored);
    for (size_t k = first; k < mirror; k += 8) {
      __builtin_prefetch(r.values + k);
    }
    noise_read(reader, 2 * (end - first), (double *)(z + first));
    size_t k = first;
#pragma GCC unroll 4
    for (; k < mirror; k++) {
      z[k] *= r.values[k];
    }
#pragma GCC unroll 4
    for (; k < end; k++) {
      z[k] *= r.values[r.length - k];
    }
  }
}

static void noise_row(void *context, size_t slab, size_t row, int worker,
                      cplx *restrict out) {
  const torus_work *work = context;
  const torus *t = &work->data->spectrum;
  const stored_row r = torus_row(t, work->data->amplitude, slab, row);
  noise_reader *reader = &work->workers[worker].reader;
  if (row == 0) {
    const size_t rows = t->axes == 3 ? t->m[1] : 1;
    noise_open(reader, work->source, slab, slab * rows * 2 * r.length);
  }
  scaled_noise(reader, r, (pair *)out);
}

static void draw(void *prepared, const noise *source, double *out) {
  torus_work *work = prepared;
  work->source = source;
  transform_run(work->transform, noise_row, work, out);
}

part torus_part(host *h, const torus *spectrum, const size_t dim[MAX_AXES],
                bool wound, const double *amplitude) {
  const int last = spectrum->axes - 1;
  torus_data *data = host_alloc(h, 1, sizeof *data);
  *data = (torus_data){*spectrum, {dim[0], 1, 1}, wound, amplitude};
  for (int a = 0; !wound && a <= last; a++) {
    data->keep[a] = dim[last - a];
  }
  const size_t slab = (size_t)torus_nodes(spectrum) / spectrum->m[last];
  return (part){.data = data,
                .size = dim[0] * dim[1] * dim[2],
                .noise_length = 2 * slab * torus_stored(spectrum, last),
                .cost = 200 + 3 * torus_nodes(spectrum),
                .shares = last > 0,
                .prepare = prepare,
                .draw = draw};
}
