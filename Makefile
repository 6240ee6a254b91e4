CARGO ?= cargo
# Where `conformance` and `bench` find the reference data.
export BITMILL_DATA ?= ../shared/data

BIN := $(or $(CARGO_TARGET_DIR),target)/release
SCRIPTS := .ci/run $(wildcard examples/*.sh)

.PHONY: all demo test lint conformance bench clean

all:
	$(CARGO) build --release --locked

demo: all
	@PATH="$(abspath $(BIN)):$$PATH" examples/demo.sh

test:
	$(CARGO) test --locked

lint:
	$(CARGO) fmt --check
	$(CARGO) clippy --locked --all-targets --test conformance -- -D warnings
	$(CARGO) check --locked
	$(CARGO) clippy --locked --lib --no-default-features -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --lib --no-deps --document-private-items
	mandoc -T lint -W warning man/*
	shellcheck $(SCRIPTS)

conformance:
	$(CARGO) test --release --locked --test conformance

# ONLY='huff npf' chooses groups of rows.
bench:
	$(CARGO) bench --locked --bench speed -- $(ONLY)

clean:
	$(CARGO) clean
