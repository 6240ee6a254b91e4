CARGO ?= cargo
PREFIX ?= /usr/local
# Where `conformance` and `bench` find the reference data.
export BITMILL_DATA ?= ../shared/data

TARGET := $(or $(CARGO_TARGET_DIR),target)
BIN := $(TARGET)/release
COMMANDS := huff npf dpql dpqlz husdump emod
SCRIPTS := .ci/run $(wildcard examples/*.sh fuzz/*.sh share/*.sh tests/*.sh)
# The outside Python programs that the checks and the benchmark run.
VENV := $(abspath $(TARGET))/venv
WITH_VENV := PATH="$(VENV)/bin:$$PATH"
# What only the benchmark of planes needs, so that the checks never install it.
BENCH_VENV := $(abspath $(TARGET))/bench-venv
PYTHON_SCRIPTS := $(wildcard tests/conformance/*.py benches/speed/*.py) python/bitmill
# Builds the Python package with Cargo's profile $1, and installs it in the environment $2.
INSTALL_WHEEL = rm -rf $(TARGET)/wheels/$1 && \
    $(WITH_VENV) maturin build --locked --profile $1 --out $(TARGET)/wheels/$1 && \
    $2/bin/pip install --quiet --disable-pip-version-check --force-reinstall $(TARGET)/wheels/$1/*.whl
# What lints, type-checks and tests the script of the catalogue.
NODE_TOOLS := node_modules/.package-lock.json
# Each file of the package must match one of these patterns.
PACKAGED := 'Cargo\.(toml|toml\.orig|lock)' '\.cargo_vcs_info\.json' 'LICENSE|Makefile' \
    '(README|CONTRIBUTING)\.md' 'src/.*\.(rs|css|js|html)' 'docs/[^/]*\.(md|png|svg)' \
    'man/[a-z]*\.[17]' 'share/(bitmill\.(mk|thumbnailer|xml)|round-trip\.sh)' \
    'examples/([^/]*\.(rs|sh|dpql)|windmill\.hus|batch/Makefile)' \
    'tests/(common|suite)/.*\.rs' 'tests/golden/([^/]*\.huff|designs/flag\.[^/]*)'

ROOT = $(DESTDIR)$(PREFIX)
BASH_COMPLETIONS = $(ROOT)/share/bash-completion/completions
ZSH_COMPLETIONS = $(ROOT)/share/zsh/site-functions
FISH_COMPLETIONS = $(ROOT)/share/fish/vendor_completions.d
THUMBNAILERS = $(ROOT)/share/thumbnailers
MIME = $(ROOT)/share/mime
# A package's own scripts do this for a staged installation.
UPDATE_MIME = $(if $(DESTDIR),,if command -v update-mime-database > /dev/null && \
    [ -d "$(MIME)/packages" ]; then update-mime-database "$(MIME)"; fi)

.PHONY: all demo test lint lint-fuzz lint-package conformance conformance-python cross bench \
    fuzz install uninstall clean

all:
	$(CARGO) build --release --locked
	@touch $(BIN)/.built

# So that `sudo make install` needs no cargo after `make`.
$(BIN)/.built: Cargo.toml Cargo.lock $(shell find src -type f)
	$(MAKE) all

demo: all
	@PATH="$(abspath $(BIN)):$$PATH" examples/demo.sh

test:
	$(CARGO) test --locked

lint: $(VENV)/ready $(NODE_TOOLS) lint-package lint-fuzz
	$(CARGO) fmt --check --all
	$(CARGO) clippy --locked --all-targets --test conformance -- -D warnings
	$(CARGO) check --locked
# This also lints the library without its default features.
	$(WITH_VENV) $(CARGO) clippy --locked --package bitmill-python -- -D warnings
	RUSTDOCFLAGS='-D warnings' $(CARGO) doc --locked --lib --no-deps --document-private-items
	mandoc -T lint -W warning man/*
	shellcheck $(SCRIPTS)
	$(WITH_VENV) ruff check --no-cache tests benches python
	$(WITH_VENV) ruff format --no-cache --check $(PYTHON_SCRIPTS) python/tests
	$(WITH_VENV) mypy --strict --cache-dir=/dev/null $(PYTHON_SCRIPTS)
	node_modules/.bin/biome ci --error-on-warnings
	node_modules/.bin/tsc

lint-package:
	@files=$$($(CARGO) package --quiet --locked --list --allow-dirty) || exit; \
	stray=$$(echo "$$files" | grep -Evx $(PACKAGED:%=-e %)); \
	[ $$? = 1 ] || { echo "These files do not belong in the package:" $$stray >&2; exit 1; }

# Nothing is linked, so neither libFuzzer nor the C of libsais and zstd need be built.
lint-fuzz:
	$(CARGO) fmt --check --manifest-path fuzz/Cargo.toml
	RUSTFLAGS='--cfg fuzzing' CUSTOM_LIBFUZZER_PATH=./libnone.a CC=true AR=true \
	    $(CARGO) clippy --locked --manifest-path fuzz/Cargo.toml -- -D warnings

# The commands are the release build. The tests that drive them share the build of `make test`.
conformance: all $(VENV)/ready $(NODE_TOOLS) conformance-python
	$(WITH_VENV) BITMILL_COMMANDS="$(abspath $(BIN))" $(CARGO) test --locked --test conformance

# The wheel has the profile of the tests, which builds far sooner and checks for overflow.
conformance-python: all $(VENV)/ready
	$(call INSTALL_WHEEL,dev,$(VENV))
	PATH="$(abspath $(BIN)):$$PATH" $(VENV)/bin/pytest --quiet

# ONLY='oldest arm mac' chooses parts.
cross:
	tests/cross.sh $(ONLY)

# ONLY='huff npf' chooses groups of rows.
bench: $(VENV)/ready $(if $(filter auto text grids trees planes ranges python avx512 alternatives,$(or $(ONLY),planes)),$(BENCH_VENV)/ready)
	$(if $(filter python,$(or $(ONLY),python)),$(call INSTALL_WHEEL,release,$(BENCH_VENV)))
	$(WITH_VENV) BITMILL_BENCH_PYTHON="$(BENCH_VENV)/bin/python" \
	    $(CARGO) bench --locked --bench speed -- $(ONLY)

# ONLY='frame hus' chooses targets, and FUZZ_SECONDS the time for each.
fuzz: all
	PATH="$(abspath $(BIN)):$$PATH" fuzz/run.sh $(ONLY)

install: $(BIN)/.built
	install -d "$(ROOT)/bin" "$(ROOT)/include" "$(ROOT)/share/bitmill" "$(ROOT)/share/man/man1" \
	    "$(ROOT)/share/man/man7" "$(BASH_COMPLETIONS)" "$(ZSH_COMPLETIONS)" "$(FISH_COMPLETIONS)" \
	    "$(THUMBNAILERS)" "$(MIME)/packages"
	install -m 755 $(COMMANDS:%=$(BIN)/%) "$(ROOT)/bin"
	install -m 644 $(COMMANDS:%=man/%.1) "$(ROOT)/share/man/man1"
	install -m 644 man/bitmill.7 "$(ROOT)/share/man/man7"
	install -m 644 share/bitmill.mk "$(ROOT)/include"
	install -m 755 share/round-trip.sh "$(ROOT)/share/bitmill"
	install -m 644 examples/batch/Makefile "$(ROOT)/share/bitmill/designs.mk"
	install -m 644 examples/windmill.hus "$(ROOT)/share/bitmill"
	install -m 644 share/bitmill.xml "$(MIME)/packages"
	umask 022; sed 's|@BIN@|$(PREFIX)/bin|' share/bitmill.thumbnailer > "$(THUMBNAILERS)/bitmill.thumbnailer"
	$(UPDATE_MIME)
	set -e; umask 022; for name in $(COMMANDS); do \
	    $(BIN)/$$name --completions bash > "$(BASH_COMPLETIONS)/$$name"; \
	    $(BIN)/$$name --completions zsh > "$(ZSH_COMPLETIONS)/_$$name"; \
	    $(BIN)/$$name --completions fish > "$(FISH_COMPLETIONS)/$$name.fish"; \
	done

uninstall:
	for name in $(COMMANDS); do \
	    rm -f "$(ROOT)/bin/$$name" "$(ROOT)/share/man/man1/$$name.1" "$(BASH_COMPLETIONS)/$$name" \
	        "$(ZSH_COMPLETIONS)/_$$name" "$(FISH_COMPLETIONS)/$$name.fish" || exit; \
	done
	rm -f "$(ROOT)/share/man/man7/bitmill.7" "$(ROOT)/include/bitmill.mk"
	rm -f "$(THUMBNAILERS)/bitmill.thumbnailer" "$(MIME)/packages/bitmill.xml"
	rm -rf "$(ROOT)/share/bitmill"
	$(UPDATE_MIME)

$(VENV)/ready: tests/conformance/requirements.txt
	python3 -m venv $(VENV)
	$(VENV)/bin/pip install --quiet --disable-pip-version-check --no-compile -r $<
	touch $@

$(NODE_TOOLS): package-lock.json
	npm ci --ignore-scripts --no-audit --no-fund

# ZipNN asks for torch, which is gigabytes, and which its C core does not use.
$(BENCH_VENV)/ready: benches/speed/requirements.txt
	python3 -m venv $(BENCH_VENV)
	$(BENCH_VENV)/bin/pip install --quiet --disable-pip-version-check -c $< blosc2 fpzip huggingface_hub \
	    ml_dtypes pcodec pyarrow zarr zstandard
	$(BENCH_VENV)/bin/pip install --quiet --disable-pip-version-check -c $< --no-deps zipnn
	touch $@

clean:
	$(CARGO) clean
