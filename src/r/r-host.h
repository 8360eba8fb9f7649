// The bridge to R. Every routine takes one named list, the request, and runs
// under a host. The getters check type, length and range, and raise a classed
// error on anything else, for a saved object may have been damaged.
#ifndef CIRCEMBED_R_HOST_H
#define CIRCEMBED_R_HOST_H

#include <Rinternals.h>

#include "kernel/covariance.h"
#include "kriging/neighbours.h"
#include "kriging/system.h"
#include "method/root.h"

typedef SEXP (*routine)(host *h, SEXP request);

// Releases all that the routine took from the host, however it ends.
SEXP r_run(routine body, SEXP request);

__attribute__((noreturn)) void r_fail(const char *kind, const char *message);
__attribute__((noreturn)) void r_damaged(const char *name);

#define ANY_LENGTH (-1.0)
#define LARGEST_AXIS 1073741824.0

// NULL if the list has no such element.
SEXP r_get(SEXP list, const char *name);
SEXP r_list(SEXP list, const char *name);
// A list that is not empty.
SEXP r_members(SEXP list, const char *name);
size_t r_length(SEXP list, const char *name);
const char *r_string(SEXP list, const char *name);
bool r_flag(SEXP list, const char *name);
double r_number(SEXP list, const char *name, double lower, double upper);
// One size or offset, or several. Sums of them cannot wrap around.
size_t r_count(SEXP list, const char *name);
const size_t *r_counts(host *h, SEXP list, const char *name);
// Unchecked values, for large arrays.
const double *r_doubles(SEXP list, const char *name, double length);
const int *r_integers(SEXP list, const char *name, double length);
// Values small enough that sums of their products stay finite.
const double *r_finite(SEXP list, const char *name, double length);
const double *r_finite_vector(SEXP x, const char *name, double length);
// Whole numbers from 1 to `upper`.
const int *r_indices(SEXP list, const char *name, double length, double upper);
// One to three positive sizes, padded with ones. Returns how many there were.
int r_sizes(SEXP list, const char *name, size_t sizes[MAX_AXES]);

// From the elements "torus" and "even".
torus r_torus(SEXP list);
// The element "dim": a grid that fits in the torus.
void r_grid_in(SEXP list, const torus *t, size_t dim[MAX_AXES]);
// Both, where the torus has room for all the lags of the grid.
torus r_padded_torus(SEXP list, size_t dim[MAX_AXES]);
// The elements "dim" and "side": a grid, and a block in it. Returns its nodes.
size_t r_block(SEXP list, size_t dim[MAX_AXES], size_t side[MAX_AXES]);

// The element "count": how many copies of something so long.
size_t r_copies(SEXP list, size_t length);

// Unprotected and uninitialised.
SEXP r_new_vector(SEXPTYPE type, double length); // double or integer
SEXP r_new_doubles(double length);
SEXP r_named_doubles(int n, const char *const *names, const double *values);

// Defined in r-record.c. A record is a list with these names, and r_set()
// returns the value that it was given. New objects are unprotected.
#define R_RECORD(...) Rf_mkNamed(VECSXP, (const char *[]){__VA_ARGS__, ""})
SEXP r_set(SEXP record, const char *name, SEXP value);
void r_set_number(SEXP record, const char *name, double value);
SEXP r_set_list(SEXP record, const char *name, size_t n);
SEXP r_vector(size_t n, const double *values);
SEXP r_new_matrix(size_t rows, size_t columns);
SEXP r_matrix(size_t rows, size_t columns, const double *values);
SEXP r_integer_vector(size_t n, const int *values);
SEXP r_expansion(const expansion *e);

// Defined in r-covariance.c.
linear_map r_map(SEXP list, const char *name, int axes);
// Pass 0 axes to take the kernel's own number, and to allow variables.
kernel *r_kernel(host *h, SEXP list, int axes);
// A matrix with a row per point; the second refuses none, and too many for a
// tree of boxes.
points r_points(SEXP list, const char *name, int axes);
points r_many_points(SEXP list, const char *name, int axes);

// Defined in r-block.c, r-part.c and r-operator.c.
block_spectrum r_block_spectrum(SEXP x, bool may_be_sparse);
part r_part(host *h, SEXP x);
op r_operator(host *h, SEXP x);
stencil *r_stencil(host *h, SEXP x);

// Defined in r-system.c and r-neighbours.c. The first is for so many data.
dense_system r_system(SEXP x, size_t count);
neighbourhood r_neighbourhood(host *h, SEXP x);
// The numbers of some points' samples, or NULL if the list has none.
const int *r_sample_numbers(SEXP list, const char *name, points p);

// The routines, as R calls them less the prefix: r_draw is C_draw.
#define FOR_EACH_ROUTINE(X)                                                    \
  X(first_equal_rows)                                                          \
  X(sound_places)                                                              \
  X(kernel_matrix)                                                             \
  X(embed_images)                                                              \
  X(embed_compare)                                                             \
  X(round_window)                                                              \
  X(stored_length)                                                             \
  X(torus_dft)                                                                 \
  X(torus_gather)                                                              \
  X(half_widths)                                                               \
  X(line_slopes)                                                               \
  X(band_covariance)                                                           \
  X(bands_error)                                                               \
  X(reduced_box)                                                               \
  X(plan_levels)                                                               \
  X(build_levels)                                                              \
  X(split_values)                                                              \
  X(low_frequencies)                                                           \
  X(wave_count)                                                                \
  X(spread_waves)                                                              \
  X(matrix_root)                                                               \
  X(find_axis)                                                                 \
  X(block_embed)                                                               \
  X(block_factor)                                                              \
  X(apply)                                                                     \
  X(shaped_points)                                                             \
  X(coarse_to_fine)                                                            \
  X(nearest_rows)                                                              \
  X(neighbour_rows)                                                            \
  X(stencil_covariance)                                                        \
  X(nearby_variance)                                                           \
  X(count_in_bins)                                                             \
  X(locate_in_bins)                                                            \
  X(spectrum_summary)                                                          \
  X(amplitudes)                                                                \
  X(optimal)                                                                   \
  X(kernel_sums)                                                               \
  X(node_sums)                                                                 \
  X(point_variogram)                                                           \
  X(grid_variogram)                                                            \
  X(moments)                                                                   \
  X(pool_moments)                                                              \
  X(dense_factor)                                                              \
  X(sample_matrix)                                                             \
  X(likelihood_changes)                                                        \
  X(pool_sites)                                                                \
  X(leave_folds_out)                                                           \
  X(exact_variance)                                                            \
  X(probe_law)                                                                 \
  X(law_error)                                                                 \
  X(grid_nodes)                                                                \
  X(grid_index)                                                                \
  X(node_coordinates)                                                          \
  X(interpolate)                                                               \
  X(sphere_points)                                                             \
  X(lattice_plan)                                                              \
  X(mixing_root)                                                               \
  X(matern_excess)                                                             \
  X(white_terms)                                                               \
  X(axis_ranges)                                                               \
  X(kernel_reach)                                                              \
  X(passband)                                                                  \
  X(sound_sampler)                                                             \
  X(fast_size)                                                                 \
  X(noise_length)                                                              \
  X(draw)

#define DECLARE_ROUTINE(name) SEXP r_##name(host *h, SEXP request);
FOR_EACH_ROUTINE(DECLARE_ROUTINE)

#endif
