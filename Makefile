# Each target installs what it lacks, on Debian and Ubuntu. Its products go to
# out/. Only `make install` and `make demo` install circembed for you to use.

VERSION := $(shell sed -n 's/^Version: //p' DESCRIPTION)
TARBALL := out/circembed_$(VERSION).tar.gz
OWN_R := R_LIBS="$(CURDIR)/out/lib" Rscript
INSTALL := MAKEFLAGS=-j2 R CMD INSTALL --preclean --clean
.NOTPARALLEL:
.PHONY: install demo test lint check docs site bench figures sanitize \
  valgrind portable windows arm64 cran private clean

install:
	tools/needs build
	mkdir -p "$$(Rscript tools/library.R)"
	$(INSTALL) --library="$$(Rscript tools/library.R)" .

demo: install
	mkdir -p out
	Rscript inst/examples/demo.R out/demo.png

test: lint check

# The copy that the other targets use.
private:
	tools/needs build
	mkdir -p out/lib
	$(INSTALL) --library=out/lib .

lint: private
	tools/needs test
	Rscript tools/layers.R
	Rscript tools/folders.R
	tools/lint-c
	$(OWN_R) tools/lint.R

check:
	tools/needs test
	NOT_CRAN=true tools/check $(TARBALL)

cran:
	tools/needs test
	NOT_CRAN=false tools/check $(TARBALL)

docs:
	tools/needs test
	Rscript -e 'roxygen2::roxygenise(load_code = "source")'

site: private
	tools/needs site
	$(OWN_R) tools/site.R

bench: private
	tools/needs bench
	$(OWN_R) inst/bench/run.R >out/benchmarks.md
	mv out/benchmarks.md docs/benchmarks.md

figures: private
	$(OWN_R) inst/figures/run.R inst/figures

sanitize valgrind portable:
	tools/needs harden
	tools/harden $@

windows arm64:
	tools/needs $@
	tools/cross $@

arm64: private

clean:
	./cleanup
	rm -rf out
