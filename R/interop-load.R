# The generics of terra and raster are S4, so their methods can only be set once
# those packages are loaded, and only in an environment that is not yet sealed.
s4_methods <- new.env()

#' Set a method for fields
#' @param generic An S4 generic of `x` and `...`.
#' @param convert Function: the method.
#' @noRd
set_conversion <- function(generic, convert) {
  methods::setOldClass("random_field", where = s4_methods)
  methods::setMethod(generic, "random_field", where = s4_methods, convert)
}

# Per package, the function that teaches it about fields. R passes a load hook
# the package's name and path.
s4_hooks <- list(
  terra = function(...) {
    set_conversion(terra::rast, function(x, ..., crs = NULL) {
      check_no_dots(...)
      as_spatraster(x, crs)
    })
  },
  raster = function(...) {
    set_conversion(raster::brick, function(x, ..., crs = NULL) {
      check_no_dots(...)
      as_brick(x, crs)
    })
    set_conversion(raster::stack, function(x, ..., crs = NULL) {
      check_no_dots(...)
      brick <- as_brick(x, crs)
      stack <- raster::stack(brick)
      stack@z <- brick@z # the times, which stack() drops
      stack
    })
    set_conversion(raster::raster, function(x, layer = 1, ..., crs = NULL) {
      check_no_dots(...)
      layer <- check_count(layer, "layer", upper = field_count(field_layers(x)))
      brick <- as_brick(x, crs)
      brick[[layer]]
    })
  }
)
