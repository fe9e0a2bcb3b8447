# Everything is installed into .venv, here in the repository.

PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt
PYTEST := $(BIN)/python -m pytest --numprocesses 3 --dist worksteal

# Tests start the command hundreds of times, and without bytecode each start takes twice as long.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: demo test test-long lint bench install schemas clean

demo: install
	@$(BIN)/dispatch demo

test: .venv/.test
	$(PYTEST) -m "not long and not alone"

test-long: .venv/.test
	$(PYTEST) -m long
	$(BIN)/python -m pytest -m alone

lint: .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python -m benchmarks

install: .venv/.run

schemas: install
	$(BIN)/python -m dispatch.wire.schemas docs/schemas

clean:
	rm -rf .venv dist .hypothesis .*_cache

.venv/.made:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: try make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@touch $@

.venv/.run: .venv/.made pyproject.toml constraints.txt
	$(INSTALL) -e .
	@touch $@

.venv/.test .venv/.lint .venv/.bench: .venv/.%: .venv/.made pyproject.toml constraints.txt
	$(INSTALL) -e '.[$*]'
	@touch $@ .venv/.run
