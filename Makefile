PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
CORE := $(wildcard src/tas_core/*.pyx src/tas_core/*.pxd src/tas_core/*.pxi) setup.py

# Bytecode is written on first use: most of the tools' modules are never imported, and ours often are.
unexport PYTHONDONTWRITEBYTECODE
PIP := python -m pip install --quiet --disable-pip-version-check --no-compile
# The warning is setuptools' general advice on editable installs.
INSTALL := PYTHONWARNINGS=ignore $(BIN)/$(PIP) -e
PYTEST_FLAGS ?= --numprocesses=2
PYTEST := $(BIN)/pytest $(PYTEST_FLAGS)
CHECKED := build/checked
OLDEST := build/oldest
WHEEL := build/wheel

# `make bench` fails if a kernel is SLOWDOWN per cent slower in NEW than in COMMIT. Each is a commit,
# or the folder of a built tree.
COMMIT ?= HEAD
NEW ?= .
SLOWDOWN ?= 10

.PHONY: demo setup programs lint test test-checked test-oldest wheel schemas bench \
	bench-self-test bench-quality bench-peers bench-parts bench-scaling bench-day bench-carbon \
	bench-risk bench-rosters bench-last-truck bench-bounds paper

demo: $(VENV)/.core
	mkdir -p out
	$(BIN)/tas example fan2019 --output out/fan2019.json
	$(BIN)/tas solve out/fan2019.json --output out/plan.json --output out/plan.html

setup: $(VENV)/.tools $(VENV)/.core $(VENV)/.sources

$(BIN)/python:
	$(PYTHON) -m venv $(VENV)

$(VENV)/.core: pyproject.toml $(CORE) | $(BIN)/python
	$(INSTALL) .
	touch $@

$(VENV)/.tools: pyproject.toml | $(BIN)/python
	$(INSTALL) ".[test,plot,dask]"
	touch $@ $(VENV)/.core

$(VENV)/.sources: scripts/show-sources.py | $(BIN)/python
	$(BIN)/python $<
	touch $@

lint: setup
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	PATH="$(abspath $(BIN)):$$PATH" cython-lint src
	$(BIN)/mypy
	$(BIN)/lint-imports

programs: setup
	sh scripts/install-test-programs.sh $(BIN)/python

test: setup
	$(MAKE) --jobs=2 programs lint
	$(PYTEST)
	$(MAKE) test-checked

# The property tests again, on a copy installed from the sdist, whose core checks every index.
test-checked: setup
	rm -rf $(CHECKED) && mkdir -p $(CHECKED)
	$(BIN)/python -m build --sdist --no-isolation --outdir $(CHECKED) > $(CHECKED)/build.log
	TAS_DEBUG=1 $(BIN)/$(PIP) --no-deps --no-build-isolation --no-cache-dir \
		--target $(CHECKED)/site $(CHECKED)/*.tar.gz
	TAS_DEBUG=1 PYTHONPATH=$(CHECKED)/site $(PYTEST) tests/test_install.py tests/search \
		tests/planning/test_replan.py tests/planning/test_replan_chains.py

# The tests on the lowest versions that pyproject.toml allows. Too slow for CI.
test-oldest:
	$(PYTHON) -m venv --clear $(OLDEST)
	$(PYTHON) scripts/oldest-versions.py > $(OLDEST)/versions.txt
	$(OLDEST)/bin/$(PIP) -c $(OLDEST)/versions.txt build Cython setuptools
	$(OLDEST)/bin/python -m build --no-isolation --outdir $(OLDEST) > $(OLDEST)/build.log
	$(OLDEST)/bin/$(PIP) -c $(OLDEST)/versions.txt "$$(ls $(OLDEST)/*.whl)[test,plot,dask]"
	$(OLDEST)/bin/pytest $(PYTEST_FLAGS)

# A manylinux wheel for $(PYTHON), built from the sdist. Both end up in dist/ once it has been tried.
wheel:
	$(PYTHON) -m venv --clear $(WHEEL)
	$(WHEEL)/bin/$(PIP) build "auditwheel>=6.4" patchelf
	$(WHEEL)/bin/python -m build --outdir $(WHEEL) > $(WHEEL)/build.log
	PATH="$(abspath $(WHEEL))/bin:$$PATH" auditwheel repair -w $(WHEEL)/repaired $(WHEEL)/*.whl
	sh scripts/try-wheel.sh $(PYTHON) $(WHEEL)/repaired/*.whl
	mkdir -p dist
	cp $(WHEEL)/*.tar.gz $(WHEEL)/repaired/*.whl dist

schemas: $(VENV)/.core
	$(BIN)/python -m tas.io.json.schema problem > docs/schemas/tas-problem-2.json
	$(BIN)/python -m tas.io.json.schema plan > docs/schemas/tas-plan-2.json

bench: setup
	$(BIN)/pytest bench -q --old=$(COMMIT) --new=$(NEW) --slowdown=$(SLOWDOWN) \
		--benchmark-columns=median,iqr,rounds --benchmark-sort=name $(BENCH_FLAGS)

bench-self-test: setup
	$(BIN)/python bench/self_test.py

bench-quality: setup
	$(BIN)/python bench/quality.py $(BENCH_FLAGS)

bench-peers: setup
	$(BIN)/$(PIP) "pyvrp>=0.14,<0.15" "pyvroom>=1.15,<1.16"
	$(BIN)/python bench/peers.py $(BENCH_FLAGS)

bench-parts: setup
	$(BIN)/python bench/ablation.py $(BENCH_FLAGS)

bench-scaling: setup
	$(BIN)/python bench/scaling.py $(BENCH_FLAGS)

bench-day: setup
	$(BIN)/python bench/through_the_day.py

bench-carbon: setup
	$(BIN)/python bench/carbon.py

bench-risk: setup
	$(BIN)/python bench/risk.py

bench-rosters: setup
	$(BIN)/python bench/rosters.py

bench-last-truck: setup
	$(BIN)/python bench/last_truck.py $(BENCH_FLAGS)

bench-bounds: setup
	$(BIN)/python bench/bounds.py $(BENCH_FLAGS)

paper: setup
	$(BIN)/python bench/paper.py $(PAPER_FLAGS)
