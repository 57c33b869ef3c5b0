PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CORE := $(wildcard src/tas_core/*.pyx src/tas_core/*.pxd src/tas_core/*.pxi) setup.py

.PHONY: setup programs lint test schemas

setup: $(VENV)/.tools $(VENV)/.core

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml $(CORE) | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable .
	touch $@

$(VENV)/.tools: pyproject.toml | $(BIN)/python
	$(BIN)/python -m pip install --quiet --editable ".[test,plot,dask]"
	touch $@ $(VENV)/.core

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint src
	$(BIN)/mypy
	$(BIN)/lint-imports

programs: setup
	sh scripts/install-test-programs.sh $(BIN)/python

test: programs lint
	$(BIN)/pytest

schemas: $(VENV)/.core
	$(BIN)/python -m tas.io.schema problem > docs/schemas/tas-problem-1.json
	$(BIN)/python -m tas.io.schema plan > docs/schemas/tas-plan-1.json
