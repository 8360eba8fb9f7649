#define _GNU_SOURCE // NOLINT: exposes POSIX and the CPU affinity under -std=c99
#include "base/pool.h"

#include "base/host.h"

#ifdef CIRCEMBED_NO_THREADS

void pool_open(void) {}

void pool_close(void) {}

int pool_usable(int wanted) {
  (void)wanted;
  return 1;
}

void pool_run(int threads, size_t pieces, piece_runner run, void *context) {
  (void)threads;
  for (size_t i = 0; i < pieces; i++) {
    run(context, i, 0);
  }
}

#else

#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <unistd.h>

// Waking a sleeper takes tens of microseconds, as long as a short loop. So a
// thread first offers its core to others this many times, about as long again.
enum { YIELDS = 200, STACK_BYTES = 1 << 21 };

typedef struct {
  pthread_t thread;
  int worker;
} helper;

// All of it is guarded by `lock`. A thread that yields peeks at two counters.
static struct {
  pthread_mutex_t lock;
  pthread_cond_t posted, finished;
  helper helpers[MAX_THREADS];
  int started, threads;
  bool closing;
  size_t jobs, pieces, next, unfinished;
  piece_runner run;
  void *context;
  long process;
} pool = {.lock = PTHREAD_MUTEX_INITIALIZER,
          .posted = PTHREAD_COND_INITIALIZER,
          .finished = PTHREAD_COND_INITIALIZER};

// With the lock held, waits until a counter is no longer `seen`.
static void await_change(const size_t *counter, size_t seen,
                         pthread_cond_t *signal) {
  pthread_mutex_unlock(&pool.lock);
  for (int i = 0;
       i < YIELDS && __atomic_load_n(counter, __ATOMIC_RELAXED) == seen; i++) {
    sched_yield();
  }
  pthread_mutex_lock(&pool.lock);
  while (*counter == seen) {
    pthread_cond_wait(signal, &pool.lock);
  }
}

// With the lock held, runs pieces until none is left to begin.
static void take_pieces(int worker) {
  while (pool.next < pool.pieces && worker < pool.threads) {
    const size_t piece = pool.next++;
    const piece_runner run = pool.run;
    void *context = pool.context;
    pthread_mutex_unlock(&pool.lock);
    run(context, piece, worker);
    pthread_mutex_lock(&pool.lock);
    __atomic_fetch_sub(&pool.unfinished, 1, __ATOMIC_RELAXED);
    if (pool.next == pool.pieces) {
      pthread_cond_signal(&pool.finished);
    }
  }
}

static void *help(void *data) {
  const helper *self = data;
  pthread_mutex_lock(&pool.lock);
  while (!pool.closing) {
    take_pieces(self->worker);
    if (!pool.closing) {
      await_change(&pool.jobs, pool.jobs, &pool.posted);
    }
  }
  pthread_mutex_unlock(&pool.lock);
  return NULL;
}

// If the system refuses a thread, the others do its share.
static void start_helpers(int count) {
  pthread_attr_t attributes;
  if (pool.started >= count || pthread_attr_init(&attributes) != 0) {
    return;
  }
  pthread_attr_setstacksize(&attributes, STACK_BYTES);
#ifndef _WIN32
  // R's signal handlers must run on its own thread.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
#endif
  for (; pool.started < count; pool.started++) {
    helper *h = pool.helpers + pool.started;
    h->worker = pool.started + 1;
    if (pthread_create(&h->thread, &attributes, help, h) != 0) {
      break;
    }
  }
#ifndef _WIN32
  pthread_sigmask(SIG_SETMASK, &before, NULL);
#endif
  pthread_attr_destroy(&attributes);
}

static void post(void) {
  __atomic_fetch_add(&pool.jobs, 1, __ATOMIC_RELAXED);
  pthread_cond_broadcast(&pool.posted);
}

void pool_run(int threads, size_t pieces, piece_runner run, void *context) {
  start_helpers(threads - 1);
  pthread_mutex_lock(&pool.lock);
  pool.threads = threads;
  pool.run = run;
  pool.context = context;
  pool.next = 0;
  pool.pieces = pieces;
  pool.unfinished = pieces;
  post();
  take_pieces(0);
  while (pool.unfinished > 0) {
    await_change(&pool.unfinished, pool.unfinished, &pool.finished);
  }
  pthread_mutex_unlock(&pool.lock);
}

void pool_open(void) {
  pool.process = (long)getpid();
}

// A forked child has the parent's pool, but none of its threads.
static bool forked(void) {
  return (long)getpid() != pool.process;
}

void pool_close(void) {
  if (forked()) {
    return;
  }
  pthread_mutex_lock(&pool.lock);
  pool.closing = true;
  post();
  pthread_mutex_unlock(&pool.lock);
  for (; pool.started > 0; pool.started--) {
    pthread_join(pool.helpers[pool.started - 1].thread, NULL);
  }
  pool.closing = false;
}

int pool_usable(int wanted) {
  int usable = forked() ? 1 : wanted;
#ifdef __linux__
  cpu_set_t cores;
  if (usable > 1 && sched_getaffinity(0, sizeof cores, &cores) == 0) {
    usable = (int)min_size((size_t)usable, (size_t)CPU_COUNT(&cores));
  }
#endif
  return usable;
}

#endif
