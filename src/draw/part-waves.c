// A non-uniform FFT: each wave is spread over the nearest frequencies of a
// torus, and the spreading is divided out after the transform.
#include <string.h>

#include "draw/part.h"
#include "fourier/transform.h"

typedef struct {
  const waves *waves;
  transform *transform;
  torus layout;
  cplx *spread;                // on the whole layout
  const cplx *turns[MAX_AXES]; // per axis of the layout
  double *normals;
} waves_work;

// The factors that move the origin of an axis to its middle node.
static const cplx *middle_turns(host *h, size_t m, size_t nodes) {
  const cplx *roots = unit_roots(h, m, m);
  cplx *turns = host_alloc(h, (double)m, sizeof(cplx));
  for (size_t k = 0; k < m; k++) {
    turns[k] = roots[(m - k) * (nodes / 2) % m];
  }
  return turns;
}

static void *prepare(host *h, const part *self, team who) {
  const waves *v = self->data;
  waves_work *w = host_alloc(h, 1, sizeof *w);
  *w = (waves_work){
      .waves = v,
      .layout = torus_reversed(&v->torus),
      .spread = host_alloc(h, torus_nodes(&v->torus), sizeof(cplx)),
      .normals = host_alloc(h, 2 * (double)v->count, sizeof(double))};
  size_t keep[MAX_AXES] = {1, 1, 1};
  for (int a = 0; a < MAX_AXES; a++) {
    keep[a] = a < v->torus.axes ? v->dim[v->torus.axes - 1 - a] : 1;
    w->turns[a] = middle_turns(h, w->layout.m[a], keep[a]);
  }
  w->transform = transform_plan(h, who, &w->layout, keep);
  return w;
}

// Spreads one wave along an axis of the layout, and those before it.
static void spread_wave(const waves_work *w, size_t wave, int axis, pair value,
                        cplx *to) {
  const waves *v = w->waves;
  const int own = v->torus.axes - 1 - axis;
  const size_t m = w->layout.m[axis];
  const size_t lead =
      axis == 0 ? 1 : w->layout.m[0] * (axis == 2 ? w->layout.m[1] : 1);
  const double *weight =
      v->weights + ((size_t)own * v->count + wave) * v->width;
  size_t k = (size_t)v->first[(size_t)own * v->count + wave] - 1;
  for (size_t i = 0; i < v->width; i++, k = k + 1 == m ? 0 : k + 1) {
    if (axis == 0) {
      *(pair *)(to + k) += weight[i] * value;
    } else {
      spread_wave(w, wave, axis - 1, weight[i] * value, to + k * lead);
    }
  }
}

// The Hermitian part of the spread waves, whose transform is the real part.
static void hermitian_row(void *context, size_t slab, size_t row, int worker,
                          cplx *out) {
  (void)worker;
  const waves_work *w = context;
  const size_t *m = w->layout.m;
  const size_t j = w->layout.axes == 3 ? row : slab;
  const size_t k = w->layout.axes == 3 ? slab : 0;
  const cplx *own = w->spread + (k * m[1] + j) * m[0];
  const cplx *mirror =
      w->spread + ((m[2] - k) % m[2] * m[1] + (m[1] - j) % m[1]) * m[0];
  const cplx turn = times(w->turns[1][j], w->turns[2][k]);
  for (size_t i = 0; i < (w->layout.axes == 1 ? m[0] / 2 + 1 : m[0]); i++) {
    const cplx other = mirror[i == 0 ? 0 : m[0] - i];
    const cplx mean = {(own[i].re + other.re) / 2, (own[i].im - other.im) / 2};
    out[i] = times(times(mean, w->turns[0][i]), turn);
  }
}

static void draw(void *prepared, const noise *source, double *out) {
  waves_work *w = prepared;
  const waves *v = w->waves;
  noise_reader reader;
  noise_open(&reader, source, 0, 0);
  noise_read(&reader, 2 * v->count, w->normals);
  memset(w->spread, 0, (size_t)torus_nodes(&v->torus) * sizeof(cplx));
  for (size_t i = 0; i < v->count; i++) {
    spread_wave(w, i, v->torus.axes - 1,
                v->amplitude[i] * *(const pair *)(w->normals + 2 * i),
                w->spread);
  }
  transform_run(w->transform, hermitian_row, w, out);
  const double *y = v->gain + v->dim[0];
  const double *z = y + v->dim[1];
  for (size_t line = 0; line < v->dim[1] * v->dim[2]; line++) {
    const double gain = y[line % v->dim[1]] * z[line / v->dim[1]];
    for (size_t i = 0; i < v->dim[0]; i++) {
      *out++ *= gain * v->gain[i];
    }
  }
}

part waves_part(const waves *v) {
  double spreading = (double)v->count;
  for (int a = 0; a < v->torus.axes; a++) {
    spreading *= (double)v->width;
  }
  return (part){.data = v,
                .size = v->dim[0] * v->dim[1] * v->dim[2],
                .noise_length = 2 * v->count,
                .cost = spreading + 4 * torus_nodes(&v->torus),
                .prepare = prepare,
                .draw = draw};
}
