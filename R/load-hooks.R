#' Per package, the function to run once that is loaded
#' @noRd
load_hooks <- function() {
  c(s4_hooks, sp = define_rf_classes)
}

#' Runs when the package is loaded
#' @param libname,pkgname Strings, not used.
#' @noRd
.onLoad <- function(libname, pkgname) {
  hooks <- load_hooks()
  for (package in names(hooks)) {
    setHook(packageEvent(package, "onLoad"), hooks[[package]])
    if (isNamespaceLoaded(package)) {
      hooks[[package]]()
    }
  }
}

#' Runs when it is unloaded. Unloading the C code ends its threads, and frees
#' its plans.
#' @param libpath String: the package's folder.
#' @noRd
.onUnload <- function(libpath) {
  hooks <- load_hooks()
  for (package in names(hooks)) {
    event <- packageEvent(package, "onLoad")
    others <- Filter(
      function(f) !identical(f, hooks[[package]]), getHook(event)
    )
    setHook(event, others, "replace")
  }
  library.dynam.unload("circembed", libpath)
}
