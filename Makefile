PYTHON ?= python3
BIN := .venv/bin
RUNTIME := .venv/.runtime
DEV := .venv/.dev

.PHONY: run test lint bench load memory docs requirements

run: $(RUNTIME)
	$(BIN)/mgsir serve $(ARGS)

test: $(DEV)
	$(BIN)/pytest -n 2 --dist loadfile $(ARGS)

lint: $(DEV)
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports

bench: $(DEV)
	$(BIN)/python -m benchmarks.speed $(ARGS)

# In this order, since make reads a line that begins with "load " as a directive.
memory load: $(DEV)
	$(BIN)/python -m benchmarks.$@ $(ARGS)

docs: $(RUNTIME)
	$(BIN)/python -m mgsir.report.reference > docs/parameters.md

requirements: $(DEV)
	$(BIN)/uv pip compile pyproject.toml --extra scale --universal --python-version 3.11 \
		--no-annotate --custom-compile-command "make requirements" --quiet -o requirements.txt

$(RUNTIME): pyproject.toml requirements.txt
	$(PYTHON) -m venv .venv
	$(BIN)/pip install --quiet -c requirements.txt -e .
	touch $@

$(DEV): $(RUNTIME)
	$(BIN)/pip install --quiet -c requirements.txt -e ".[scale,dev]"
	touch $@
