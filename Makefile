PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LCC := $(BIN)/lcc-verify
READY := $(VENV)/.ready

.PHONY: verify verify-arb test faults regress lint

verify: $(READY)  ## Rerun Propositions 1-5 for n up to 200
	$(LCC) run

verify-arb: $(READY)  ## The same at 128 bits, compared slice by slice with the default run
	$(LCC) run --engine arb --bits 128 --out runs/arb
	$(LCC) diff results/default.json runs/arb

test: $(READY)
	$(BIN)/pytest -q -n 2

faults: $(READY)  ## Plant faults, and show that the tests catch each
	$(BIN)/pytest -q -n 2 tests/faults/planted.py

regress: $(READY)  ## A fresh default run against results/
	rm -rf runs/regress
	$(LCC) run --out runs/regress
	$(LCC) diff results/default.json runs/regress

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev,cluster]'
	@touch $@
