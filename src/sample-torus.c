// Complex noise on half of the spectrum, scaled and transformed, is one real
// field. Each slab has its own stream.
#include "sample.h"
#include "spectrum.h"

typedef struct {
  torus spectrum; // the amplitudes' layout
  size_t keep[MAX_AXES];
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
  work->transform =
      transform_plan(h, who, &work->data->spectrum, work->data->keep);
  work->workers = host_alloc(h, who.threads, sizeof(worker_noise));
  return work;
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
  noise_read(reader, 2 * r.length, (double *)out);
  for (size_t k = 0; k < r.stored; k++) {
    const double a = r.values[k];
    out[k] = (cplx){a * out[k].re, a * out[k].im};
  }
  for (size_t k = r.stored; k < r.length; k++) {
    const double a = r.values[r.length - k];
    out[k] = (cplx){a * out[k].re, a * out[k].im};
  }
}

static void draw(void *prepared, const noise *source, double *out) {
  torus_work *work = prepared;
  work->source = source;
  transform_run(work->transform, noise_row, work, out);
}

part torus_part(host *h, const torus *t, const size_t dim[MAX_AXES],
                const double *amplitude) {
  torus_data *data = host_alloc(h, 1, sizeof *data);
  *data = (torus_data){torus_reversed(t), {1, 1, 1}, amplitude};
  for (int a = 0; a < t->axes; a++) {
    data->keep[a] = dim[t->axes - 1 - a];
  }
  const size_t coefficients = (t->m[0] / 2 + 1) * t->m[1] * t->m[2];
  return (part){.data = data,
                .noise_length = 2 * coefficients,
                .cost = 200 + 3 * torus_nodes(t),
                .shares = t->axes > 1,
                .prepare = prepare,
                .draw = draw};
}
