PYTHON ?= python3
BIN := .venv/bin

.PHONY: demo install test test-slow lint lock

demo: install
	$(BIN)/fuelroute demo

install: .venv/.installed

test: .venv/.installed-dev
	$(BIN)/pytest

# The tests that keep a real scheduler, or Celery workers, running for minutes.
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
