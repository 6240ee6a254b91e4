#!/bin/sh
# Has Git store model weights compressed, and check them out as they were.
# Run it at the top of each clone, and commit .gitattributes.
set -eu

git config filter.huff.clean 'huff -a planes'
# Files that were committed before the filter are not compressed, and pass through.
git config filter.huff.smudge 'huff -d --pass-through'
# Otherwise Git would take a failure for a reason to use the file unfiltered.
git config filter.huff.required true

rule='*.safetensors filter=huff -text'
grep -qsxF "$rule" .gitattributes || printf '\n%s\n' "$rule" >> .gitattributes
