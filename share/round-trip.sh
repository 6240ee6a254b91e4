#!/bin/sh
# Sends each FILE through every bitmill codec that suits it and back, and compares the result.
# The files are only read. Exits 1 if any trip fails.
set -u

if [ $# -eq 0 ] || [ "$1" = -h ] || [ "$1" = --help ]; then
    echo "usage: $0 FILE..." >&2
    exit 2
fi
scratch=$(mktemp -d) || exit 1
trap 'rm -rf "$scratch"' EXIT
trap 'exit 1' HUP INT TERM
status=0

size() {
    echo $(($(wc -c < "$1")))
}

# trip ENCODER DECODER [EXPECTED]: the result must be $file, or the file EXPECTED.
trip() {
    if $1 < "$file" > "$scratch/encoded" && $2 < "$scratch/encoded" > "$scratch/decoded" &&
        cmp -s -- "$scratch/decoded" "${3:-$file}"; then
        printf '  %-28s %12d bytes, and back the same\n' "$1" "$(size "$scratch/encoded")"
    else
        printf '  %-28s FAILED\n' "$1"
        status=1
    fi
}

# They are centred, since some formats keep no origin.
needle_points() {
    husdump -q --centre --to csv > "$scratch/csv" && sed -n 's/^"\*",.*"STITCH",//p' "$scratch/csv"
}

for file in "$@"; do
    if [ ! -f "$file" ] || [ ! -r "$file" ]; then
        echo "$0: $file: not a readable file" >&2
        status=1
        continue
    fi
    printf '%s: %d bytes\n' "$file" "$(size "$file")"
    for flags in '-a fgk' '-a vitter' '-a fast' '-a planes' '-a auto' '--symbol-bits 16'; do
        trip "huff $flags" 'huff -d'
    done
    trip 'npf -D 8' 'npf -d'
    trip 'npf -D 16 --seed 272' 'npf -d --seed 272'
    trip 'emod --ints u8' 'emod -d --ints u8'
    trip 'dpql -e' 'dpql'
    # A program's comments are not stored, so only a bare one can come back the same.
    if [ "$(LC_ALL=C tr -d diropql < "$file" | head -c 1 | wc -c)" -eq 0 ]; then
        trip 'dpqlz -q' 'dpqlz -d'
    fi
    if needle_points < "$file" > "$scratch/points" 2> /dev/null; then
        formats='hus vip dst'
        # The others hold no design without stitches.
        [ ! -s "$scratch/points" ] || formats="$formats pes pec jef exp vp3 xxx"
        for format in $formats; do
            trip "husdump -q --to $format" needle_points "$scratch/points"
        done
    fi
done
exit "$status"
