PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LCC := $(BIN)/lcc-verify
READY := $(VENV)/.ready

.PHONY: verify test lint

verify: $(READY)  ## Rerun Propositions 1-5 for n up to 200
	$(LCC) run

test: $(READY)
	$(BIN)/pytest -q -n 2

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev,cluster]'
	@touch $@
