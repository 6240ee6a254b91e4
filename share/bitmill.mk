# Pattern rules for every bitmill conversion, for GNU make. See bitmill(7).
#
# Sources lie under BITMILL_FROM and results go under BITMILL_TO. The two must differ: most
# conversions also run backwards, and make would replace an original with a copy of its copy.
# Every recipe writes with -o or --pl and --di, so a failure or a signal leaves no half target.

BITMILL_FROM ?= .
BITMILL_TO ?= out

# Names may have spaces, at which most of make's functions split. So <|> marks the start or end of
# a name, and subst does the work.
bitmill_cut = $(subst <|>,,$(subst $1<|>,,$2<|>))
bitmill_trim = $(if $(findstring /<|>,$1<|>),$(call bitmill_trim,$(call bitmill_cut,/,$1)),$1)
bitmill_place = $(abspath $(subst <|>,,$(subst <|>~/,$(HOME)/,<|>$1/)))

ifeq ($(call bitmill_place,$(BITMILL_FROM)),$(call bitmill_place,$(BITMILL_TO)))
$(error BITMILL_FROM and BITMILL_TO must be different folders)
endif

bitmill_space := $(subst ,, )
bitmill_from := $(subst $(bitmill_space),\ ,$(call bitmill_trim,$(BITMILL_FROM)))
bitmill_to := $(subst $(bitmill_space),\ ,$(call bitmill_trim,$(BITMILL_TO)))
# With BITMILL_TO=out/, a result may be asked for as out/a or as $(BITMILL_TO)/a, which is out//a.
bitmill_as_given := $(subst $(bitmill_space),\ ,$(BITMILL_TO))
bitmill_spellings := bitmill_to $(if $(findstring /<|>,$(BITMILL_TO)<|>),bitmill_as_given)
bitmill_quote = '$(subst ','\'',$1)'
bitmill_folder = mkdir -p -- "$$(dirname -- $(call bitmill_quote,$@))"

# $(call bitmill_rule,result suffix,source suffix,command)
bitmill_rule = $(foreach to,$(bitmill_spellings),$(eval $(bitmill_template)))
define bitmill_template
$($(to))/%$1:: $(bitmill_from)/%$2
	@$$(bitmill_folder)
	$3 -o $$(call bitmill_quote,$$@) -- $$(call bitmill_quote,$$<)
endef

$(call bitmill_rule,.huff,,huff -e $$(HUFFFLAGS))
$(call bitmill_rule,,.huff,huff -d $$(HUFFFLAGS))
$(call bitmill_rule,.npf,,npf -e $$(NPFFLAGS))
$(call bitmill_rule,,.npf,npf -d $$(NPFFLAGS))
$(call bitmill_rule,.emod,,emod -e $$(EMODFLAGS))
$(call bitmill_rule,,.emod,emod -d $$(EMODFLAGS))
$(call bitmill_rule,.dpqlz,.dpql,dpqlz -e $$(DPQLZFLAGS))
$(call bitmill_rule,.dpql,.dpqlz,dpqlz -d $$(DPQLZFLAGS))
$(call bitmill_rule,.dpql,,dpql -e)
$(call bitmill_rule,,.dpql,dpql $$(DPQLFLAGS))
$(call bitmill_rule,,.dpqlz,dpql $$(DPQLFLAGS))

# The flags for the pair of which $1 is a part. Make has expanded any ~ in $@ and $<.
bitmill_stem = $(if $(findstring .pl<|>,$1<|>),$(call bitmill_cut,.pl,$1),$(call bitmill_cut,.di,$1))
bitmill_pair = $(foreach part,pl di,--$(part) $(call bitmill_quote,$(call bitmill_stem,$1).$(part)))

define bitmill_pair_rules
$($(to))/%.pl $($(to))/%.di:: $(bitmill_from)/%
	@$$(bitmill_folder)
	npf -e $$(NPFFLAGS) $$(call bitmill_pair,$$@) -- $$(call bitmill_quote,$$<)

$($(to))/%:: $(bitmill_from)/%.pl $(bitmill_from)/%.di
	@$$(bitmill_folder)
	npf -d $$(NPFFLAGS) $$(call bitmill_pair,$$<) -o $$(call bitmill_quote,$$@)
endef
$(foreach to,$(bitmill_spellings),$(eval $(bitmill_pair_rules)))

# What husdump reads and writes. Of designs that share a name, the first in this order is taken.
bitmill_readable := vip hus csv dst vp3 pes xxx pcs pec jef jef+ sew shv exp
bitmill_writable := hus vip dst pes pec vp3 jef xxx exp csv edr inf png svg html json info text

# The suffix as rose.hus, ROSE.HUS and Rose.Hus have it.
bitmill_designs := $(addprefix .,$(shell echo $(bitmill_readable) | awk -v RS=' ' \
    '{ print $$1, toupper($$1), toupper(substr($$1, 1, 1)) substr($$1, 2) }'))
bitmill_formats := $(bitmill_writable) $(shell echo $(bitmill_writable) | tr a-z A-Z)
bitmill_husdump = husdump $$(HUSDUMPFLAGS) $(if $(filter png PNG,$1),$$(PNGFLAGS))

# The last rule of each format keeps the source's suffix: rose.hus gives rose.hus.dst.
$(foreach format,$(bitmill_formats), \
  $(foreach source,$(bitmill_designs), \
    $(call bitmill_rule,.$(format),$(source),$(call bitmill_husdump,$(format)))) \
  $(call bitmill_rule,.$(format),,$(call bitmill_husdump,$(format))))
