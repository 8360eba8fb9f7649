// Planning is quick once the mixture is known, so R keeps the request and the
// mixture, and building plans again.
#include <math.h>

#include "method/levels.h"
#include "r/r-host.h"

static points unpack_map(SEXP request, size_t dim[MAX_AXES]) {
  return r_many_points(request, "map", r_sizes(request, "dim", dim));
}

static SEXP box_record(const sheared_box *b, int axes) {
  SEXP out = PROTECT(R_RECORD("dim", "basis", "steps", "first"));
  r_set(out, "dim", r_vector((size_t)b->axes, b->dim));
  r_set(out, "basis", r_matrix((size_t)axes, (size_t)b->axes, b->basis));
  r_set(out, "steps", r_vector((size_t)axes, b->steps));
  r_set_number(out, "first", b->first);
  UNPROTECT(1);
  return out;
}

SEXP r_reduced_box(host *h, SEXP request) {
  size_t dim[MAX_AXES];
  const points map = unpack_map(request, dim);
  sheared_box boxes[MOST_BOXES];
  return box_record(boxes + sheared_boxes(h, map, dim, boxes) - 1, map.axes);
}

static level_plan *start_plan(host *h, SEXP request, const kernel *k) {
  SEXP costs = r_list(request, "costs");
  level_plan *p = host_alloc(h, 1, sizeof *p);
#define COST(name) .name = r_number(costs, #name, 0, 1e30)
  *p = (level_plan){.allowed = *r_finite(request, "allowed", 1),
                    .unit = *r_finite(request, "unit", 1),
                    .factor = r_number(request, "factor", 0, 64),
                    .intrinsic = is_intrinsic_kernel(k),
                    .costs = {COST(level), COST(level_node), COST(transform),
                              COST(torus_node), COST(gaussian),
                              COST(refined_node), COST(tap), COST(dense_cube),
                              COST(dense_entry)}};
  size_t dim[MAX_AXES];
  const points map = unpack_map(request, dim);
  if (map.axes != k->axes) {
    r_damaged("map");
  }
  plan_metric(h, map, dim, p);
  return p;
}

SEXP r_plan_levels(host *h, SEXP request) {
  const kernel *k = r_kernel(h, request, 0);
  level_plan *p = start_plan(h, request, k);
  plan_mixture(h, k, p);
  plan_levels(p);
  const mixture *m = &p->mixture;
  const size_t axes = (size_t)p->box.axes;
  SEXP out = PROTECT(R_RECORD("box", "even", "width", "weight", "nugget",
                              "constant", "error", "cost", "dims", "tori"));
  r_set(out, "box", box_record(&p->box, k->axes));
  r_set(out, "even", Rf_ScalarLogical(p->even));
  r_set(out, "width", r_vector(m->count, m->width));
  r_set(out, "weight", r_vector(m->count, m->weight));
  r_set_number(out, "nugget", m->nugget);
  r_set_number(out, "constant", m->constant);
  r_set_number(out, "error", m->error);
  r_set_number(out, "cost", p->cost);
  SEXP dims = r_set_list(out, "dims", p->count);
  SEXP tori = r_set_list(out, "tori", p->count);
  for (size_t i = 0; i < p->count; i++) {
    const level *l = p->levels + i;
    SET_VECTOR_ELT(dims, (R_xlen_t)i, r_vector(axes, l->dim));
    SET_VECTOR_ELT(tori, (R_xlen_t)i,
                   r_vector(l->torus[0] > 0 ? axes : 0, l->torus));
  }
  UNPROTECT(1);
  return out;
}

static SEXP level_record(host *h, const level_plan *p, size_t i) {
  const level *l = p->levels + i;
  torus t = {p->box.axes, {1, 1, 1}, p->even};
  for (int a = 0; a < t.axes; a++) {
    if (!(fmax(l->torus[a], fmax(l->dim[a], l->factor[a])) <= LARGEST_AXIS)) {
      r_fail("memory",
             "A level is past FFTW's limit of 2^30 nodes on an axis.");
    }
    t.m[a] = (size_t)l->torus[a];
  }
  const level_parts parts = build_level(h, p, i);
  SEXP out =
      PROTECT(R_RECORD("spectrum", "band", "taps", "polynomial", "error"));
  if (parts.spectrum != NULL) {
    const torus layout = torus_reversed(&t);
    r_set(out, "spectrum", r_vector(torus_length(&layout), parts.spectrum));
  }
  r_set(out, "band", r_expansion(&parts.band));
  r_set(out, "polynomial", r_expansion(&parts.polynomial));
  SEXP taps = r_set_list(out, "taps", (size_t)t.axes);
  for (int a = 0; a < t.axes; a++) {
    const size_t count = (size_t)l->factor[a] - 1;
    SET_VECTOR_ELT(taps, a, r_matrix((size_t)l->taps, count, parts.taps[a]));
  }
  r_set_number(out, "error", parts.error);
  UNPROTECT(1);
  return out;
}

SEXP r_build_levels(host *h, SEXP request) {
  level_plan *p = start_plan(h, request, r_kernel(h, request, 0));
  mixture *m = &p->mixture;
  m->count = r_length(request, "width");
  m->width = r_finite(request, "width", (double)m->count);
  m->weight = r_finite(request, "weight", (double)m->count);
  m->nugget = *r_finite(request, "nugget", 1);
  m->constant = *r_finite(request, "constant", 1);
  plan_levels(p);
  SEXP out = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)p->count));
  for (size_t i = 0; i < p->count; i++) {
    SET_VECTOR_ELT(out, (R_xlen_t)i, level_record(h, p, i));
  }
  UNPROTECT(1);
  return out;
}
