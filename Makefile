# `make help` lists the targets. CONTRIBUTING.md says how to add a test without editing this file.

BUILD ?= build
CFLAGS ?= -O2 -g
JOBS ?= $(shell getconf _NPROCESSORS_ONLN)

STANDARD = -std=c11 -I. -I$(BUILD) -D_DEFAULT_SOURCE= -D_XOPEN_SOURCE=700
WARNINGS = -Wall -Wextra -Wconversion -pedantic
SANITIZE = -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
LIBRARIES = -ljansson -lyaml -lm -pthread

SOURCES := $(sort $(wildcard src/*/*.c src/*/*/*.c elab/*/*.c))
GRAMMARS := $(wildcard elab/*/*.y elab/*/*.l)
PARSERS = $(patsubst %,$(BUILD)/gen/%.c,$(basename $(notdir $(GRAMMARS))))
GENERATED = $(PARSERS) $(BUILD)/gen/embedded.c
EMBEDDED := $(sort $(wildcard formats/*.fmc elab/ksy/*.fmc src/runtime/* src/program/* \
                             src/view/*.css src/view/*.html src/view/*.js \
                             $(addprefix src/python/template/,*.py *.toml native/* module/_v*.py module/*.pyi)))

# The targets that people type see to their packages first, and then do the work in a parallel make of their own.
PARALLEL = --no-print-directory $(if $(filter -j%,$(MAKEFLAGS)),,-j$(JOBS))
PACKAGES = CC='$(CC)' sh .ci/packages.sh
BUILD_NEEDS = build $(if $(wildcard prebuilt),,grammar)

all: ## build build/formic
	@$(PACKAGES) check $(BUILD_NEEDS)
	@$(MAKE) $(PARALLEL) $(BUILD)/formic

demo: ## compile the png spec to C, and decode a picture with it
	@$(PACKAGES) install $(BUILD_NEEDS)
	@$(MAKE) $(PARALLEL) $(BUILD)/formic
	$(BUILD)/formic compile png -o $(BUILD)/demo
	$(CC) -O2 -I$(BUILD)/demo -o $(BUILD)/demo/chunks docs/examples/chunks.c $(BUILD)/demo/*.c -lm
	$(BUILD)/formic decode png docs/examples/ant.png
	$(BUILD)/demo/chunks docs/examples/ant.png

docs: all ## bring docs/reference.md up to date
	$(BUILD)/formic doc --markdown > $(BUILD)/reference.md && mv $(BUILD)/reference.md docs/reference.md

clean: ## remove all that was built
	rm -rf $(BUILD)

help: ## list the targets
	@sed -n 's/^\([a-z]*\):.*## \(.*\)/\1\t\2/p' $(MAKEFILE_LIST) | expand -t 14

# ---- The program ----

# Rewrites the target only if the text has changed, so that new flags or a removed file cause a rebuild.
quote = '$(subst ','\'',$(1))'
remember = mkdir -p $(@D) && echo $(call quote,$(1)) | cmp -s - $@ || echo $(call quote,$(1)) > $@
# One short line for each step, or the whole command with V=1.
step = $(if $(V),,@echo '  $(1) $(or $(2),$@)';) mkdir -p $(@D);
objects = $(patsubst %.c,$(1)/%.o,$(SOURCES) $(GENERATED:$(BUILD)/%=%))
library = $(filter-out %/cli/main.o,$(call objects,$(1)))

# $(call variant,FOLDER,NAME) gives the rules that build the program in FOLDER with the command in the variable NAME.
define variant
$(1)/formic: $$(call objects,$(1)) $(1)/link.stamp
	$$(call step,link) $$($(2)) $$(LDFLAGS) -o $$@ $$(filter %.o,$$^) $$(LIBRARIES) $$(LDLIBS)
$(1)/%.o: %.c $(1)/compile.stamp | $$(PARSERS)
	$$(call step,compile) $$($(2)) $$(STANDARD) $$(WARNINGS) $$(CPPFLAGS) -MMD -MP -c -o $$@ $$<
$(1)/gen/%.o: $$(BUILD)/gen/%.c $(1)/compile.stamp | $$(PARSERS)
	$$(call step,compile) $$($(2)) $$(STANDARD) $$(CPPFLAGS) -MMD -MP -c -o $$@ $$<
$(1)/compile.stamp: FORCE
	@$$(call remember,$$($(2)) $$(STANDARD) $$(WARNINGS) $$(CPPFLAGS))
$(1)/link.stamp: FORCE
	@$$(call remember,$$(SOURCES) $$(LDFLAGS) $$(LIBRARIES) $$(LDLIBS))
-include $$(wildcard $(1)/gen/*.d $(1)/src/*/*.d $(1)/src/*/*/*.d $(1)/elab/*/*.d $(1)/tests/*/*.d)
endef

RELEASE_CC = $(CC) $(CFLAGS)
$(eval $(call variant,$(BUILD),RELEASE_CC))

# A source archive brings the output of flex and bison in prebuilt/.
ifeq ($(wildcard prebuilt),)
vpath %.y $(dir $(GRAMMARS))
vpath %.l $(dir $(GRAMMARS))
$(BUILD)/gen/%.c: %.y
	$(call step,bison) bison -Wall -Werror -d -o $@ $<
$(BUILD)/gen/%.c: %.l
	$(call step,flex) flex -o $@ $<
else
$(BUILD)/gen/%.c: prebuilt/%.c
	$(call step,copy) cp prebuilt/$*.* $(@D)
endif

$(BUILD)/gen/embedded.c: elab/base/embed.sh $(EMBEDDED) $(BUILD)/gen/embedded.stamp
	$(call step,embed) sh $< $(EMBEDDED) > $@
$(BUILD)/gen/embedded.stamp: FORCE
	@$(call remember,$(EMBEDDED))

include tests/tests.mk .ci/lint.mk .ci/install.mk

.PHONY: all demo docs clean help FORCE
.SECONDARY: $(GENERATED)
.DELETE_ON_ERROR:
.SUFFIXES:
