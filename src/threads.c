#include "threads.h"

#include <unistd.h>
#ifdef _OPENMP
#include <omp.h>
#endif

static const double BATCH_NANOSECONDS = 5e7;
static const double WORTH_THREADS_NANOSECONDS = 5e4;

enum { SHARES = 16 }; // of a loop, per thread

static long loading_process;

void threads_init(void) {
  loading_process = (long)getpid();
}

// A child forked after an OpenMP region hangs if it starts threads.
int threads_usable(int wanted) {
#ifdef _OPENMP
  const int limit = omp_get_thread_limit();
#else
  const int limit = 1;
#endif
  if ((long)getpid() != loading_process) {
    return 1;
  }
  return wanted < limit ? wanted : limit;
}

static void run_batch(int threads, size_t first, size_t end, task run,
                      void *context) {
#ifdef _OPENMP
  if (threads > 1) {
    // Small shares, so that a thread on a busy core holds no one up. Those that
    // run together lie far apart, or threads would wait for the same new page.
    const size_t regions = (size_t)threads;
    const size_t share = blocks_of(end - first, SHARES * regions);
#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (size_t k = 0; k < SHARES * regions; k++) {
      const size_t start = first + share * (k % regions * SHARES + k / regions);
      for (size_t i = start; i < min_size(start + share, end); i++) {
        run(context, i, omp_get_thread_num());
      }
    }
    return;
  }
#else
  (void)threads;
#endif
  for (size_t i = first; i < end; i++) {
    run(context, i, 0);
  }
}

void parallel_for(team who, size_t count, double cost, task run,
                  void *context) {
  const bool worth =
      count > 1 && (double)count * cost > WORTH_THREADS_NANOSECONDS;
  const int threads = worth ? who.threads : 1;
  const size_t batch =
      (size_t)threads * (1 + (size_t)(BATCH_NANOSECONDS / (cost + 1)));
  for (size_t first = 0; first < count; first += batch) {
    if (first > 0 && who.host != NULL) {
      who.host->poll(who.host,
                     who.reports ? (double)first / (double)count : -1);
    }
    run_batch(threads, first, min_size(first + batch, count), run, context);
  }
}
