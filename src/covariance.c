#include "covariance.h"

#include <math.h>
#include <string.h>
#ifdef HAVE_AVX2_PATH
#include <immintrin.h>
#endif

#include "product.h"
#include "simd.h"

// Keeps the square of a length finite.
static const double FARTHEST = 1e150;

team kernel_prepare(host *h, kernel *k, double count) {
  team who = whole_team(h);
  k->cost = 0;
  for (size_t i = 0; i < k->n_terms; i++) {
    for (size_t j = 0; j < k->terms[i].n_factors; j++) {
      factor *f = k->terms[i].factors + j;
      f->shape.quick = k->quick;
      f->shape.avx2 = h->avx2;
      bool serial = f->family == NULL;
      if (!serial && f->family->direct != NULL &&
          f->shape.table.coefficients == NULL) {
        const double end = f->family->table_end(&f->shape);
        // A table is likely to be found ready, but is not the same to the bit.
        serial = count < table_cost(end) / (k->quick ? 16 : 1);
        if (!serial) {
          f->shape.table = table_of(h, end, f->family->direct, &f->shape,
                                    f->shape.parameter[0]);
        }
      }
      k->cost += serial ? 200 : 20;
      who.threads = serial ? 1 : who.threads;
    }
  }
  return who;
}

static void map_row(const linear_map *map, int row, lags at,
                    double *restrict out) {
  const double *e = map->entry[row];
  const double *x = at.axis[0];
  const double *y = at.axis[1];
  const double *z = at.axis[2];
  for (size_t i = 0; i < at.n; i++) {
    out[i] = e[0] * x[i] + e[1] * y[i] + e[2] * z[i];
  }
  if (at.axis[MAX_AXES] != NULL) {
    add_scaled(false, at.n, e[MAX_AXES], at.axis[MAX_AXES], out);
  }
}

// For any number of rows and axes.
static void lengths_by_row(const linear_map *map, lags at,
                           double *restrict out) {
  double rows[KERNEL_AXES][LAG_CHUNK];
  for (int row = 0; row < KERNEL_AXES; row++) {
    map_row(map, row, at, rows[row]);
  }
  for (size_t i = 0; i < at.n; i++) {
    const double u[] = {rows[0][i], rows[1][i], rows[2][i], rows[3][i]};
    const double square = u[0] * u[0] + u[1] * u[1] + u[2] * u[2] + u[3] * u[3];
    out[i] = square > 1e-300 && square < 1e300
                 ? sqrt(square)
                 : fmin(hypot(hypot(u[0], u[1]), hypot(u[2], u[3])), FARTHEST);
  }
}

#ifdef HAVE_AVX2_PATH
// Four at a time, up to any that needs care. Returns the first that is left.
__attribute__((target("avx2"))) static size_t
map_lengths_avx2(const linear_map *map, lags at, size_t first, double *out) {
  const linear_map m = *map;
  for (; first + 4 <= at.n; first += 4) {
    const __m256d x = _mm256_loadu_pd(at.axis[0] + first);
    const __m256d y = _mm256_loadu_pd(at.axis[1] + first);
    const __m256d z = _mm256_loadu_pd(at.axis[2] + first);
    const __m256d u = m.entry[0][0] * x + m.entry[0][1] * y + m.entry[0][2] * z;
    const __m256d v = m.entry[1][0] * x + m.entry[1][1] * y + m.entry[1][2] * z;
    __m256d square = u * u + v * v;
    if (m.rows > 2) {
      const double *e = m.entry[2];
      const __m256d w = e[0] * x + e[1] * y + e[2] * z;
      square += w * w;
    }
    if (_mm256_movemask_pd((__m256d)((square > 1e-300) & (square < 1e300))) !=
        15) {
      break;
    }
    _mm256_storeu_pd(out + first, _mm256_sqrt_pd(square));
  }
  return first;
}

// The same, eight at a time and to the very end.
WIDE_PATH size_t map_lengths_wide(const linear_map *map, lags at, size_t first,
                                  double *out) {
  for (; first < at.n; first += 8) {
    const __mmask8 in = (__mmask8)((1U << min_size(8, at.n - first)) - 1);
    const __m512d x = _mm512_maskz_loadu_pd(in, at.axis[0] + first);
    const __m512d y = _mm512_maskz_loadu_pd(in, at.axis[1] + first);
    const __m512d z = _mm512_maskz_loadu_pd(in, at.axis[2] + first);
    __m512d square = _mm512_setzero_pd();
    for (int row = 0; row < map->rows; row++) {
      const double *e = map->entry[row];
      const __m512d u = e[0] * x + e[1] * y + e[2] * z;
      square += u * u;
    }
    if ((in & _mm512_cmp_pd_mask(square, _mm512_set1_pd(1e-300), _CMP_GT_OQ) &
         _mm512_cmp_pd_mask(square, _mm512_set1_pd(1e300), _CMP_LT_OQ)) != in) {
      return first;
    }
    _mm512_mask_storeu_pd(out + first, in, _mm512_sqrt_pd(square));
  }
  return at.n;
}
#endif

void map_lengths(const linear_map *map, lags at, bool avx2,
                 double *restrict out) {
  (void)avx2;
  bool wide = map->rows > MAX_AXES;
  for (int row = 0; row < map->rows; row++) {
    wide = wide || map->entry[row][MAX_AXES] != 0;
  }
  if (wide) {
    lengths_by_row(map, at, out);
    return;
  }
  const linear_map m = *map;
  const double *x = at.axis[0];
  const double *y = at.axis[1];
  const double *z = at.axis[2];
  for (size_t i = 0; i < at.n; i++) {
#ifdef HAVE_AVX2_PATH
    if (avx2 && i % 4 == 0) {
      i = has_wide_path(avx2) ? map_lengths_wide(map, at, i, out)
                              : map_lengths_avx2(map, at, i, out);
      if (i == at.n) {
        return;
      }
    }
#endif
    const double u =
        m.entry[0][0] * x[i] + m.entry[0][1] * y[i] + m.entry[0][2] * z[i];
    const double v =
        m.entry[1][0] * x[i] + m.entry[1][1] * y[i] + m.entry[1][2] * z[i];
    const double w =
        m.entry[2][0] * x[i] + m.entry[2][1] * y[i] + m.entry[2][2] * z[i];
    const double square = u * u + v * v + w * w;
    if (square > 1e-300 && square < 1e300) {
      out[i] = sqrt(square);
    } else {
      out[i] = fmin(hypot(hypot(u, v), w), FARTHEST);
    }
  }
}

static void stretched_lengths(const factor *f, lags at, double *restrict out) {
  linear_map space = f->map;
  space.rows--;
  memset(space.entry[space.rows], 0, sizeof space.entry[0]);
  map_lengths(&space, at, f->shape.avx2, out);
  double u[LAG_CHUNK];
  map_row(&f->map, space.rows, at, u);
  double gain = 1;
  for (size_t i = 0; i < at.n; i++) {
    if (i == 0 || u[i] != u[i - 1]) {
      gain = pow(1 + pow(fabs(u[i]), f->alpha), -f->beta / 2);
    }
    out[i] *= gain;
  }
}

static void factor_values(const factor *f, lags at, double *out) {
  if (f->family != NULL) {
    if (f->stretched) {
      stretched_lengths(f, at, out);
    } else {
      map_lengths(&f->map, at, f->shape.avx2, out);
    }
    f->family->values(&f->shape, at.n, out);
    return;
  }
  double in[KERNEL_AXES * LAG_CHUNK];
  if (f->of_lag) {
    for (int row = 0; row < f->map.rows; row++) {
      map_row(&f->map, row, at, in + (size_t)row * at.n);
    }
  } else {
    map_lengths(&f->map, at, false, in);
  }
  f->call(f->call_data, at.n, f->of_lag ? f->map.rows : 1, in, out);
}

static void term_values(const term *summand, lags at, double *restrict out) {
  double values[LAG_CHUNK];
  factor_values(summand->factors, at, out);
  for (size_t f = 1; f < summand->n_factors; f++) {
    factor_values(summand->factors + f, at, values);
    for (size_t i = 0; i < at.n; i++) {
      out[i] *= values[i];
    }
  }
}

// Adds a term of several variables, evaluated only where its sill is not 0.
static void add_with_sills(const kernel *k, const term *summand, lags at,
                           double *restrict out) {
  const double pairs = (double)k->variables * (double)k->variables;
  const double *pair = at.axis[k->axes - 1];
  lag_row row;
  lags kept = {0, {row.axis[0], row.axis[0], row.axis[0]}};
  size_t index[LAG_CHUNK];
  for (size_t i = 0; i < at.n; i++) {
    if (pair[i] >= 0 && pair[i] < pairs &&
        summand->sill[(ptrdiff_t)pair[i]] != 0) {
      index[kept.n++] = i;
    }
  }
  if (kept.n == 0) {
    return;
  }
  int a = 0;
  do {
    kept.axis[a] = row.axis[a];
    for (size_t j = 0; j < kept.n; j++) {
      row.axis[a][j] = at.axis[a][index[j]];
    }
  } while (++a < k->axes);
  double values[LAG_CHUNK];
  term_values(summand, kept, values);
  for (size_t j = 0; j < kept.n; j++) {
    const size_t i = index[j];
    out[i] += summand->variance * summand->sill[(ptrdiff_t)pair[i]] * values[j];
  }
}

// Counts some of the four or more lags that a map's first two rows take to 0.
BOTH_PATHS void count_zeros_body(const linear_map *map, lags at,
                                 int64_t *count) {
  const linear_map m = *map;
  quad_bits zeros = {0};
  for (size_t next = 0; next < at.n; next += 4) {
    const size_t i = min_size(next, at.n - 4);
    const quad x = *(const quad *)(at.axis[0] + i);
    const quad y = *(const quad *)(at.axis[1] + i);
    const quad z = *(const quad *)(at.axis[2] + i);
    const quad u = m.entry[0][0] * x + m.entry[0][1] * y + m.entry[0][2] * z;
    const quad v = m.entry[1][0] * x + m.entry[1][1] * y + m.entry[1][2] * z;
    zeros -= (quad_bits)(u == 0) & (quad_bits)(v == 0);
  }
  *count = zeros[0] + zeros[1] + zeros[2] + zeros[3];
}

static void count_zeros(bool avx2, const linear_map *map, lags at,
                        int64_t *count);
DISPATCH(count_zeros, count_zeros_body, (map, at, count), const linear_map *map,
         lags at, int64_t *count)

// Whether a factor is a nugget that is sure to be 0 at all of some lags. That
// is nearly always so, and takes no square roots to see.
static bool is_idle_nugget(const factor *f, lags at) {
  int64_t zeros = 1;
  if (f->family != NULL && (f->family->traits & WHITE) != 0 && !f->stretched &&
      at.n >= 4 && at.axis[MAX_AXES] == NULL) {
    count_zeros(f->shape.avx2, &f->map, at, &zeros);
  }
  return zeros == 0;
}

void kernel_values(const kernel *k, lags at, double *restrict out) {
  double values[LAG_CHUNK];
  memset(out, 0, at.n * sizeof(double));
  for (const term *t = k->terms; t < k->terms + k->n_terms; t++) {
    if (k->variables > 0) {
      add_with_sills(k, t, at, out);
    } else if (t->n_factors > 1 || !is_idle_nugget(t->factors, at)) {
      term_values(t, at, values);
      add_scaled(t->factors->shape.avx2, at.n, t->variance, values, out);
    }
  }
}

bool is_intrinsic_kernel(const kernel *k) {
  bool found = false;
  for (const term *t = k->terms; t < k->terms + k->n_terms; t++) {
    found =
        found || (t->variance != 0 && is_intrinsic_family(t->factors->family));
  }
  return found;
}

double kernel_origin(const kernel *k) {
  const double zero = 0;
  double value = 0;
  kernel_values(k, (lags){1, {&zero, &zero, &zero, &zero}}, &value);
  return value;
}

lags row_lags(lag_row *row, size_t n, const ptrdiff_t start[MAX_AXES]) {
  const double y = (double)start[1];
  const double z = (double)start[2];
  for (size_t i = 0; i < n; i++) {
    row->axis[0][i] = (double)(start[0] + (ptrdiff_t)i);
    row->axis[1][i] = y;
    row->axis[2][i] = z;
  }
  return (lags){n, {row->axis[0], row->axis[1], row->axis[2]}};
}

points take_points(points all, size_t count, const size_t *index, double *x) {
  for (int a = 0; a < all.axes; a++) {
    for (size_t i = 0; i < count; i++) {
      x[(size_t)a * count + i] = point_axis(all, a)[index[i]];
    }
  }
  return (points){count, all.axes, x};
}

typedef struct {
  const kernel *kernel;
  size_t rows, columns;
  const double *row_points, *column_points;
  double *out;
  const double *weights;
  size_t sums; // the vectors of those
  bool avx2;
} matrix_job;

// Entries `first` to first + n - 1 of the matrix.
static void matrix_entries(const matrix_job *job, size_t first, size_t n,
                           double *out) {
  lag_row lag;
  lags at = {n, {lag.axis[0], lag.axis[0], lag.axis[0]}};
  size_t a = 0;
  do {
    at.axis[a] = lag.axis[a];
    const double *from = job->row_points + a * job->rows;
    const double *to = job->column_points + a * job->columns;
    size_t row = first % job->rows;
    for (size_t i = 0, column = first / job->rows; i < n; column++, row = 0) {
      const size_t run = min_size(n - i, job->rows - row);
      shift_vector(job->avx2, run, from + row,
                   lag_shift(job->kernel, (int)a, to[column]), lag.axis[a] + i);
      i += run;
    }
  } while (++a < (size_t)job->kernel->axes);
  kernel_values(job->kernel, at, out);
}

static void matrix_chunk(void *context, size_t index, int worker) {
  (void)worker;
  const matrix_job *job = context;
  const size_t first = index * LAG_CHUNK;
  matrix_entries(job, first,
                 min_size(LAG_CHUNK, job->rows * job->columns - first),
                 job->out + first);
}

static matrix_job job_of(const kernel *k, points rows, points columns,
                         bool avx2, double *out) {
  matrix_job job = {.kernel = k,
                    .rows = rows.count,
                    .columns = columns.count,
                    .row_points = rows.x,
                    .column_points = columns.x,
                    .avx2 = avx2};
  job.out = out;
  return job;
}

void kernel_block(const kernel *k, points rows, points columns, bool avx2,
                  double *out) {
  matrix_job job = job_of(k, rows, columns, avx2, out);
  for (size_t i = 0; i < blocks_of(rows.count * columns.count, LAG_CHUNK);
       i++) {
    matrix_chunk(&job, i, 0);
  }
}

void kernel_matrix(host *h, kernel *k, points rows, points columns,
                   double *out) {
  const team who =
      kernel_prepare(h, k, (double)rows.count * (double)columns.count);
  matrix_job job = job_of(k, rows, columns, h->avx2, out);
  parallel_for(who, blocks_of(rows.count * columns.count, LAG_CHUNK),
               k->cost * LAG_CHUNK, matrix_chunk, &job);
}

static size_t columns_per_task(const matrix_job *job) {
  return blocks_of(LAG_CHUNK, job->rows);
}

static void sum_columns(void *context, size_t index, int worker) {
  (void)worker;
  const matrix_job *job = context;
  const size_t step = columns_per_task(job);
  const size_t end = min_size((index + 1) * step, job->columns) * job->rows;
  double *out = job->out + index * step;
  double values[LAG_CHUNK];
  size_t row = 0;
  for (size_t at = index * step * job->rows; at < end; at += LAG_CHUNK) {
    const size_t n = min_size(LAG_CHUNK, end - at);
    matrix_entries(job, at, n, values);
    for (size_t i = 0; i < n;) {
      const size_t run = min_size(n - i, job->rows - row);
      for (size_t k = 0; k < job->sums; k++) {
        double *sum = out + k * job->columns;
        *sum =
            (row > 0 ? *sum : 0) +
            dot(run, job->weights + k * job->rows + row, values + i, job->avx2);
      }
      i += run;
      row += run;
      if (row == job->rows) {
        out++;
        row = 0;
      }
    }
  }
}

void kernel_sums(host *h, kernel *k, points rows, const double *weights,
                 size_t sums, points columns, double *out) {
  k->quick = true;
  team who = kernel_prepare(h, k, (double)rows.count * (double)columns.count);
  who.reports = true;
  matrix_job job = job_of(k, rows, columns, h->avx2, out);
  job.weights = weights;
  job.sums = sums;
  const size_t step = columns_per_task(&job);
  parallel_for(who, blocks_of(columns.count, step),
               k->cost * (double)(step * rows.count), sum_columns, &job);
}
