PYTHON ?= python3
BIN := .venv/bin
# Passed on to pytest, the fuzzer, the campaign or the benchmarks.
ARGS ?=
FUZZ_SECONDS ?= 600
PROBLEMS ?= 100000

.PHONY: install build minizinc test lint demo bench scaling fuzz sanitize clean moved

# A virtual environment holds absolute paths, so a checkout that has moved needs a new one.
MOVED := $(shell test -s .venv/installed && test "$$(cat .venv/installed)" != "$$(pwd -P)" && echo moved)

# Installs the Debian packages $(1), or else prints the advice $(2).
define debian_install
{ sudo=$$([ "$$(id -u)" = 0 ] || echo sudo); command -v apt-get >/dev/null \
  && $$sudo apt-get update -qq \
  && $$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends $(1); } \
|| { echo "$(2)" >&2; exit 1; }
endef

HAS_HEADERS := import os, sysconfig; exit(not os.path.exists(sysconfig.get_path("include") + "/Python.h"))

install: build minizinc
	@$(BIN)/lgdec register

build: .venv/installed
	@echo "Compiling what has changed (a few minutes the first time)"
	@$(BIN)/python setup.py -q build_ext --inplace
	@$(BIN)/python -m compileall -q solver

# pip would compile in a temporary folder, which `build` could not bring up to date afterwards.
.venv/installed: pyproject.toml $(MOVED)
	@$(PYTHON) -c 'import sys; sys.version_info >= (3, 11) or sys.exit("lgdec needs Python 3.11 or later: make PYTHON=python3.11")'
	@$(PYTHON) -c 'import ensurepip; $(HAS_HEADERS)' 2>/dev/null \
	|| $(call debian_install,python3-venv python3-dev,Install Python's venv module and C headers first.)
	$(PYTHON) -m venv $(if $(MOVED),--clear) .venv
	@# An older pip writes launchers that import `re`, which is a tenth of a trivial run.
	$(BIN)/python -m pip install --quiet --disable-pip-version-check 'pip>=25.3'
	LGDEC_DEFER_COMPILING=1 $(BIN)/python -m pip install --quiet --disable-pip-version-check --editable '.[dev]'
	@pwd -P > $@

minizinc:
	@command -v minizinc >/dev/null \
	|| $(call debian_install,minizinc,Install MiniZinc 2.6.4 or later from https://www.minizinc.org and put it on PATH.)

test: install
	$(BIN)/python -m pytest -q $(ARGS)

lint: .venv/installed
	$(BIN)/ruff check
	$(BIN)/ruff format --check
	$(BIN)/mypy
	$(BIN)/lint-imports --no-logo

demo: install
	@$(BIN)/python models/demo.py

bench: install
	$(BIN)/lgdec bench . --paper --flags '--lp off --cores off' --out results/paper.csv --plot results/paper $(ARGS)

scaling: build
	$(BIN)/python -m tests.scaling.benchmark $(ARGS)

fuzz: build
	$(BIN)/python tests/fuzz/fuzz_parser.py --seconds $(FUZZ_SECONDS) $(ARGS)

# Python frees little at exit, so leaks are not reported.
sanitize: .venv/installed
	LGDEC_SANITIZE=1 $(BIN)/python setup.py -q build --build-base build/sanitize --build-lib build/sanitize/lib
	PYTHONPATH=build/sanitize/lib ASAN_OPTIONS=detect_leaks=0 \
	UBSAN_OPTIONS=print_stacktrace=1 LD_PRELOAD="$$($(CC) -print-file-name=libasan.so)" \
	$(BIN)/python -m tests.properties.campaign --problems $(PROBLEMS) $(ARGS)

clean:
	rm -rf build dist
	find solver -name '*.so' -delete
