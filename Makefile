PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CORE := $(wildcard src/tas_core/*.pyx src/tas_core/*.pxd src/tas_core/*.pxi) setup.py

# The warning is setuptools' general advice on editable installs.
INSTALL := PYTHONWARNINGS=ignore $(BIN)/python -m pip install --quiet --disable-pip-version-check -e
PYTEST := $(BIN)/pytest --numprocesses=2

# `make bench` fails if a benchmark's fastest round is this much slower than the baseline's.
SLOWDOWN ?= 25%
BENCH := $(BIN)/pytest bench -q --benchmark-columns=min,median,ops --benchmark-max-time=0.5 \
	--benchmark-storage=.benchmarks

.PHONY: demo setup programs lint test test-checked schemas bench bench-baseline bench-quality \
	bench-peers bench-parts bench-scaling bench-day paper

demo: $(VENV)/.core
	mkdir -p out
	$(BIN)/tas example fan2019 --output out/fan2019.json
	$(BIN)/tas solve out/fan2019.json --output out/plan.json --output out/plan.html

setup: $(VENV)/.tools $(VENV)/.core

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml $(CORE) | $(BIN)/python
	$(INSTALL) .
	touch $@

$(VENV)/.tools: pyproject.toml | $(BIN)/python
	$(INSTALL) ".[test,plot,dask]"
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
	$(PYTEST)
	$(MAKE) test-checked

# The property tests again, on a copy of the package whose core checks every index.
test-checked: setup
	TAS_DEBUG=1 $(BIN)/python setup.py --quiet build --force --build-base build/checked \
		--build-lib build/checked/lib
	TAS_DEBUG=1 PYTHONPATH=build/checked/lib $(PYTEST) tests/search tests/planning/test_replan.py

schemas: $(VENV)/.core
	$(BIN)/python -m tas.io.json.schema problem > docs/schemas/tas-problem-1.json
	$(BIN)/python -m tas.io.json.schema plan > docs/schemas/tas-plan-1.json

bench: setup
	@if ls .benchmarks/*/*_baseline.json >/dev/null 2>&1; \
	then $(BENCH) --benchmark-compare='*_baseline' --benchmark-compare-fail=min:$(SLOWDOWN); \
	else $(MAKE) bench-baseline; fi

bench-baseline: setup
	rm -f .benchmarks/*/*_baseline.json
	$(BENCH) --benchmark-save=baseline

bench-quality: setup
	$(BIN)/python bench/quality.py

bench-peers: setup
	$(BIN)/python -m pip install --quiet "pyvrp>=0.14,<0.15"
	$(BIN)/python bench/peers.py

bench-parts: setup
	$(BIN)/python bench/ablation.py

bench-scaling: setup
	$(BIN)/python bench/scaling.py

bench-day: setup
	$(BIN)/python bench/through_the_day.py

paper: setup
	$(BIN)/python bench/paper.py $(PAPER_FLAGS)
