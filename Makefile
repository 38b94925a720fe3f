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

.PHONY: demo test doctest docs bench lint

demo: $(SAGE)
	$(PYTHON) -m sage_dl.demo

test: doctest
	$(call need,pytest)
	$(PYTHON) -m pytest

doctest: $(SAGE)
	$(PYTHON) -m tests.run_doctests

docs: $(SAGE)
	$(call need,sphinx)
	$(PYTHON) -m sphinx -W --keep-going -b html docs docs/_build/html

bench: $(SAGE)
	$(PYTHON) -m benchmarks.run

lint: $(SAGE)
	$(call need,ruff)
	$(call need,mypy)
	$(PYTHON) -m ruff check .
	$(PYTHON) -m mypy

$(VENV)/ready: setup.py
	python3 -m venv $(VENV)
	$(VENV)/bin/python -m pip install --quiet --editable '.[passagemath,test]'
	touch $@
