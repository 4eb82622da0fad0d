PYTHON ?= python3
BIN := .venv/bin

.PHONY: run test lint bench screenshots

run: .venv/.app
	@$(BIN)/epitui

test: .venv/.test
	$(BIN)/pytest -n auto

lint: .venv/.test .venv/.lint
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: .venv/.bench
	$(BIN)/python -m benchmarks

screenshots: .venv/.test
	$(BIN)/python docs/screenshots.py

.venv/.app: pyproject.toml
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --disable-pip-version-check -e .
	@touch $@

.venv/.test .venv/.lint .venv/.bench: .venv/.%: .venv/.app
	$(BIN)/pip install --quiet --disable-pip-version-check -e '.[$*]'
	@touch $@
