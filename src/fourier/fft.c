#include "fourier/fft.h"

#include <fftw3.h>
#include <math.h>

// Measured plans differ from run to run, and so would the last bits of a field.
static const unsigned FLAGS = FFTW_ESTIMATE | FFTW_DESTROY_INPUT;

// Estimated plans slow down sharply once a transform outgrows the first cache.
// Longer ones are made of two FFTW plans, by one Cooley-Tukey step.
enum { LONGEST_DIRECT = 4000, LONGEST_SPLIT = 1 << 17, ROW = 1280 };

struct fft_plan {
  fftw_plan rows;
  fftw_plan columns; // NULL if there is one row
  size_t radix, length, keep;
  const cplx *twiddles;
};

static void destroy(void *plan) {
  fftw_destroy_plan(plan);
}

static fftw_plan owned(host *h, fftw_plan plan) {
  if (plan == NULL) {
    h->fail("memory", "FFTW could not plan a transform.");
  }
  host_own(h, plan, destroy);
  return plan;
}

// Planning a short transform takes longer than a small field does, so the first
// plans are kept. None is ever dropped, as an outer call may be using it.
enum { KEPT_PLANS = 128 };
typedef enum { COMPLEX, TO_REAL, FROM_REAL } line_kind;
static struct {
  line_kind kind;
  int length, in, out; // the last two are alignments
  fftw_plan plan;
} kept[KEPT_PLANS];
static size_t n_kept;

void fft_close(void) {
  while (n_kept > 0) {
    fftw_destroy_plan(kept[--n_kept].plan);
  }
}

static fftw_plan line_plan(host *h, line_kind kind, size_t length, void *in,
                           void *out) {
  const int n = (int)length;
  const int from = fftw_alignment_of(in);
  const int to = fftw_alignment_of(out);
  for (size_t i = 0; i < n_kept; i++) {
    if (kept[i].kind == kind && kept[i].length == n && kept[i].in == from &&
        kept[i].out == to) {
      return kept[i].plan;
    }
  }
  fftw_plan plan = NULL;
  if (kind == COMPLEX) {
    plan = fftw_plan_dft_1d(n, in, out, FFTW_BACKWARD, FLAGS);
  } else if (kind == TO_REAL) {
    plan = fftw_plan_dft_c2r_1d(n, in, out, FLAGS);
  } else {
    plan = fftw_plan_dft_r2c_1d(n, in, out, FLAGS);
  }
  if (plan == NULL || n_kept == KEPT_PLANS || n > LONGEST_DIRECT) {
    return owned(h, plan);
  }
  kept[n_kept].kind = kind;
  kept[n_kept].length = n;
  kept[n_kept].in = from;
  kept[n_kept].out = to;
  return kept[n_kept++].plan = plan;
}

const cplx *unit_roots(host *h, size_t n, size_t count) {
  cplx *roots = host_alloc(h, (double)count, sizeof(cplx));
  for (size_t k = 0; k < count; k++) {
    const double turns = (double)k / (double)n;
    const double angle = 4 * acos(0.0) * (turns > 0.5 ? turns - 1 : turns);
    roots[k] = (cplx){cos(angle), sin(angle)};
  }
  return roots;
}

// Rows must stay aligned, so their length is a multiple of 4.
static size_t choose_radix(size_t n) {
  size_t radix = 1;
  while (n > LONGEST_DIRECT && n <= LONGEST_SPLIT && radix < 32 &&
         n / radix > ROW && n % (8 * radix) == 0) {
    radix *= 2;
  }
  return radix;
}

static const cplx *twiddles(host *h, size_t radix, size_t length) {
  const cplx *fine = unit_roots(h, radix * length, length);
  const cplx *coarse = unit_roots(h, radix, radix);
  cplx *table = host_alloc(h, (double)(radix * length), sizeof(cplx));
  for (size_t j = 0; j < radix; j++) {
    for (size_t k = 0; k < length; k++) {
      table[j * length + k] =
          times(coarse[j * k / length], fine[j * k % length]);
    }
  }
  return table;
}

fft_plan *fft_plan_complex(host *h, size_t n, size_t keep, cplx *in,
                           cplx *out) {
  fft_plan *p = host_alloc(h, 1, sizeof *p);
  const size_t radix = choose_radix(n);
  *p = (fft_plan){.radix = radix, .length = n / radix, .keep = keep};
  fftw_complex *from = (fftw_complex *)in;
  fftw_complex *to = (fftw_complex *)out;
  const int length = (int)p->length;
  p->rows = line_plan(h, COMPLEX, p->length, in, out);
  if (radix > 1) {
    const int height = (int)radix;
    p->columns =
        owned(h, fftw_plan_many_dft(1, &height, length, from, NULL, length, 1,
                                    to, NULL, length, 1, FFTW_BACKWARD, FLAGS));
    p->twiddles = twiddles(h, radix, p->length);
  }
  return p;
}

static void execute(fftw_plan plan, cplx *in, cplx *out) {
  fftw_execute_dft(plan, (fftw_complex *)in, (fftw_complex *)out);
}

void fft_complex(const fft_plan *plan, cplx *restrict in, cplx *restrict out) {
  const fft_plan p = *plan;
  if (p.columns == NULL) {
    execute(p.rows, in, out);
    return;
  }
  execute(p.columns, in, out);
  for (size_t j = 0; j < p.radix; j++) {
    const size_t first = j * p.length;
    for (size_t k = first; j > 0 && k < first + p.length; k++) {
      out[k] = times(out[k], p.twiddles[k]);
    }
    execute(p.rows, out + first, in + first);
  }
  // Row j holds the outputs j, j + radix, ...; a cache line of each at a time.
  for (size_t k = 0; k * p.radix < p.keep; k += 4) {
    for (size_t j = 0; j < p.radix; j++) {
      const cplx *from = in + j * p.length + k;
      cplx *to = out + k * p.radix + j;
      to[0] = from[0];
      to[p.radix] = from[1];
      to[2 * p.radix] = from[2];
      to[3 * p.radix] = from[3];
    }
  }
}

fft_plan *fft_plan_real(host *h, size_t n, cplx *in, double *out) {
  fft_plan *p = host_alloc(h, 1, sizeof *p);
  *p = (fft_plan){.rows = line_plan(h, TO_REAL, n, in, out)};
  return p;
}

void fft_real(const fft_plan *plan, cplx *in, double *out) {
  fftw_execute_dft_c2r(plan->rows, (fftw_complex *)in, out);
}

fft_plan *fft_plan_from_real(host *h, size_t n, double *in, cplx *out) {
  fft_plan *p = host_alloc(h, 1, sizeof *p);
  *p = (fft_plan){.rows = line_plan(h, FROM_REAL, n, in, out)};
  return p;
}

void fft_from_real(const fft_plan *plan, double *in, cplx *out) {
  fftw_execute_dft_r2c(plan->rows, in, (fftw_complex *)out);
}

fft_plan *fft_plan_array(host *h, const size_t m[MAX_AXES], cplx *in,
                         double *out) {
  fft_plan *p = host_alloc(h, 1, sizeof *p);
  *p = (fft_plan){
      .rows = owned(h, fftw_plan_dft_c2r_3d((int)m[2], (int)m[1], (int)m[0],
                                            (fftw_complex *)in, out, FLAGS))};
  return p;
}

fft_plan *fft_plan_from_array(host *h, const size_t m[MAX_AXES], double *in,
                              cplx *out) {
  fft_plan *p = host_alloc(h, 1, sizeof *p);
  *p = (fft_plan){
      .rows = owned(h, fftw_plan_dft_r2c_3d((int)m[2], (int)m[1], (int)m[0], in,
                                            (fftw_complex *)out, FLAGS))};
  return p;
}
