# Needs Python 3.11 or newer. `make run ARGS="--port 8051"` and `make test ARGS="-k links"`
# pass options on; `make run PYTHON=/path/to/python` chooses the interpreter for a new .venv.

NEW_ENOUGH := -c 'import sys; sys.exit(sys.version_info < (3, 11))'
PYTHON ?= $(shell for name in python3 python3.14 python3.13 python3.12 python3.11 python; do \
	$$name $(NEW_ENOUGH) 2>/dev/null && echo $$name && exit; done; echo python3)
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --disable-pip-version-check --quiet
# Playwright brings a Node.js, so the tests need no other.
NODE = $$($(BIN)/python -c "import playwright; print(playwright.__path__[0])")/driver/node

.PHONY: run test lint bench validate browser other-browsers redis engine

run: .venv/installed
	$(BIN)/socialfield serve $(ARGS)

# The engine is compiled first, or each process of the tests would do it.
test: browser other-browsers redis engine
	"$(NODE)" --test tests/js/*.test.js
	OPENBLAS_NUM_THREADS=1 $(BIN)/python -m pytest --numprocesses 2 --dist worksteal $(ARGS)

# The checks of the JavaScript also need Node.js.
lint: .venv/installed-dev node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	npx biome lint --error-on-warnings
	npx biome format
	npx tsc --project .
	node --test tests/compatibility/*.test.js

bench: browser
	$(BIN)/python -m benchmarks.engine
	$(BIN)/python -m benchmarks.own_question
	$(BIN)/python -m benchmarks.individuals
	$(BIN)/python -m benchmarks.sweep
	$(BIN)/python -m benchmarks.plane
	$(BIN)/python -m benchmarks.fitting
	$(BIN)/python -m benchmarks.page
	$(BIN)/python -m benchmarks.load

validate: .venv/installed
	$(BIN)/python -m benchmarks.validation "$(DATA)"

engine: .venv/installed
	$(BIN)/python -c "from socialfield.solvers import engine; engine.prepare()"

browser: .venv/installed-dev
	$(BIN)/python -m tests.browser.chromium

other-browsers: .venv/installed-dev
	$(BIN)/python -m tests.browser.other_browsers

redis: .venv/installed-dev
	$(BIN)/python -m tests.redis_server

node_modules/installed: package.json
	@npm install --no-package-lock --no-audit --no-fund --silent
	@touch $@

.venv/created:
	@$(PYTHON) $(NEW_ENOUGH) 2>/dev/null || { \
		echo "socialfield needs Python 3.11 or newer, but $(PYTHON) is" \
			"$$($(PYTHON) --version 2>&1 | grep '^Python' || echo 'not installed')." \
			"Install a newer one, or name it: make run PYTHON=/path/to/python" >&2; exit 1; }
	@$(PYTHON) -m venv .venv || { \
		echo "Python could not create .venv. On Debian or Ubuntu, install python3-venv." >&2; exit 1; }
	@touch $@

.venv/installed: .venv/created requirements.txt pyproject.toml
	@echo "Installing socialfield and its libraries into .venv. This takes a minute or two."
	@$(INSTALL) -r requirements.txt --editable .
	@touch $@

.venv/installed-dev: .venv/installed requirements-dev.txt
	@echo "Installing the test tools into .venv."
	@$(INSTALL) -r requirements-dev.txt
	@touch $@
