#define _DEFAULT_SOURCE // NOLINT: exposes madvise() under -std=c99
#include "base/host.h"

#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifdef __linux__
#include <sys/mman.h>
#endif

enum { CACHE_LINE = 64, PAGE = 4096, HUGE_PAGE = 1 << 21 };

struct resource {
  void *pointer;
  void (*release)(void *);
  resource *next;
};

void host_own(host *h, void *pointer, void (*release)(void *)) {
  resource *r = malloc(sizeof *r);
  if (r == NULL) {
    release(pointer);
    h->fail("memory", "The system is out of memory.");
  }
  *r = (resource){pointer, release, h->resources};
  h->resources = r;
}

void host_release(host *h) {
  while (h->resources != NULL) {
    resource *r = h->resources;
    h->resources = r->next;
    r->release(r->pointer);
    free(r);
  }
}

// First touching 4 kB pages costs as much as the transform that fills them.
void advise_huge_pages(void *block, size_t bytes) {
#ifdef MADV_HUGEPAGE
  if (bytes >= (size_t)2 * HUGE_PAGE) {
    const size_t skip = PAGE - (uintptr_t)block % PAGE;
    (void)madvise((char *)block + skip, (bytes - skip) / PAGE * PAGE,
                  MADV_HUGEPAGE);
  }
#else
  (void)block;
  (void)bytes;
#endif
}

void *host_alloc(host *h, double count, size_t size) {
  const double wanted = count * (double)size;
  const size_t align = wanted >= 2.0 * HUGE_PAGE ? HUGE_PAGE : CACHE_LINE;
  char *block = NULL;
  size_t bytes = 0;
  if (wanted >= 0 && wanted < (double)(SIZE_MAX / 4)) {
    bytes = blocks_of((size_t)wanted, align) * align;
    block = malloc(bytes + align);
  }
  if (block == NULL) {
    char message[96];
    (void)snprintf(message, sizeof message,
                   "The system refused %.3g GiB of working memory.",
                   wanted / (1 << 30));
    h->fail("memory", message);
  }
  advise_huge_pages(block, bytes + align);
  host_own(h, block, free);
  // NOLINTNEXTLINE(clang-analyzer-unix.Malloc): it is not freed until later
  return block + (align - (uintptr_t)block % align);
}

double *host_zeros(host *h, double count) {
  double *block = host_alloc(h, count, sizeof(double));
  memset(block, 0, (size_t)count * sizeof(double));
  return block;
}
