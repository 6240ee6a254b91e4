#!/usr/bin/env bash
# Checks the oldest Rust that is supported, runs the tests for aarch64 Linux under qemu-user, and
# type-checks for aarch64 macOS. Any warning is an error. Arguments choose among oldest, arm and mac.
# The argument arm-all runs every test there, and build does all but run the tests.
# The argument release builds the aarch64 commands for the benchmark instead, and prints their folder.
set -euo pipefail
cd "$(dirname "$0")/.."

oldest=$(sed -n 's/^rust-version = "\(.*\)"$/\1/p' Cargo.toml)
# conda-forge has no macOS library for the oldest.
newest=1.96
arm=aarch64-unknown-linux-gnu
mac=aarch64-apple-darwin
work=$(realpath -m "${CARGO_TARGET_DIR:-target}/cross")
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc

# Puts Rust $1 from conda-forge, with the library for target $2, first in PATH.
use_rust() {
    local prefix=$work/rust-$1
    if [[ ! -d $prefix/lib/rustlib/$2 ]]; then
        if ! command -v micromamba > /dev/null; then
            echo "cross.sh: micromamba is needed, to get Rust $1 from conda-forge" >&2 && exit 1
        fi
        # Its dependencies are a whole C toolchain, and the system has one.
        micromamba create --quiet --yes --no-deps --override-channels --channel conda-forge \
            --prefix "$prefix" "rust=$1" "rust-std-$(uname -m)-unknown-linux-gnu=$1" "rust-std-$2=$1"
    fi
    export PATH=$prefix/bin:$PATH CARGO_TARGET_DIR=$work/target-$1 CARGO_INCREMENTAL=0
    export RUSTFLAGS='-D warnings' CARGO_PROFILE_DEV_DEBUG=false
    [[ $(rustc --version) == "rustc $1."* ]]
}

check_both_ways() {
    # Nothing is linked, so the C of libsais and zstd need not be built.
    export CC=true AR=true
    cargo check --locked "$@"
    cargo check --locked --lib --no-default-features "$@"
}

oldest() {
    use_rust "$oldest" $arm
    check_both_ways
}

arm() {
    use_rust "$oldest" $arm
    export QEMU_LD_PREFIX=/usr/aarch64-linux-gnu
    export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=qemu-aarch64
    # The kernel cannot start the built commands, so the tests start a script for each.
    export BITMILL_EMULATED=$work/emulated
    mkdir -p "$BITMILL_EMULATED"
    for source in src/bin/*.rs; do
        name=$(basename "$source" .rs)
        printf '#!/bin/bash\nexec qemu-aarch64 %q "$@"\n' "$CARGO_TARGET_DIR/$arm/debug/$name" \
            > "$BITMILL_EMULATED/$name"
        chmod +x "$BITMILL_EMULATED/$name"
    done
    cargo test --locked --no-fail-fast --target $arm "$@"
}

# Everything is slow under qemu. So this tests the codecs that have NEON kernels, the golden streams,
# and dpql, which has no JIT there.
arm_codecs() {
    arm --lib -- {cpu,emod,npf,huff::{auto,entropy,planes}}:: --skip ::text::
    arm --test suite -- golden {dpql,emod,npf,planes::auto}::
}

release() {
    use_rust "$oldest" $arm
    # The symbols say which function each instruction is in.
    CARGO_PROFILE_RELEASE_STRIP=false cargo build --locked --release --target $arm \
        --bin huff --bin npf --bin emod
    echo "$CARGO_TARGET_DIR/$arm/release"
}

mac() {
    use_rust $newest $mac
    # This also covers the aarch64 code without default features.
    check_both_ways --target $mac
}

(($#)) || set -- oldest arm mac
for part in "$@"; do
    case $part in
        oldest) (oldest) ;;
        arm) (arm_codecs) ;;
        arm-all) (arm --lib --test suite) ;;
        mac) (mac) ;;
        build)
            (arm --lib --test suite --no-run)
            (oldest)
            (mac)
            ;;
        release) (release) ;;
        *) echo "cross.sh: there is no part called $part" >&2 && exit 2 ;;
    esac
done
