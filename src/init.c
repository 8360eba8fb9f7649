#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>

#include "base/pool.h"
#include "fourier/fft.h"
#include "r/r-host.h"

#define DEFINE_ENTRY(name)                                                     \
  static SEXP call_##name(SEXP request) {                                      \
    return r_run(r_##name, request);                                           \
  }
FOR_EACH_ROUTINE(DEFINE_ENTRY)

// The detour through void (*)(void) is the one function cast that C allows
// without a warning.
#define REGISTER(name) {#name, (DL_FUNC)(void (*)(void))call_##name, 1},
static const R_CallMethodDef ROUTINES[] = {
    FOR_EACH_ROUTINE(REGISTER){NULL, NULL, 0}};

static void unload(DllInfo *dll) {
  (void)dll;
  pool_close();
  fft_close();
}

// Without dynamic symbols, R finds the unloading hook only if it is registered.
static const R_CMethodDef HOOKS[] = {
    {"R_unload_circembed", (DL_FUNC)(void (*)(void))unload, 1, NULL},
    {NULL, NULL, 0, NULL}};

void attribute_visible R_init_circembed(DllInfo *dll);

void attribute_visible R_init_circembed(DllInfo *dll) {
  R_registerRoutines(dll, HOOKS, ROUTINES, NULL, NULL);
  R_useDynamicSymbols(dll, FALSE);
  R_forceSymbols(dll, TRUE);
  pool_open();
  rng_init();
}
