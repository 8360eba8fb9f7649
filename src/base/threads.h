// Loops that are shared among threads, and can be interrupted.
#ifndef CIRCEMBED_THREADS_H
#define CIRCEMBED_THREADS_H

#include "base/host.h"

// Who runs a loop. A team without a host never polls, so it may be used inside
// another team's task.
typedef struct {
  int threads;
  host *host;
  bool reports; // the loop is the whole job, so its fraction is progress
} team;

// `worker` is below the team's thread count, and picks scratch memory.
typedef void (*task)(void *context, size_t index, int worker);

// Runs tasks 0 to count - 1, polling between batches. `cost` is the rough time
// of one task in nanoseconds. Results must not depend on who runs which task.
// A team of one runs on the calling thread, so its tasks may call the host.
void parallel_for(team who, size_t count, double cost, task run, void *context);

static inline team whole_team(host *h) {
  return (team){h->threads, h, false};
}

#endif
