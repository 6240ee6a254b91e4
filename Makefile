CARGO ?= cargo
# Where `conformance` and `bench` find the reference data.
export BITMILL_DATA ?= ../shared/data

TARGET := $(or $(CARGO_TARGET_DIR),target)
BIN := $(TARGET)/release
SCRIPTS := .ci/run $(wildcard examples/*.sh)
# The outside Python programs that the checks and the benchmark run.
VENV := $(abspath $(TARGET))/venv
WITH_VENV := PATH="$(VENV)/bin:$$PATH"

.PHONY: all demo test lint conformance bench clean

all:
	$(CARGO) build --release --locked

demo: all
	@PATH="$(abspath $(BIN)):$$PATH" examples/demo.sh

test:
	$(CARGO) test --locked

lint: $(VENV)/ready
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets --test conformance -- -D warnings
	$(CARGO) check --locked
	$(CARGO) clippy --locked --lib --no-default-features -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --lib --no-deps --document-private-items
	mandoc -T lint -W warning man/*
	shellcheck $(SCRIPTS)
	$(WITH_VENV) ruff check --no-cache tests
	$(WITH_VENV) ruff format --no-cache --check tests/conformance/*.py
	$(WITH_VENV) mypy --strict --cache-dir=/dev/null tests/conformance/*.py

conformance: $(VENV)/ready
	$(WITH_VENV) $(CARGO) test --release --locked --test conformance

# ONLY='huff npf' chooses groups of rows.
bench: $(VENV)/ready
	$(WITH_VENV) $(CARGO) bench --locked --bench speed -- $(ONLY)

$(VENV)/ready: tests/conformance/requirements.txt
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check -r $<
	touch $@

clean:
	$(CARGO) clean
