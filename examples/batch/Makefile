# Turns a folder of designs into files for a machine and previews, redoing only what has changed:
#
#     make -j -f examples/batch/Makefile DESIGNS=~/designs OUT=stick FORMAT=pes
#
# Subfolders are kept. Designs that share a name keep their suffixes too: rose.hus.dst, rose.vip.dst.

DESIGNS ?= .
OUT ?= out
FORMAT ?= dst
PNGFLAGS ?= --size 400

BITMILL_FROM := $(patsubst %/,%,$(DESIGNS:~/%=$(HOME)/%))
BITMILL_TO := $(patsubst %/,%,$(OUT:~/%=$(HOME)/%))

# The copy in this source tree or installation, or else the one that make finds.
root := $(dir $(lastword $(MAKEFILE_LIST)))../..
include $(firstword $(wildcard $(root)/share/bitmill.mk $(root)/include/bitmill.mk) bitmill.mk)

# Listed by awk, since make's own functions split names at spaces. A HUS or VIP file has first claim
# to a name. A CSV file may be no design, so it is not converted, but the rules would prefer it.
targets := $(shell out=$$(cd $(call bitmill_quote,$(BITMILL_TO)) 2> /dev/null && pwd -P); \
    cd $(call bitmill_quote,$(BITMILL_FROM)) && find . -type f ! -name '.*' | sort | \
    here=$$(pwd -P) skip=$$out awk -v out=$(call bitmill_quote,$(BITMILL_TO)) \
    'index(ENVIRON["skip"], ENVIRON["here"] "/") == 1 && \
        index(ENVIRON["here"] substr($$0, 2), ENVIRON["skip"] "/") == 1 { next } \
    match($$0, /\.[^.\/]+$$/) { \
        suffix = tolower(substr($$0, RSTART + 1)); base = substr($$0, 3, RSTART - 3); \
        if (!index(" $(bitmill_readable) ", " " suffix " ")) next; \
        uses[base]++; if (suffix == "csv") next; \
        name[++count] = substr($$0, 3); stem[count] = base; \
        first[count] = suffix == "hus" || suffix == "vip"; claims[base] += first[count] \
    } END { for (i = 1; i <= count; i++) { \
        shared = (first[i] ? claims[stem[i]] : uses[stem[i]]) > 1; \
        path = out "/" (shared ? name[i] : stem[i]); gsub(/[ :;|]/, "\\\\&", path); \
        print path ".$(FORMAT)", path ".png" \
    } }')

.PHONY: all
all: $(targets)
	$(if $(targets),,$(error no designs in $(DESIGNS); set DESIGNS to their folder))
