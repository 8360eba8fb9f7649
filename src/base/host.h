// What the numerical code asks of its caller: memory, threads, progress and a
// way to fail. The host owns every resource of one call and releases them all
// at its end, so any hook may jump out of the call and nothing leaks.
#ifndef CIRCEMBED_HOST_H
#define CIRCEMBED_HOST_H

#include <math.h>
#include <stdbool.h>
#include <stddef.h>

enum { MAX_AXES = 3, MAX_THREADS = 256 };

// A fused multiply-add rounds once where the other paths round twice. Compilers
// for arm64 would use it unasked.
#if defined(__clang__)
#pragma STDC FP_CONTRACT OFF
#elif defined(__GNUC__) && defined(__FP_FAST_FMA)
#pragma GCC optimize("fp-contract=off")
#endif

// Guards functions compiled for AVX2.
#if defined(__x86_64__) && defined(__linux__) && defined(__GNUC__)
#define HAVE_AVX2_PATH 1
#endif

typedef struct resource resource;

typedef struct host {
  int threads;
  bool avx2;     // the CPU has it, and the user allows it
  bool drawing;  // whole fields may be drawn off the main thread
  bool diverged; // a solver gave up, so the call's result is not to be used
  resource *resources;
  void *caller;
  // Lets the user interrupt. `done` is the fraction finished, or negative.
  void (*poll)(struct host *self, double done);
  // Never returns. `kind` names the error class, less "circembed_error_".
  void (*fail)(const char *kind, const char *message) __attribute__((noreturn));
} host;

// Any thread may call this.
static inline void host_note_divergence(host *h) {
  __atomic_store_n(&h->diverged, true, __ATOMIC_RELAXED);
}

// Everything below is for the main thread only.

// Uninitialised memory, aligned for FFTW. `count` is a double so that a product
// of sizes cannot wrap around.
void *host_alloc(host *h, double count, size_t size);
double *host_zeros(host *h, double count);
void host_own(host *h, void *pointer, void (*release)(void *));
void host_release(host *h);

// Asks for huge pages under a large block that has not been touched yet.
void advise_huge_pages(void *block, size_t bytes);

static inline size_t min_size(size_t a, size_t b) {
  return a < b ? a : b;
}

// The larger of an error and a gap. Unlike fmax(), it lets no NaN pass for a
// small error.
static inline double worse(double error, double gap) {
  return isnan(gap) ? INFINITY : fmax(error, fabs(gap));
}

// Numbers that spread evenly over [0, 1), however many are taken.
static inline double golden_share(size_t i) {
  return fmod((double)i * ((1 + sqrt(5)) / 2), 1);
}

static inline size_t blocks_of(size_t count, size_t block) {
  return (count + block - 1) / block;
}

#endif
