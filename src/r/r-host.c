#include "r/r-host.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/pool.h"

static const double LARGEST_VALUE = 1e140;
static const double LARGEST_COUNT = 0x1p40;

void r_fail(const char *kind, const char *message) {
  SEXP package = PROTECT(R_FindNamespace(PROTECT(Rf_mkString("circembed"))));
  SEXP kind_string = PROTECT(Rf_mkString(kind));
  SEXP message_string = PROTECT(Rf_mkString(message));
  SEXP call =
      PROTECT(Rf_lang3(Rf_install("abort"), kind_string, message_string));
  Rf_eval(call, package);
  UNPROTECT(5);
  Rf_error("%s", message);
}

void r_damaged(const char *name) {
  char message[200];
  (void)snprintf(message, sizeof message,
                 "The object is damaged, or its numbers are too extreme: its "
                 "`%s` has the wrong type, length or values.",
                 name);
  r_fail("damaged", message);
}

SEXP r_get(SEXP list, const char *name) {
  if (TYPEOF(list) != VECSXP) {
    r_damaged(name);
  }
  SEXP names = Rf_getAttrib(list, R_NamesSymbol);
  for (R_xlen_t i = 0; i < Rf_xlength(names); i++) {
    if (strcmp(CHAR(STRING_ELT(names, i)), name) == 0) {
      return VECTOR_ELT(list, i);
    }
  }
  return R_NilValue;
}

static SEXP typed(SEXP x, const char *name, int type, double length) {
  if (TYPEOF(x) != type || (length >= 0 && (double)XLENGTH(x) != length)) {
    r_damaged(name);
  }
  return x;
}

SEXP r_list(SEXP list, const char *name) {
  return typed(r_get(list, name), name, VECSXP, ANY_LENGTH);
}

SEXP r_members(SEXP list, const char *name) {
  SEXP x = r_list(list, name);
  if (XLENGTH(x) == 0) {
    r_damaged(name);
  }
  return x;
}

size_t r_length(SEXP list, const char *name) {
  return (size_t)Rf_xlength(r_get(list, name));
}

const char *r_string(SEXP list, const char *name) {
  return CHAR(STRING_ELT(typed(r_get(list, name), name, STRSXP, 1), 0));
}

bool r_flag(SEXP list, const char *name) {
  const int value = LOGICAL(typed(r_get(list, name), name, LGLSXP, 1))[0];
  if (value == NA_LOGICAL) {
    r_damaged(name);
  }
  return value;
}

static double number_at(SEXP x, R_xlen_t i, const char *name, double lower,
                        double upper) {
  double value = NAN;
  if (TYPEOF(x) == REALSXP) {
    value = REAL(x)[i];
  } else if (TYPEOF(x) == INTSXP && INTEGER(x)[i] != NA_INTEGER) {
    value = INTEGER(x)[i];
  }
  if (!(value >= lower && value <= upper)) {
    r_damaged(name);
  }
  return value;
}

double r_number(SEXP list, const char *name, double lower, double upper) {
  SEXP x = r_get(list, name);
  if (Rf_xlength(x) != 1) {
    r_damaged(name);
  }
  return number_at(x, 0, name, lower, upper);
}

size_t r_count(SEXP list, const char *name) {
  return (size_t)r_number(list, name, 0, LARGEST_COUNT);
}

size_t r_copies(SEXP list, size_t length) {
  return (size_t)r_number(list, "count", 1,
                          LARGEST_COUNT / ((double)length + 1));
}

const size_t *r_counts(host *h, SEXP list, const char *name) {
  SEXP x = r_get(list, name);
  size_t *counts = host_alloc(h, (double)Rf_xlength(x), sizeof(size_t));
  for (R_xlen_t i = 0; i < Rf_xlength(x); i++) {
    counts[i] = (size_t)number_at(x, i, name, 0, LARGEST_COUNT);
  }
  return counts;
}

const int *r_integers(SEXP list, const char *name, double length) {
  return INTEGER(typed(r_get(list, name), name, INTSXP, length));
}

const double *r_doubles(SEXP list, const char *name, double length) {
  return REAL(typed(r_get(list, name), name, REALSXP, length));
}

const double *r_finite_vector(SEXP x, const char *name, double length) {
  const double *values = REAL(typed(x, name, REALSXP, length));
  const R_xlen_t n = XLENGTH(x);
  for (R_xlen_t i = 0; i < n; i++) {
    if (!(fabs(values[i]) <= LARGEST_VALUE)) {
      r_damaged(name);
    }
  }
  return values;
}

const double *r_finite(SEXP list, const char *name, double length) {
  return r_finite_vector(r_get(list, name), name, length);
}

const int *r_indices(SEXP list, const char *name, double length, double upper) {
  SEXP x = typed(r_get(list, name), name, INTSXP, length);
  const int *values = INTEGER(x);
  const R_xlen_t n = XLENGTH(x);
  for (R_xlen_t i = 0; i < n; i++) {
    if (values[i] < 1 || values[i] > upper) {
      r_damaged(name);
    }
  }
  return values;
}

int r_sizes(SEXP list, const char *name, size_t sizes[MAX_AXES]) {
  SEXP x = r_get(list, name);
  const R_xlen_t n = Rf_xlength(x);
  double product = 1;
  for (int a = 0; a < MAX_AXES; a++) {
    sizes[a] = a < n ? (size_t)number_at(x, a, name, 1, LARGEST_AXIS) : 1;
    product *= (double)sizes[a];
  }
  if (n < 1 || n > MAX_AXES || product > (double)R_XLEN_T_MAX / 4) {
    r_damaged(name);
  }
  return (int)n;
}

torus r_torus(SEXP list) {
  torus t;
  t.axes = r_sizes(list, "torus", t.m);
  t.even = r_flag(list, "even");
  return t;
}

void r_grid_in(SEXP list, const torus *t, size_t dim[MAX_AXES]) {
  if (r_sizes(list, "dim", dim) != t->axes || dim[0] > t->m[0] ||
      dim[1] > t->m[1] || dim[2] > t->m[2]) {
    r_damaged("dim");
  }
}

size_t r_block(SEXP list, size_t dim[MAX_AXES], size_t side[MAX_AXES]) {
  if (r_sizes(list, "dim", dim) != r_sizes(list, "side", side) ||
      side[0] > dim[0] || side[1] > dim[1] || side[2] > dim[2] ||
      (double)(dim[0] * dim[1] * dim[2]) > LARGEST_AXIS) {
    r_damaged("side");
  }
  return side[0] * side[1] * side[2];
}

torus r_padded_torus(SEXP list, size_t dim[MAX_AXES]) {
  const torus t = r_torus(list);
  r_grid_in(list, &t, dim);
  for (int a = 0; a < t.axes; a++) {
    if (dim[a] - 1 > t.m[a] / 2) {
      r_damaged("torus");
    }
  }
  return t;
}

typedef struct {
  SEXPTYPE type;
  double length, bytes;
} allocation;

static SEXP allocate(void *data) {
  const allocation *a = data;
  return Rf_allocVector(a->type, (R_xlen_t)a->length);
}

static SEXP refuse(SEXP condition, void *data) {
  (void)condition;
  char message[96];
  (void)snprintf(message, sizeof message,
                 "The system refused %.3g GiB for the result.",
                 ((const allocation *)data)->bytes / (1 << 30));
  r_fail("memory", message);
}

// A result that passed through tryCatch() would be copied when next changed.
SEXP r_new_vector(SEXPTYPE type, double length) {
  const bool real = type == REALSXP;
  allocation a = {type, length,
                  length * (double)(real ? sizeof(double) : sizeof(int))};
  if (!(length <= (double)R_XLEN_T_MAX)) {
    return refuse(R_NilValue, &a);
  }
  SEXP x = R_withCallingErrorHandler(allocate, &a, refuse, &a);
  advise_huge_pages(real ? (void *)REAL(x) : (void *)INTEGER(x),
                    (size_t)a.bytes);
  return x;
}

SEXP r_new_doubles(double length) {
  return r_new_vector(REALSXP, length);
}

SEXP r_named_doubles(int n, const char *const *names, const double *values) {
  SEXP x = PROTECT(Rf_allocVector(REALSXP, n));
  SEXP labels = PROTECT(Rf_allocVector(STRSXP, n));
  for (int i = 0; i < n; i++) {
    REAL(x)[i] = values[i];
    SET_STRING_ELT(labels, i, Rf_mkChar(names[i]));
  }
  Rf_setAttrib(x, R_NamesSymbol, labels);
  UNPROTECT(2);
  return x;
}

typedef struct {
  host host;
  routine body;
  SEXP request;
} call;

static void check_converged(const host *h) {
  if (h->diverged) {
    r_fail(
        "convergence",
        "The solver of the kriging equations did not converge. The data "
        "probably lie too close together for so smooth a model: give a small "
        "`error_variance`, or add a cov_nugget() to the model.");
  }
}

static void poll_r(host *h, double done) {
  check_converged(h);
  R_CheckUserInterrupt();
  SEXP progress = r_get(((const call *)h->caller)->request, "progress");
  if (done >= 0 && Rf_isFunction(progress)) {
    SEXP fraction = PROTECT(Rf_ScalarReal(done));
    Rf_eval(PROTECT(Rf_lang2(progress, fraction)), R_BaseEnv);
    UNPROTECT(2);
  }
}

static SEXP run_body(void *data) {
  call *c = data;
  SEXP result = c->body(&c->host, c->request);
  check_converged(&c->host);
  return result;
}

static void release(void *data) {
  host_release(data);
}

static bool cpu_has_avx2(void) {
#ifdef HAVE_AVX2_PATH
  return __builtin_cpu_supports("avx2");
#else
  return false;
#endif
}

// Clusters and other packages limit threads through OpenMP's variables.
static int thread_limit(const char *variable) {
  const char *text = getenv(variable);
  const long limit = text == NULL ? 0 : strtol(text, NULL, 10);
  return limit >= 1 && limit < MAX_THREADS ? (int)limit : MAX_THREADS;
}

// The option, or else two unless the environment says fewer.
static int thread_count(void) {
  SEXP x = Rf_GetOption1(Rf_install("circembed.threads"));
  double wanted = NAN;
  if (x == R_NilValue) {
    wanted = fmin(2, thread_limit("OMP_NUM_THREADS"));
  } else if ((Rf_isReal(x) || Rf_isInteger(x)) && XLENGTH(x) == 1) {
    wanted = Rf_asReal(x);
  }
  if (!(wanted >= 1 && wanted <= MAX_THREADS && wanted == floor(wanted))) {
    r_fail("argument", "`options(circembed.threads)` must be a whole number "
                       "from 1 to 256.");
  }
  return (int)fmin(wanted, thread_limit("OMP_THREAD_LIMIT"));
}

static bool allows_simd(void) {
  SEXP x = Rf_GetOption1(Rf_install("circembed.simd"));
  if (x != R_NilValue &&
      (!Rf_isLogical(x) || XLENGTH(x) != 1 || LOGICAL(x)[0] == NA_LOGICAL)) {
    r_fail("argument", "`options(circembed.simd)` must be TRUE or FALSE.");
  }
  return x == R_NilValue || LOGICAL(x)[0];
}

SEXP r_run(routine body, SEXP request) {
  call c = {.body = body, .request = request};
  c.host = (host){.threads = pool_usable(thread_count()),
                  .avx2 = allows_simd() && cpu_has_avx2(),
                  .caller = &c,
                  .poll = poll_r,
                  .fail = r_fail};
  return R_ExecWithCleanup(run_body, &c, release, &c.host);
}
