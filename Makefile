PYTHON ?= python3
VENV ?= .venv
BIN := $(VENV)/bin
LCC := $(BIN)/lcc-verify
READY := $(VENV)/.ready
DEV := $(VENV)/.ready-dev

.PHONY: verify verify-arb every-n second-proof formal formal-faults extend-n extend-95 extend-alpha thresholds test test-slow faults regress report figures bench wheel lint

verify: $(READY)  ## Rerun Propositions 1-5 for n up to 200
	$(LCC) run

verify-arb: $(READY)  ## The same at 128 bits, compared slice by slice with the default run
	$(LCC) run --engine arb --bits 128 --out runs/arb
	$(LCC) diff results/default.json runs/arb

every-n: $(READY)  ## Propositions 1, 2 and 4 for every n
	$(LCC) run --n all --out runs/every-n
	$(LCC) diff results/every-n.json runs/every-n

second-proof: $(READY)  ## The inequalities for every n again, by the independent proof in one file
	@mkdir -p runs
	$(BIN)/python verify/second_proof.py > runs/second-proof.txt
	diff results/second-proof.txt runs/second-proof.txt

formal:  ## The usual levels for every n, checked by Coq
	@.ci/formal

formal-faults: $(DEV)  ## Cheat in a copy of that proof, and show that `make formal` sees it
	$(BIN)/pytest -q -n 2 tests/faults/planted_formal.py

extend-n: $(READY)  ## Proposition 3 for every n up to 1,000
	$(LCC) run prop3 --n 1-1000 --out runs/n1000
	$(LCC) diff results/n1000.json runs/n1000

extend-95: $(READY)  ## Proposition 3 for 95% intervals, for every n up to 20,000
	$(LCC) run prop3 --n 1-20000 --alpha 0.025 --out runs/n20000
	$(LCC) diff results/n20000.json runs/n20000

extend-alpha: $(READY)  ## Propositions 1-4 for α down to 1e-12
	$(LCC) run prop1 prop2 prop3 prop4 --alpha 1e-12:0.1 --out runs/small-alpha
	$(LCC) diff results/small-alpha.json runs/small-alpha

thresholds: $(READY)  ## Rewrite results/thresholds-*.json
	@mkdir -p runs
	for claim in prop1 prop2 prop3; do \
	  $(LCC) threshold $$claim --n 2,5,10,20,50,100,200 --json > runs/thresholds-$$claim.json || exit; done
	$(LCC) threshold prop4 --n 1-200 --json > runs/thresholds-prop4.json
	mv runs/thresholds-prop?.json results/

test: $(DEV)
	$(BIN)/pytest -q -n 2 -m "not slow"

test-slow: $(DEV)  ## The rest of the tests: runs for every n, killed processes, clusters and figures
	$(BIN)/pytest -q -n 2 -m slow

faults: $(DEV)  ## Plant faults, and show that the tests catch each
	$(BIN)/pytest -q -n 2 tests/faults/planted.py tests/faults/planted_second_proof.py

regress: $(READY)  ## A fresh default run, the proof for every n, and the printed numbers, against results/
	rm -rf runs/regress
	$(LCC) run --out runs/regress/default
	$(LCC) diff results/default.json runs/regress/default
	$(LCC) run --n all --out runs/regress/every-n
	$(LCC) diff results/every-n.json runs/regress/every-n
	$(LCC) tables --csv runs/regress/tables.csv > /dev/null || test $$? = 1  # 1: some cells differ from print
	diff results/tables.csv runs/regress/tables.csv

report: $(READY)  ## Rewrite results/default-report.html
	$(LCC) run --out runs/default > /dev/null
	$(LCC) report runs/default
	cp runs/default/report.html results/default-report.html

figures: $(READY)  ## Redraw the papers' figures in figures/, and the manual's
	rm -rf runs/figures
	$(LCC) run prop2 --out runs/figures > /dev/null
	$(BIN)/python -m verify.report.figures runs/figures figures
	cp figures/sawtooth.png figures/prop2-map.png figures/every-n-*.png docs/

bench: $(DEV)  ## Measure speed and memory, on an idle machine
	$(BIN)/python -m benchmarks

wheel: $(DEV)  ## Install a built wheel outside the checkout, on the oldest dependencies allowed, and try it
	PYTHON=$(abspath $(BIN))/python .ci/wheel

lint: $(DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy

$(READY): pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv $(VENV)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable .
	@touch $@

$(DEV): $(READY)
	$(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev,cluster]'
	@touch $@
