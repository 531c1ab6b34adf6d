PYTHON ?= python3
BIN := .venv/bin
CACHE := --cache _build/cache

.PHONY: book serve lab pdf test lint benchmark clean

book: .venv/with-book
	$(BIN)/beyond-markowitz build _build/site $(CACHE)

serve: .venv/with-book
	$(BIN)/beyond-markowitz serve _build/site $(CACHE)

lab: .venv/with-book
	$(BIN)/beyond-markowitz lab

pdf: .venv/with-pdf
	$(BIN)/beyond-markowitz pdf _build/beyond-markowitz.pdf --overwrite $(CACHE)

test: .venv/with-test
	OMP_NUM_THREADS=1 OPENBLAS_NUM_THREADS=1 \
	$(BIN)/pytest --nbval-lax -n auto --maxprocesses 4 --dist loadgroup

lint: .venv/with-test
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy

benchmark: .venv/with-peers
	$(BIN)/python benchmarks/run.py

clean:
	rm -rf _build

.venv/with-book: pyproject.toml requirements.txt
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11) and \
	"The book needs Python 3.11 or later. Name one with: make PYTHON=python3.11")'
	$(PYTHON) -m venv .venv
	@echo "Installing the book's packages into .venv, which takes a few minutes."
	$(BIN)/python -m pip install --quiet -r requirements.txt -e .
	@touch $@

.venv/with-%: .venv/with-book
	$(BIN)/python -m pip install --quiet -r requirements.txt -e '.[$*]'
	@touch $@

# skfolio asks for cvxpy-base, which writes another version over cvxpy's files.
.venv/with-peers: .venv/with-benchmark
	$(BIN)/python -m pip uninstall --quiet --yes cvxpy-base
	$(BIN)/python -m pip install --quiet --force-reinstall --no-deps -c requirements.txt cvxpy
	@touch $@
