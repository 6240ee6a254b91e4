# Turns a folder of designs into DST files and previews:
#
#     make -j -f examples/batch/Makefile DESIGNS=~/designs OUT=stick
#
# Subfolders are kept. Designs that share a name keep their suffixes too: rose.hus.dst, rose.vip.dst.

DESIGNS ?= .
OUT ?= out
PNGFLAGS ?= --size 400

BITMILL_FROM := $(patsubst %/,%,$(DESIGNS:~/%=$(HOME)/%))
BITMILL_TO := $(patsubst %/,%,$(OUT:~/%=$(HOME)/%))

# The copy in this source tree or installation, or else the one that make finds.
root := $(dir $(lastword $(MAKEFILE_LIST)))../..
include $(firstword $(wildcard $(root)/share/bitmill.mk $(root)/include/bitmill.mk) bitmill.mk)

# Listed by awk, since make's own functions split names at spaces.
targets := $(shell cd $(call bitmill_quote,$(BITMILL_FROM)) && find . -type f ! -name '.*' \
    \( -iname '*.hus' -o -iname '*.vip' \) | sort | \
    awk -v out=$(call bitmill_quote,$(BITMILL_TO)) '{ \
        name[NR] = substr($$0, 3); stem[NR] = substr($$0, 3, length($$0) - 6); uses[stem[NR]]++ \
    } END { for (i = 1; i <= NR; i++) { \
        path = out "/" (uses[stem[i]] > 1 ? name[i] : stem[i]); gsub(/[ :;|]/, "\\\\&", path); \
        print path ".dst", path ".png" \
    } }')

.PHONY: all
all: $(targets)
	$(if $(targets),,$(error no HUS or VIP files in $(DESIGNS); set DESIGNS to their folder))
