#include "draw/draw.h"

#include <math.h>

// Fields quicker than this go one to a thread; ten times slower ones too, if
// there are enough to pay for each thread's own working memory.
static const double SMALL_FIELD_NANOSECONDS = 2e6;

// One team's means to draw a whole field.
typedef struct {
  void *prepared;
  bool finite;
} workshop;

typedef struct {
  const sampler *sampler;
  noise first;
  workshop *shops;
  double *out;
} draw_job;

static void finish(const sampler *s, double *field) {
  if (s->anchored) {
    const double anchor = field[0];
    for (size_t i = 0; i < s->tree.size; i++) {
      field[i] -= anchor;
    }
  }
  if (s->mean_length > 1 || s->mean[0] != 0) {
    const size_t step = s->mean_length > 1;
    for (size_t i = 0; i < s->tree.size; i++) {
      field[i] += s->mean[i * step];
    }
  }
  if (s->mask != NULL) {
    for (size_t i = 0; i < s->tree.size; i++) {
      field[i] = s->mask[i] ? field[i] : s->missing;
    }
  }
}

static void draw_field(void *context, size_t index, int worker) {
  const draw_job *job = context;
  const sampler *s = job->sampler;
  workshop *shop = job->shops + worker;
  double *field = job->out + index * s->tree.size;
  noise source = noise_share(&job->first, 0, 1, index * s->tree.noise_length);
  source.field += index;
  s->tree.draw(shop->prepared, &source, field);
  // A bad amplitude reaches every node; all else is checked when unpacked.
  if (!isfinite(field[0])) {
    shop->finite = false;
  }
  finish(s, field);
}

bool sampler_draw(host *h, const sampler *s, noise first, size_t count,
                  double *out) {
  const double cost = s->tree.cost;
  const double small =
      SMALL_FIELD_NANOSECONDS * (count >= 4 * (size_t)h->threads ? 10 : 1);
  const bool across = count > 1 && (cost < small || !s->tree.shares);
  const team who = across ? (team){1, NULL, false} : whole_team(h);
  const int n_shops = across ? (int)min_size(count, (size_t)h->threads) : 1;
  draw_job job = {s, first, host_alloc(h, n_shops, sizeof(workshop)), NULL};
  job.out = out;
  for (int i = 0; i < n_shops; i++) {
    job.shops[i] = (workshop){s->tree.prepare(h, &s->tree, who), true};
  }
  parallel_for((team){n_shops, h, true}, count, cost, draw_field, &job);
  bool finite = true;
  for (int i = 0; i < n_shops; i++) {
    finite = finite && job.shops[i].finite;
  }
  return finite;
}
