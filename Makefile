PYTHON ?= python3
BIN := .venv/$(if $(filter Windows_NT,$(OS)),Scripts,bin)

# Without cached bytecode, each process that a test starts compiles the project again.
unexport PYTHONDONTWRITEBYTECODE

.PHONY: bench install demo test test-all lint browsers prove crash wheel platforms

install: .venv/installed

demo: .venv/installed
	$(BIN)/python manage.py demo $(if $(PORT),--port $(PORT))

test: .venv/installed-dev
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 --dist worksteal $(ARGS)

test-all:
	$(MAKE) test ARGS='-m "not search"'

prove: .venv/installed-dev
	$(BIN)/python manage.py prove
	$(BIN)/python -m pytest --numprocesses auto --maxprocesses 4 -m search

wheel: .venv/installed-dev
	$(BIN)/python .ci/check_wheel.py

platforms: .venv/installed-dev
	$(BIN)/python .ci/check_platforms.py

KILLS ?= 200
SEED ?= 1
crash: .venv/installed-dev
	$(BIN)/python -m tests.crashes --kills $(KILLS) --seed $(SEED) $(ARGS)

bench: .venv/installed-dev
	$(BIN)/python -m pip install --quiet --requirement benchmarks/requirements.txt
	$(BIN)/python -m benchmarks $(ARGS)

lint: .venv/installed-dev browsers
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/lint-imports --no-cache
	$(BIN)/mypy

browsers: .ci/browsers/node_modules/.package-lock.json
	node --test .ci/browsers/check.test.js
	node .ci/browsers/check.js blockbook/static

.ci/browsers/node_modules/.package-lock.json: .ci/browsers/package-lock.json
	cd .ci/browsers && npm ci --ignore-scripts --no-audit --no-fund

.venv/installed: requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Blockbook needs Python 3.11 or later.")'
	$(PYTHON) -m venv .venv
	$(BIN)/python -m pip install --quiet --requirement requirements.txt
	$(BIN)/python -m pip install --quiet --no-deps --editable .
	@touch $@

.venv/installed-dev: requirements-dev.txt .venv/installed
	$(BIN)/python -m pip install --quiet --no-compile --requirement requirements-dev.txt
	@touch $@
