#!/usr/bin/env bash
# Runs the fuzz targets named, or all, under AddressSanitizer. `make fuzz` calls it.
set -euo pipefail
cd "$(dirname "$0")"

if ! cargo fuzz --version > /dev/null 2>&1; then
    echo "$0: run 'cargo install cargo-fuzz' first" >&2
    exit 1
fi
# Sanitizers are an unstable feature, which this lets a stable compiler use.
export RUSTC_BOOTSTRAP=1

targets=("$@")
((${#targets[@]})) || read -rd '' -a targets < <(cargo fuzz list) || true

./seed.sh
failed=()
for target in "${targets[@]}"; do
    # Tracing comparisons would take over half the time, and the seeds hold every signature.
    cargo fuzz run --debug-assertions --no-trace-compares --codegen-units 16 "$target" -- \
        -max_total_time="${FUZZ_SECONDS:-180}" -max_len=4096 -len_control=10 -timeout=20 \
        -rss_limit_mb=1024 -malloc_limit_mb=512 -verbosity=0 -print_final_stats=1 || failed+=("$target")
done
if ((${#failed[@]})); then
    echo "$0: findings in: ${failed[*]}; the inputs are in fuzz/artifacts" >&2
    exit 1
fi
