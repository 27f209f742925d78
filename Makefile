# `make demo`, `make test` and `make quick` each set up all that they need. PYTHON=… picks the interpreter.
PYTHON ?= python3
BIN := .venv/bin
INSTALL := $(BIN)/python -m pip install --quiet --disable-pip-version-check -c constraints.txt

# Installing compiles the translations, so a changed catalogue calls for it too.
INSTALLED_FROM := pyproject.toml constraints.txt hatch_build.py $(wildcard qa/translations/*/LC_MESSAGES/*.po)

.PHONY: demo test quick lint bench bundle system-for-demo system-for-test
.NOTPARALLEL:

demo: system-for-demo .venv/installed
	$(BIN)/anchorqa --data .demo demo

test: lint
	node --test tests/tablet/*.test.js
	$(BIN)/pytest -n 3 --maxschedchunk 1  # one more than two cores, as browser tests wait much

quick: lint
	node --test tests/tablet/*.test.js
	$(BIN)/pytest -n 2 -m "not slow"

lint: system-for-test .venv/installed-dev node_modules/installed
	$(BIN)/ruff check .
	$(BIN)/ruff format --check .
	$(BIN)/mypy
	$(BIN)/lint-imports
	node_modules/.bin/biome lint --error-on-warnings
	$(BIN)/python -m compileall -q forms qa

bench: system-for-demo .venv/installed
	$(BIN)/python -m compileall -q forms qa  # as an installed package is
	$(BIN)/python -m benchmarks

# Wheels for this system and this Python, to carry to a site without internet.
bundle: | $(BIN)/pip
	rm -rf dist/bundle
	$(BIN)/python -m pip wheel --quiet --disable-pip-version-check -c constraints.txt -w dist/bundle .
	@echo "Install with: pip install --no-index --find-links dist/bundle anchorqa"

system-for-demo system-for-test: system-for-%:
	@PYTHON="$(PYTHON)" scripts/system-packages $*

$(BIN)/pip:
	"$(PYTHON)" -m venv .venv

.venv/installed: $(INSTALLED_FROM) | $(BIN)/pip
	$(INSTALL) -e .
	@touch $@

.venv/installed-dev: $(INSTALLED_FROM) | $(BIN)/pip
	$(INSTALL) -e '.[dev]'
	@touch $@ .venv/installed

node_modules/installed: package.json
	npm install --silent --no-package-lock --no-audit --no-fund
	@touch $@
