PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo install test kernels test-slow lint lock

demo: install
	$(BIN)/fuelroute demo

install: .venv/.installed

# Each worker takes whole files, whose tests share fixtures, and starts a Postgres of its own.
test: kernels
	$(BIN)/pytest --numprocesses=logical --maxprocesses=4 --dist=loadfile

# Before the workers start, or each of them would compile the same kernels.
kernels: .venv/.installed-dev
	printf '%s\n' search refine paper | \
		xargs -P 3 -I {} $(BIN)/python -c 'import routing_core.{} as m; m.compile_kernels()'

# The tests that keep a real scheduler or Celery workers running, or that install fuelroute afresh.
test-slow: .venv/.installed-dev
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
