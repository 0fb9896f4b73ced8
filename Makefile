PYTHON ?= python3
BIN := .venv/bin
READY := .venv/.installed

.PHONY: run plan install test test-fast lint docs benchmark

run: $(READY)
	$(BIN)/snakemake -j8

plan: $(READY)
	$(BIN)/reserveflow run config/tyndp2024.yaml

install: $(READY)

test: $(READY)
	$(BIN)/pytest --numprocesses 2 --dist worksteal

# The readers, the solver and the market's core, without the workflow or third-party files.
FAST := config reading solver system inputs/past_year/test_build.py \
	$(patsubst %,market/test_%.py,properties optional_inputs prices)

test-fast: $(READY)
	RESERVEFLOW_MIRROR= RESERVEFLOW_SAMPLES= $(BIN)/pytest --quiet -r f --numprocesses 2 --dist worksteal \
		$(addprefix tests/,$(FAST)) -k "not (both_back_ends or order_of_rows or pypsa)"

lint: $(READY) docs
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/snakefmt --check Snakefile rules
	$(BIN)/mypy
	$(BIN)/lint-imports

docs: $(READY)
	NO_MKDOCS_2_WARNING=1 $(BIN)/mkdocs build --strict

benchmark: $(READY)
	$(BIN)/snakemake -j2 resources/default/water_values.csv
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m benchmarks $(PARTS)

# Bytecode saves seconds in every job. pip compiles all but our own, which stays editable.
$(READY): envs/requirements.txt pyproject.toml
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and "Python 3.11 or later is needed: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet --requirement envs/requirements.txt
	$(BIN)/pip install --quiet --no-deps --no-build-isolation --editable .
	$(BIN)/python -m compileall -q src
	touch $@
