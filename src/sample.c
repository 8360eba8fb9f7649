#include "sample.h"

#include <math.h>
#include <string.h>

// Fields quicker than this go one to a thread.
static const double SMALL_FIELD_NANOSECONDS = 2e6;

enum { BLOCK = 1 << 14 };

void noise_open(noise_reader *reader, const noise *source, uint64_t stream,
                size_t offset) {
  reader->given = source->given == NULL ? NULL : source->given + offset;
  if (reader->given == NULL) {
    rng_open(&reader->rng, source->key, source->field,
             source->first_stream + stream, source->avx2);
  }
}

void noise_read(noise_reader *reader, size_t n, double *out) {
  if (reader->given == NULL) {
    rng_normals(&reader->rng, n, out);
  } else {
    memcpy(out, reader->given, n * sizeof(double));
    reader->given += n;
  }
}

size_t sampler_noise_length(const sampler *s) {
  size_t length = 0;
  for (size_t i = 0; i < s->n_parts; i++) {
    length += s->parts[i].noise_length;
  }
  return length;
}

// One team's means to draw a whole field.
typedef struct {
  team who;
  void **prepared;
  double *addend, *field;
  bool finite;
} workshop;

typedef struct {
  const sampler *sampler;
  noise first;
  workshop *shops;
  double *out;
} draw_job;

static workshop open_workshop(host *h, const sampler *s, team who) {
  workshop shop = {.who = who, .finite = true};
  shop.prepared = host_alloc(h, (double)s->n_parts, sizeof(void *));
  for (size_t i = 0; i < s->n_parts; i++) {
    shop.prepared[i] = s->parts[i].prepare(h, s->parts + i, who);
  }
  if (s->n_parts > 1) {
    shop.addend = host_alloc(h, (double)s->places, sizeof(double));
  }
  return shop;
}

typedef struct {
  size_t n;
  const double *from;
  double *to;
} add_job;

static void add_block(void *context, size_t block, int worker) {
  (void)worker;
  const add_job job = *(const add_job *)context;
  const size_t end = min_size(job.n, (block + 1) * BLOCK);
  for (size_t i = block * BLOCK; i < end; i++) {
    job.to[i] += job.from[i];
  }
}

static void finish(const sampler *s, double *field) {
  if (s->anchored) {
    const double anchor = field[0];
    for (size_t i = 0; i < s->places; i++) {
      field[i] -= anchor;
    }
  }
  if (s->mean_length > 1 || s->mean[0] != 0) {
    const size_t step = s->mean_length > 1;
    for (size_t i = 0; i < s->places; i++) {
      field[i] += s->mean[i * step];
    }
  }
  if (s->mask != NULL) {
    for (size_t i = 0; i < s->places; i++) {
      field[i] = s->mask[i] ? field[i] : s->missing;
    }
  }
}

static void draw_field(void *context, size_t index, int worker) {
  const draw_job *job = context;
  const sampler *s = job->sampler;
  workshop *shop = job->shops + worker;
  double *field = job->out + index * s->places;
  noise source = job->first;
  source.field += index;
  if (source.given != NULL) {
    source.given += index * sampler_noise_length(s);
  }
  for (size_t i = 0; i < s->n_parts; i++) {
    s->parts[i].draw(shop->prepared[i], &source, i == 0 ? field : shop->addend);
    if (i > 0) {
      add_job add = {s->places, shop->addend, field};
      parallel_for(shop->who, blocks_of(s->places, BLOCK), BLOCK, add_block,
                   &add);
    }
    source.first_stream += (uint64_t)1 << 40;
    if (source.given != NULL) {
      source.given += s->parts[i].noise_length;
    }
  }
  // A bad amplitude reaches every node; all else is checked when unpacked.
  if (!isfinite(field[0])) {
    shop->finite = false;
  }
  finish(s, field);
}

bool sampler_draw(host *h, const sampler *s, noise first, size_t count,
                  double *out) {
  double cost = 0;
  double shared_cost = 0;
  for (size_t i = 0; i < s->n_parts; i++) {
    cost += s->parts[i].cost;
    shared_cost += s->parts[i].shares ? s->parts[i].cost : 0;
  }
  const bool across = count > 1 && (cost < SMALL_FIELD_NANOSECONDS ||
                                    shared_cost < cost / 2);
  const int n_shops = across ? (int)min_size(count, (size_t)h->threads) : 1;
  draw_job job = {s, first, host_alloc(h, n_shops, sizeof(workshop)), NULL};
  job.out = out;
  for (int i = 0; i < n_shops; i++) {
    job.shops[i] =
        open_workshop(h, s, across ? (team){1, NULL, false} : whole_team(h));
  }
  parallel_for((team){n_shops, h, true}, count, cost, draw_field, &job);
  bool finite = true;
  for (int i = 0; i < n_shops; i++) {
    finite = finite && job.shops[i].finite;
  }
  return finite;
}
