PYTHON ?= python3
BIN := .venv/bin
ENGINES := .venv/engines

.PHONY: demo install test kernels engines test-long test-slow lint lock schema

demo: install
	$(BIN)/fuelroute demo

install: .venv/.installed

# Each worker takes whole files, whose tests share fixtures, and starts a Postgres of its own.
PYTEST := $(BIN)/pytest --numprocesses=logical --maxprocesses=4 --dist=loadfile

test: kernels engines
	$(PYTEST) -m 'not long and not slow'

test-long: kernels engines
	$(PYTEST) -m 'long and not slow'

# Before the workers start, or each of them would compile the same kernels.
kernels: .venv/.installed-dev
	printf '%s\n' search refine paper | \
		xargs -P 3 -I {} $(BIN)/python -c 'import routing_core.{} as m; m.compile_kernels()'

# OSRM and Valhalla, from their makers' wheels. These need Python 3.12, so they get an environment of their own.
# Where it cannot be made, their tests skip.
engines: .venv/.installed-dev
	@$(MAKE) --no-print-directory $(ENGINES)/.installed || echo "The road engines could not be installed."

$(ENGINES)/.installed: tests/roads/engines.txt
	@echo "Installing the road engines into $(ENGINES)..."
	@rm -rf $(ENGINES)
	@for python in $(PYTHON) python3.12 python3.13 "$$(pyenv root 2>/dev/null)"/versions/3.1[2-9]*/bin/python \
			"$$($(BIN)/uv python find --no-project '>=3.12' 2>/dev/null)"; do \
		"$$python" -c 'import sys; sys.exit(sys.version_info < (3, 12))' 2>/dev/null && \
			"$$python" -m venv --clear $(ENGINES) && exit; \
	done; echo "They need Python 3.12 or later, which was not found."; exit 1
	$(ENGINES)/bin/python -m pip install --quiet --only-binary :all: --requirement $<
	@touch $@

# The tests that keep a real scheduler or Celery workers running, that install fuelroute afresh, that plan a
# whole month, or that fetch the legs of 500 places from Valhalla.
test-slow: .venv/.installed-dev engines
	$(BIN)/pytest -m slow

lint: .venv/.installed-dev
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

# Keeps the locked versions where it can. `make lock UPGRADE=--upgrade` takes the newest.
lock: .venv/.installed-dev
	$(BIN)/uv pip compile pyproject.toml --quiet --all-extras --universal --python-version 3.11 \
		--no-annotate --no-header --output-file requirements.lock $(UPGRADE)

# After a change in sql/.
schema: .venv/.installed
	$(BIN)/python tools/write_schema.py

$(BIN)/python:
	$(PYTHON) -m venv .venv

.venv/.installed: pyproject.toml requirements.lock | $(BIN)/python
	@echo "Installing fuelroute into .venv, which takes a minute or two..."
	$(BIN)/python -m pip install --quiet --constraint requirements.lock --editable .
	@touch $@

.venv/.installed-dev: pyproject.toml requirements.lock | $(BIN)/python
	@echo "Installing fuelroute and its test tools into .venv, which takes a minute or two..."
	$(BIN)/python -m pip install --quiet --constraint requirements.lock --editable '.[dev,celery]'
	@touch .venv/.installed $@
