// The package's helper threads. They sleep between jobs, and the caller works
// too and waits only for pieces that a helper has begun. So a helper whose core
// is busy with another process holds no one up, as it would at an OpenMP
// barrier. Nor do they share a runtime with other packages, whose threads a
// fork leaves for dead.
#ifndef CIRCEMBED_POOL_H
#define CIRCEMBED_POOL_H

#include <stddef.h>

typedef void (*piece_runner)(void *context, size_t piece, int worker);

// Call once at load time, and before the code is unloaded.
void pool_open(void);
void pool_close(void);

// How many of the wanted threads can be used: one in a forked child.
int pool_usable(int wanted);

// Runs every piece once, on workers 0 (the caller) to threads - 1. Main thread
// only, and never from inside a piece.
void pool_run(int threads, size_t pieces, piece_runner run, void *context);

#endif
