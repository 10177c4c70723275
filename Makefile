PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LCC := $(BIN)/lcc-verify
READY := $(VENV)/.ready

.PHONY: verify verify-arb every-n extend-n extend-alpha thresholds test faults regress figures bench wheel lint

verify: $(READY)  ## Rerun Propositions 1-5 for n up to 200
	$(LCC) run

verify-arb: $(READY)  ## The same at 128 bits, compared slice by slice with the default run
	$(LCC) run --engine arb --bits 128 --out runs/arb
	$(LCC) diff results/default.json runs/arb

every-n: $(READY)  ## Propositions 1, 2 and 4 for every n
	$(LCC) run --n all --out runs/every-n
	$(LCC) diff results/every-n.json runs/every-n

extend-n: $(READY)  ## Propositions 1-4 for every n up to 1,000
	$(LCC) run prop1 prop2 prop3 prop4 --n 1-1000 --out runs/n1000
	$(LCC) diff results/n1000.json runs/n1000

extend-alpha: $(READY)  ## Propositions 1-3 for α down to 1e-6
	$(LCC) run prop1 prop2 prop3 --alpha 0.000001:0.27 --out runs/alpha1e-6
	$(LCC) diff results/alpha1e-6.json runs/alpha1e-6

thresholds: $(READY)  ## Rewrite results/thresholds-*.json
	@mkdir -p runs
	for claim in prop1 prop2 prop3; do \
	  $(LCC) threshold $$claim --n 2,5,10,20,50,100,200 --json > runs/thresholds-$$claim.json || exit; done
	$(LCC) threshold prop4 --n 1-200 --json > runs/thresholds-prop4.json
	mv runs/thresholds-prop?.json results/

test: $(READY)
	$(BIN)/pytest -q -n 2

faults: $(READY)  ## Plant faults, and show that the tests catch each
	$(BIN)/pytest -q -n 2 tests/faults/planted.py

regress: $(READY)  ## A fresh default run, the proof for every n, and the printed numbers, against results/
	rm -rf runs/regress
	$(LCC) run --out runs/regress/default
	$(LCC) diff results/default.json runs/regress/default
	$(LCC) run --n all --out runs/regress/every-n
	$(LCC) diff results/every-n.json runs/regress/every-n
	$(LCC) tables --csv runs/regress/tables.csv > /dev/null || test $$? = 1  # 1: some cells differ from print
	diff results/tables.csv runs/regress/tables.csv

figures: $(READY)  ## Redraw the papers' figures in figures/, and the README's map
	rm -rf runs/figures
	$(LCC) run prop2 --out runs/figures > /dev/null
	$(BIN)/python -m verify.report.figures runs/figures figures
	cp figures/prop2-map.png docs/

bench: $(READY)  ## Measure speed and memory, on an idle machine
	$(BIN)/python -m benchmarks

wheel: $(READY)  ## Install a built wheel outside the checkout, and try it
	PYTHON=$(abspath $(BIN))/python .ci/wheel

lint: $(READY)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev,cluster]'
	@touch $@
