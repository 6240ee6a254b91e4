#!/bin/sh
# Has Git store model weights compressed, and check them out as they were.
# Run it in each clone, and commit .gitattributes.
set -eu
top=$(git rev-parse --show-toplevel)
cd "$top"

# A file that is already compressed passes through, since a checkout decodes only once.
git config filter.huff.clean 'huff -a planes --pass-through'
# Files that were committed before the filter are not compressed, and pass through.
git config filter.huff.smudge 'huff -d --pass-through'
# Otherwise Git would take a failure for a reason to use the file unfiltered.
git config filter.huff.required true

rule='*.safetensors filter=huff -text'
grep -qsxF "$rule" .gitattributes || printf '\n%s\n' "$rule" >> .gitattributes

# A clone was checked out with no filter, so its weights are still compressed. Check out again each
# one that is byte for byte what Git has, which leaves any edit alone.
# shellcheck disable=SC2016
git ls-files -z ':(attr:filter=huff)' | xargs -0 sh -euc '
    status=0
    for file do
        if [ -f "$file" ] && huff -l -- "$file" > /dev/null 2>&1 &&
            [ "$(git hash-object --no-filters -- "$file")" = "$(git rev-parse ":0:$file")" ]
        then
            huff -t -- "$file" || { status=1; continue; }
            rm -- "$file"
            git checkout-index -u -- "$file"
        fi
    done
    exit $status' sh
