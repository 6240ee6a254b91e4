# Pattern rules for every bitmill conversion, for GNU make. See bitmill(7).
#
# Sources lie under BITMILL_FROM and results go under BITMILL_TO. The two must differ: most
# conversions also run backwards, and make would replace an original with a copy of its copy.
# Every recipe writes with -o or --pl and --di, so a failure or a signal leaves no half target.

BITMILL_FROM ?= .
BITMILL_TO ?= out

ifeq ($(abspath $(BITMILL_FROM)),$(abspath $(BITMILL_TO)))
$(error BITMILL_FROM and BITMILL_TO must be different folders)
endif

bitmill_space := $(subst ,, )
bitmill_from := $(subst $(bitmill_space),\ ,$(BITMILL_FROM))
bitmill_to := $(subst $(bitmill_space),\ ,$(BITMILL_TO))
bitmill_quote = '$(subst ','\'',$1)'
bitmill_folder = mkdir -p -- "$$(dirname -- $(call bitmill_quote,$@))"

# $(call bitmill_rule,result suffix,source suffix,command)
define bitmill_rule
$(bitmill_to)/%$1:: $(bitmill_from)/%$2
	@$$(bitmill_folder)
	$3 -o $$(call bitmill_quote,$$@) -- $$(call bitmill_quote,$$<)
endef

$(eval $(call bitmill_rule,.huff,,huff -e $$(HUFFFLAGS)))
$(eval $(call bitmill_rule,,.huff,huff -d $$(HUFFFLAGS)))
$(eval $(call bitmill_rule,.npf,,npf -e $$(NPFFLAGS)))
$(eval $(call bitmill_rule,,.npf,npf -d $$(NPFFLAGS)))
$(eval $(call bitmill_rule,.emod,,emod -e $$(EMODFLAGS)))
$(eval $(call bitmill_rule,,.emod,emod -d $$(EMODFLAGS)))
$(eval $(call bitmill_rule,.dpqlz,.dpql,dpqlz -e $$(DPQLZFLAGS)))
$(eval $(call bitmill_rule,.dpql,.dpqlz,dpqlz -d $$(DPQLZFLAGS)))
$(eval $(call bitmill_rule,.dpql,,dpql -e))
$(eval $(call bitmill_rule,,.dpql,dpql $$(DPQLFLAGS)))
$(eval $(call bitmill_rule,,.dpqlz,dpql $$(DPQLFLAGS)))

$(bitmill_to)/%.pl $(bitmill_to)/%.di:: $(bitmill_from)/%
	@$(bitmill_folder)
	npf -e $(NPFFLAGS) --pl $(call bitmill_quote,$(BITMILL_TO)/$*.pl) --di $(call bitmill_quote,$(BITMILL_TO)/$*.di) -- $(call bitmill_quote,$<)

$(bitmill_to)/%:: $(bitmill_from)/%.pl $(bitmill_from)/%.di
	@$(bitmill_folder)
	npf -d $(NPFFLAGS) --pl $(call bitmill_quote,$(BITMILL_FROM)/$*.pl) --di $(call bitmill_quote,$(BITMILL_FROM)/$*.di) -o $(call bitmill_quote,$@)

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
    $(eval $(call bitmill_rule,.$(format),$(source),$(call bitmill_husdump,$(format))))) \
  $(eval $(call bitmill_rule,.$(format),,$(call bitmill_husdump,$(format)))))
