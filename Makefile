# Needs only Python 3.11+ and make. See docs/development.md.

PORT ?= 8000
PYTHON ?= python3
UV ?= uv
WORKERS ?= auto

# The tests start hundreds of Python processes, and each would compile the project anew.
unexport PYTHONDONTWRITEBYTECODE

BIN := .venv/bin
PIP_INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check --no-deps
COMPILE := $(UV) pip compile --quiet --universal --python-version 3.11 --generate-hashes \
	--custom-compile-command "make lock"
TRANSLATIONS := $(patsubst %.po,%.mo,$(wildcard locale/*/LC_MESSAGES/*.po))

.PHONY: help demo install test test-all drill bench lint lock messages
.NOTPARALLEL:

help: ## List the targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / { printf "make %-10s%s\n", $$1, $$2 }' Makefile

# With exec, no shell stands between make and the demo to swallow a signal.
demo: .venv/.project $(TRANSLATIONS) ## Run the portal with the demo market (PORT=8000)
	@exec $(BIN)/isfu demo --port $(PORT)

install: .venv/.dev .venv/.project $(TRANSLATIONS) ## Make .venv, with the test tools

test: install ## Run the quick tests (ARGS="-k upload", WORKERS=0)
	$(BIN)/pytest --numprocesses $(WORKERS) -m "not slow" $(ARGS)

test-all: install ## Run the slow tests too: the browser and other programs
	$(BIN)/pytest --numprocesses $(WORKERS) $(ARGS)

drill: install ## Break a portal of its own under load, and check that nothing is lost (ARGS=--help)
	@PYTHONPATH=docs/examples exec $(BIN)/python -m drill $(ARGS)

bench: install ## Measure the portal beside its baselines; needs PostgreSQL and Redis (ARGS=--help)
	@PYTHONPATH=docs/examples exec $(BIN)/python -m benchmarks $(ARGS)

lint: install ## Check style, types, the order of imports between packages, and migrations
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports --no-cache
	DATABASE_URL=sqlite://:memory: $(BIN)/isfu makemigrations --check --dry-run

lock: ## Lock the requirements again; needs uv (ARGS=--upgrade)
	$(COMPILE) pyproject.toml --extra dev --group build -o requirements/dev.txt $(ARGS)
	$(COMPILE) pyproject.toml -c requirements/dev.txt --no-annotate -o requirements/runtime.txt
	$(COMPILE) --group build -c requirements/dev.txt --no-annotate -o requirements/build.txt

messages: install ## Collect the texts to translate into locale/; needs gettext
	$(BIN)/isfu makemessages --locale sk --add-location file --no-obsolete --no-wrap \
		--ignore data --ignore dist --ignore docs --ignore tests

.venv/bin/pip:
	@$(PYTHON) -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null || { \
		echo "ISFU Portal needs Python 3.11 or newer, but $(PYTHON) is $$($(PYTHON) --version 2>/dev/null || echo missing or too old)." >&2; \
		echo "Name another one, for example: make $(MAKECMDGOALS) PYTHON=python3.12" >&2; exit 1; }
	$(PYTHON) -m venv .venv

.venv/.runtime: requirements/runtime.txt requirements/build.txt | .venv/bin/pip
	@echo "Installing the requirements into .venv. This takes a minute, once."
	@$(PIP_INSTALL) --require-hashes -r requirements/runtime.txt -r requirements/build.txt
	@touch $@

.venv/.dev: requirements/dev.txt | .venv/.runtime
	@echo "Installing the test tools into .venv."
	@$(PIP_INSTALL) --require-hashes -r requirements/dev.txt
	@touch $@

.venv/.project: pyproject.toml .venv/.runtime
	@$(PIP_INSTALL) --no-build-isolation --editable .
	@touch $@

%.mo: %.po | .venv/.runtime
	@$(BIN)/python hatch_build.py
