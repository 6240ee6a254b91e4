#!/usr/bin/env bash
# Starts each fuzz target's corpus with sound inputs, made by the commands on PATH.
set -euo pipefail
cd "$(dirname "$0")"
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# keep TARGET: saves standard input under its checksum.
keep() {
    mkdir -p "corpus/$1"
    cat > "$scratch/seed"
    cp "$scratch/seed" "corpus/$1/seed-$(cksum < "$scratch/seed" | tr ' ' -)"
}

text() {
    head -c "$1" ../README.md
}

for encoder in 'huff -a '{fgk,vitter}' --symbol-bits '{8,16} 'huff -a '{fast,planes,auto} 'npf -D '{4,8,12,16,20}; do
    text 1100 | $encoder --block-size 1K | keep frame
    { text 300; sleep 0.1; text 1; sleep 0.1; text 500; } | $encoder --flush-timeout 20 | keep frame
    { text 0 | $encoder; text 90 | $encoder; } | keep frame
done

# The length, 2048, and the payload without the frame around it.
for size in 1 2 3 4 8; do
    for source in 'text 2048' 'seq 1000 1409' 'seq -f %07g 1000 1255' 'cat ../tests/golden/planes-layouts.huff'; do
        $source > "$scratch/data"
        { printf '\0\10'; head -c 2048 "$scratch/data" | huff -a planes --word-size "$size" | tail -c +33 | head -c -13; } |
            keep planes
    done
done
keep frame < ../tests/golden/planes-layouts.huff

# The length, 4096, and a payload with each step. The target's base is eight copies of the licence.
huff -d ../tests/golden/auto-steps.huff > "$scratch/steps"
for ((piece = 0; piece * 4096 < $(wc -c < "$scratch/steps") - 4096; piece++)); do
    dd if="$scratch/steps" bs=4096 skip=$piece count=1 status=none of="$scratch/data"
    { printf '\0\20'; huff -a auto "$scratch/data" | tail -c +33 | head -c -13; } | keep auto
done
huff -d ../tests/golden/auto-grids.huff | split -b 8192 - "$scratch/grid-"
for piece in "$scratch"/grid-*; do
    { printf '\0\40'; huff -a auto -9 "$piece" | tail -c +33 | head -c -13; } | keep auto
done
for _ in {1..8}; do cat ../LICENSE; done > "$scratch/base"
for change in 's/a/b/g' 's/MIT/mit/' 's/^/ /' 's/\(.\)[a-y]/\1z/g'; do
    sed "$change" "$scratch/base" > "$scratch/data"
    { printf '\0\20'; head -c 4096 "$scratch/data" | huff --base "$scratch/base" | tail -c +33 | head -c -13; } | keep auto
done
{ printf '\2\0\1\0\40\1\3\0\0\0\20\77\0'; head -c 999 ../docs/catalogue.png; } | keep base

# The choice of delimiter, the place and the value of a damaged byte, and a table.
for row in '2024-01-%02d,%.2f,"a, b",%+.3e\r\n' '%d;1.234,5;%.15f;%g\n' 'v %5d %9.3f %g\n' '{"a":%d,"b":[%g,%.1f]},'; do
    for rows in 9 90; do
        awk -v row="$row" -v rows=$rows 'BEGIN { printf "%c\1\1\2", length(row)
            for (i = 0; i < rows; i++) printf row, i, 1 + i / 32768, sin(i) }' | keep auto_text
    done
done

for encoder in 'huff --raw -a '{fgk,vitter} 'huff --classic'; do
    text 200 | $encoder | keep huff_bare
done

for width in 4 8 12 16 20; do
    text 203 | npf -D "$width" --pl "$scratch/pl" --di "$scratch/di"
    { printf %b "\\0$(printf %o "$(wc -c < "$scratch/di")")"; cat "$scratch/di" "$scratch/pl"; } | keep npf_pair
done

seq 15 -1 0 | keep permutation
npf -D 4 --seed 1 --print-permutation | keep permutation
npf -D 4 --seed 1 --print-permutation | iconv -t UTF-16 | keep permutation

design='@,name,Rose
$,0,#ff0000,Red,Hus,014
$,1,#0000ff,Blue
*,0,JUMP,-200,1.5
*,1,STITCH,0,0
*,2,STITCH,9,130
*,3,TRIM,9,130
*,4,COLOR_CHANGE,9,130
*,5,STITCH,5,5
*,6,END,5,5'
keep csv <<< "$design"
husdump --to csv <<< "$design" | keep csv
tr , ';' <<< "$design" | iconv -t UTF-16 | keep csv
printf '*,0,%s,1,1\n' STITCH STOP SEW_TO NEEDLE_SET NEEDLE_AT COLOR_BREAK SEQUENCE_BREAK | keep csv
husdump --to hus <<< "$design" | keep hus
husdump --to vip <<< "$design" | keep hus
keep hus < ../examples/windmill.hus
husdump --to dst <<< "$design" | tail -c +497 | keep dst

for format in 'pes' 'pes --pes-version 6' pec jef exp vp3 xxx; do
    read -ra flags <<< "$format"
    husdump -q --to "${flags[@]}" <<< "$design" | keep machines
done
# SHV, PCS and SEW, which are not written.
{ head -c 86 /dev/zero; printf '\1a\0\0\0\0\0\0\1\304\50'; head -c 15 /dev/zero; printf '\7\0\0\0\7\2'
  head -c 9 /dev/zero; printf '\200\1\0\5\0\5\200\2\1\2\200\3\3\4'; } | keep machines
printf '2\0\1\0\377\0\0\0\2\0\0\1\0\0\0\2\0\0\4\0\7\0\0\0\11\0\0\0' | keep machines
printf '\2\0\1\0\5\0\0\0\1\2\200\1\0\0\200\4\5\5\3\4\200\20' | keep machines

for len in 0 10 100 1000; do
    text "$len" | dpqlz -q | keep dpqlz
done
text 100 | dpqlz -q | fold -w 20 | iconv -t UTF-16 | keep dpqlz

{ printf '\1\200\0\0'; seq 1 997 99999 | emod; } | keep emod_bytes
{ printf '\1\15\0\0'; seq 1 97 9999 | emod -m 13; } | keep emod_bytes
{ printf '\3\300\252\177'; seq 1 99997 9999999 | emod -m 192,170,127; } | keep emod_bytes
seq 1 997 99999 | keep emod_text
printf '%s\r\n' '-1; +0x1F, 7' 18446744073709551615 -9223372036854775808 | keep emod_text
seq 99 | iconv -t UTF-16 | keep emod_text

# Nested counting, in the bytes that this target turns into commands.
printf '\220\11\4\200\11\4\140\15\6\2\13\6\2\13\4\10' | keep dpql_engines
