# Prints where to install: R's first library if it can be written, or the
# user's.
first <- .libPaths()[1]
own <- path.expand(Sys.getenv("R_LIBS_USER"))
cat(if (file.access(first, 2) == 0) first else own)
