// The inner nodes of a tree: sums, stacks, copies, and operators applied to a
// child.
#include "draw/part.h"

typedef struct {
  const part *parts;
  size_t count;
  bool stacked;
} children;

typedef struct {
  const children *children;
  team who;
  void **prepared;
  double *addend;
} children_work;

static void *prepare_children(host *h, const part *self, team who) {
  const children *c = self->data;
  children_work *w = host_alloc(h, 1, sizeof *w);
  *w = (children_work){.children = c, .who = who};
  w->prepared = (void **)host_alloc(h, (double)c->count, sizeof(void *));
  for (size_t i = 0; i < c->count; i++) {
    w->prepared[i] = c->parts[i].prepare(h, c->parts + i, who);
  }
  for (size_t i = 1; i < c->count && !c->stacked && w->addend == NULL; i++) {
    if (c->parts[i].add == NULL) {
      w->addend = host_alloc(h, (double)self->size, sizeof(double));
    }
  }
  return w;
}

static void draw_children(void *prepared, const noise *source, double *out) {
  const children_work *w = prepared;
  const children *c = w->children;
  size_t offset = 0;
  for (size_t i = 0; i < c->count; i++) {
    const part *child = c->parts + i;
    const noise share = noise_share(source, i, c->count, offset);
    if (i == 0 || c->stacked) {
      child->draw(w->prepared[i], &share, out);
    } else if (child->add != NULL) {
      child->add(w->prepared[i], &share, out);
    } else {
      child->draw(w->prepared[i], &share, w->addend);
      add_vector(w->who, child->size, w->addend, out);
    }
    out += c->stacked ? child->size : 0;
    offset += child->noise_length;
  }
}

static part parent_of(host *h, const part *parts, size_t count, bool stacked) {
  children *c = host_alloc(h, 1, sizeof *c);
  *c = (children){parts, count, stacked};
  part whole = {.data = c, .prepare = prepare_children, .draw = draw_children};
  double shared_cost = 0;
  for (size_t i = 0; i < count; i++) {
    whole.size = parts[i].size + (stacked ? whole.size : 0);
    whole.noise_length += parts[i].noise_length;
    whole.cost += parts[i].cost;
    shared_cost += parts[i].shares ? parts[i].cost : 0;
  }
  whole.shares = shared_cost > whole.cost / 2;
  return whole;
}

part sum_part(host *h, const part *parts, size_t count) {
  return parent_of(h, parts, count, false);
}

part stack_part(host *h, const part *parts, size_t count) {
  return parent_of(h, parts, count, true);
}

typedef struct {
  op map;
  part child;
} mapped;

typedef struct {
  const mapped *mapped;
  void *map_work, *child_work;
  double *values;
} mapped_work;

static void *prepare_mapped(host *h, const part *self, team who) {
  const mapped *m = self->data;
  mapped_work *w = host_alloc(h, 1, sizeof *w);
  *w = (mapped_work){m, m->map.prepare(h, &m->map, who),
                     m->child.prepare(h, &m->child, who),
                     host_alloc(h, (double)m->child.size, sizeof(double))};
  return w;
}

static void draw_mapped(void *prepared, const noise *source, double *out) {
  const mapped_work *w = prepared;
  w->mapped->child.draw(w->child_work, source, w->values);
  w->mapped->map.apply(w->map_work, w->values, false, out);
}

static void add_mapped(void *prepared, const noise *source, double *out) {
  const mapped_work *w = prepared;
  w->mapped->child.draw(w->child_work, source, w->values);
  w->mapped->map.apply(w->map_work, w->values, true, out);
}

part mapped_part(host *h, op map, part child) {
  mapped *m = host_alloc(h, 1, sizeof *m);
  *m = (mapped){map, child};
  return (part){.data = m,
                .size = map.rows,
                .noise_length = child.noise_length,
                .cost = map.cost + child.cost,
                .shares = map.cost > child.cost ? map.shares : child.shares,
                .prepare = prepare_mapped,
                .draw = draw_mapped,
                .add = map.adds ? add_mapped : NULL};
}

typedef struct {
  part child;
  size_t count;
  void *child_work;
} copies;

static void *prepare_copies(host *h, const part *self, team who) {
  copies *w = host_alloc(h, 1, sizeof *w);
  *w = *(const copies *)self->data;
  w->child_work = w->child.prepare(h, &w->child, who);
  return w;
}

static void draw_copies(void *prepared, const noise *source, double *out) {
  const copies *w = prepared;
  for (size_t i = 0; i < w->count; i++) {
    const noise share =
        noise_share(source, i, w->count, i * w->child.noise_length);
    w->child.draw(w->child_work, &share, out + i * w->child.size);
  }
}

part copies_part(host *h, part child, size_t count) {
  copies *c = host_alloc(h, 1, sizeof *c);
  *c = (copies){child, count, NULL};
  return (part){.data = c,
                .size = count * child.size,
                .noise_length = count * child.noise_length,
                .cost = (double)count * child.cost,
                .shares = child.shares,
                .prepare = prepare_copies,
                .draw = draw_copies};
}
