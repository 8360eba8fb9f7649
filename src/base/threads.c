#include "base/threads.h"

#include "base/pool.h"

static const double BATCH_NANOSECONDS = 5e7;
static const double WORTH_THREADS_NANOSECONDS = 5e4;

enum { SHARES = 16 }; // of a loop, per thread

typedef struct {
  size_t threads, first, end;
  task run;
  void *context;
} batch_job;

// Small shares, so that a thread on a busy core holds no one up. Those that run
// together lie far apart, or threads would wait for the same new page.
static void run_share(void *context, size_t k, int worker) {
  const batch_job *b = context;
  const size_t share = blocks_of(b->end - b->first, SHARES * b->threads);
  const size_t start =
      b->first + share * (k % b->threads * SHARES + k / b->threads);
  for (size_t i = start; i < min_size(start + share, b->end); i++) {
    b->run(b->context, i, worker);
  }
}

static void run_batch(int threads, size_t first, size_t end, task run,
                      void *context) {
  if (threads > 1) {
    batch_job b = {(size_t)threads, first, end, run, context};
    pool_run(threads, SHARES * b.threads, run_share, &b);
    return;
  }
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
