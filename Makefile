# Every target runs on your Sage if there is one, and else on passagemath's wheels in $(VENV).
# To choose, name the interpreter:  make test PYTHON=/path/to/python
VENV ?= .venv
HAS_SAGE = -c 'import sage.version' >/dev/null 2>&1
ifndef PYTHON
PYTHON := $(shell for python in python3 "sage -python" "$$(dirname "$$(command -v sage)")/python"; do \
	if $$python $(HAS_SAGE); then echo "$$python"; break; fi; done)
endif
ifeq ($(PYTHON),)
PYTHON := $(VENV)/bin/python
SAGE := $(VENV)/ready
endif

# A tool that this Python lacks goes into a folder of its own, so that Sage is left as it is.
TOOLS := $(abspath $(VENV))/tools-$(shell echo '$(PYTHON)' | cksum | cut -d' ' -f1)
export PYTHONPATH := $(CURDIR):$(TOOLS)$(if $(PYTHONPATH),:$(PYTHONPATH))
need = @$(PYTHON) -c 'import $(1)' 2>/dev/null || $(PYTHON) -m pip install --quiet --upgrade --target '$(TOOLS)' $(1)

.PHONY: shell demo core sanitize test first-half second-half test-slow doctest doctest-long docs bench lint

demo: core
	$(PYTHON) -m sage_dl.demo

# The compiled core is optional, so a failure here stops nothing. SAGE_DL_PURE=1 does without it.
core: $(SAGE)
ifeq ($(filter-out 0,$(SAGE_DL_PURE)),)
	-$(call need,setuptools)
	-$(PYTHON) setup.py --quiet build_ext --inplace
endif

# The core's tests, on a copy that is built with the address and undefined-behaviour sanitizers of GCC.
# Sage keeps its own signal handlers, and never frees all of its memory.
SANITIZE = -fsanitize=address,undefined -fno-sanitize-recover=all
sanitize: $(SAGE)
	$(call need,setuptools)
	$(call need,pytest)
	rm -rf build/sanitized
	CFLAGS='$(SANITIZE) -g -Wall -Werror' LDFLAGS='$(SANITIZE)' $(PYTHON) setup.py --quiet \
		build --build-lib build/sanitized --build-temp build/sanitized/objects
	cp -R tests pyproject.toml build/sanitized
	cd build/sanitized && export SAGE_DL_PURE=0 PYTHONMALLOC=malloc \
		ASAN_OPTIONS=detect_leaks=0:handle_segv=0:handle_sigbus=0:handle_sigfpe=0 \
		LD_PRELOAD="$$($(CC) -print-file-name=libasan.so) $$($(CC) -print-file-name=libstdc++.so)" && \
		$(if $(findstring /,$(firstword $(PYTHON))),$(abspath $(PYTHON)),$(PYTHON)) -c \
		'import sys, pytest, sage_dl.algebra.core._native; sys.exit(pytest.main(["-s", "tests/algebra/test_core.py"]))'

shell: core
	$(PYTHON) -m sage_dl.shell

# The quick tests run in two halves, side by side unless JOBS=1. The threads of pytest-xdist would crash PARI.
JOBS ?= 2
QUICK = $(PYTHON) -m pytest --quiet -m 'not slow'
FIRST_HALF = $(addprefix tests/,algebra analytic classes construction curves endomorphisms local morphisms)

# TESTS may name files for pytest, which then runs alone. DOCTESTS names files for the doctests.
test: $(if $(TESTS),core,doctest)
	$(call need,pytest)
	$(if $(TESTS),$(QUICK) $(TESTS),$(MAKE) -k -j$(JOBS) first-half second-half PYTHON='$(PYTHON)')

first-half:
	$(QUICK) $(FIRST_HALF)

second-half:
	$(QUICK) $(addprefix --ignore=,$(FIRST_HALF))

test-slow: $(if $(TESTS),core,doctest-long)
	$(call need,pytest)
	$(PYTHON) -m pytest -m slow $(TESTS)

doctest: core
	$(PYTHON) -m tests.run_doctests $(DOCTESTS)

doctest-long: core
	$(PYTHON) -m tests.run_doctests --long $(DOCTESTS)

docs: $(SAGE)
	$(call need,sphinx)
	$(PYTHON) -m sphinx -W --keep-going -b html docs docs/_build/html

bench: core
	$(PYTHON) -m benchmarks.run

lint: $(SAGE)
	$(call need,ruff)
	$(call need,mypy)
	$(PYTHON) -m ruff check .
	$(PYTHON) -m mypy

$(VENV)/ready: setup.py
	@python3 -c 'import sys; sys.exit(sys.version_info < (3, 11) and "no Sage was found, and passagemath needs Python 3.11")'
	python3 -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --editable '.[passagemath,test]'
	touch $@
