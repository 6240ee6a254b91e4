#!/bin/sh
# Real round trips through each command, with their sizes. `make demo` runs it.
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

size() {
    echo $(($(wc -c < "$1")))
}

# round_trip FILE ENCODER DECODER
round_trip() {
    sh -c "$2" < "$1" > encoded
    sh -c "$3" < encoded | cmp - "$1"
    printf '%-34s %-9s %7d -> %7d bytes, and back the same\n' "$2" "$1" "$(size "$1")" "$(size encoded)"
}

cat "$root"/docs/*.md "$root"/man/* > manual
gzip -c manual > manual.gz
# A slow wave with some noise, as 16-bit samples.
awk 'BEGIN { srand(1); for (i = 0; i < 100000; i++) print int(30000 + 900 * sin(i / 40) + 20 * rand()) }' |
    emod -e | emod -d --ints u16le > samples

# Records of a time, a slow reading and a constant; and a later copy with a new start and some changes.
write_records() {
    awk -v changed="$1" 'BEGIN { for (i = changed; i < 30000; i++)
        printf "%d %d 7\n", 1700000000 + 60 * i, 50000 + 9000 * sin(i / 70) + (changed && i % 999 == 0) }' |
        emod -q -e | emod -d --ints u32le
}
write_records 0 > records
write_records 25 > later

# A table of readings, one a minute.
awk 'BEGIN { srand(2); print "time,station,celsius,hectopascals"; for (i = 0; i < 20000; i++)
    printf "2024-03-%02d %02d:%02d,%s,%.1f,%.2f\n", 1 + i / 1440, i / 60 % 24, i % 60,
        rand() < 0.5 ? "harbour" : "airport", 9 + 6 * sin(i / 229) + rand(), 1013 + 9 * sin(i / 999) }' > table.csv

round_trip table.csv 'huff -e -a auto' 'huff -d'
round_trip table.csv 'gzip' 'gzip -d'
round_trip records 'huff -e -a auto' 'huff -d'
round_trip records 'gzip' 'gzip -d'
round_trip later 'huff -e --base records' 'huff -d --base records'
round_trip samples 'huff -e -a auto' 'huff -d'
round_trip samples 'huff -e -a planes' 'huff -d'
round_trip samples 'gzip' 'gzip -d'
round_trip manual 'huff -e' 'huff -d'
round_trip manual 'huff -e -a vitter' 'huff -d'
round_trip manual 'huff -e -a fast' 'huff -d'
round_trip manual 'huff -e --classic' 'huff -d --classic'
round_trip manual.gz 'npf -e' 'npf -d'
round_trip manual.gz 'npf -e -D 16 --seed 272' 'npf -d --seed 272'

npf -e --pl pl --di di manual.gz
npf -d --pl pl --di di | cmp - manual.gz
printf '%-34s %-9s %7d -> %7d + %d bytes, and back the same\n' 'npf -e --pl pl --di di' manual.gz \
    "$(size manual.gz)" "$(size pl)" "$(size di)"

dpql -e manual | tr -d '\n' > program
seq 0 3 30000 > numbers
round_trip manual 'dpql -e' 'dpql'
round_trip program 'dpqlz -e' 'dpqlz -d'
round_trip numbers 'emod -e' 'emod -d'
round_trip numbers 'emod -e --delta' 'emod -d --delta'

echo
echo "\$ echo hi | dpql -e | dpqlz -e | dpql"
echo hi | dpql -e | dpqlz -e | dpql

echo
cp "$root/examples/windmill.hus" .
husdump --to info windmill.hus
echo
for format in pes jef vp3 dst png html; do
    husdump windmill.hus -o "windmill.$format"
    echo "windmill.hus ($(size windmill.hus) bytes) -> windmill.$format ($(size "windmill.$format") bytes)"
done
needle_points() {
    husdump --centre --to csv "$1" | sed -n 's/^"\*",.*"STITCH",//p'
}
needle_points windmill.hus > points
needle_points windmill.pes | cmp - points
echo "windmill.pes has the same $(($(wc -l < points))) needle points"

echo
mkdir Downloads
cp windmill.hus windmill.jef windmill.dst Downloads
echo "\$ husdump Downloads --machine janome --hoop 140x200 --output-dir usb"
husdump Downloads --machine janome --hoop 140x200 --output-dir usb 2>&1
ls usb
