# Linters. A C file that includes generated headers needs them first: add their targets to LINT_HEADERS, and their
# folders, as -isystem flags, to LINT_INCLUDES.

files = $(sort $(shell find src elab tests docs .ci -type f -name '$(1)'))
C_FILES := $(call files,*.c)
SHELL_FILES = .ci/run $(call files,*.sh)
PYTHON_FILES = $(call files,*.py)
JAVASCRIPT_FILES = $(filter-out tests/%,$(call files,*.js))

LINT_HEADERS += $(BUILD)/lint/png/png.h
LINT_INCLUDES += -isystem $(BUILD)/lint/png
$(BUILD)/lint/png/png.h: $(BUILD)/formic
	$(call step,formic) $< compile png -o $(@D)

lint: ## check the layout of the code, and run every linter
	@$(PACKAGES) install $(BUILD_NEEDS) test bench lint $(if $(JAVASCRIPT_FILES),lint-javascript)
	@$(MAKE) $(PARALLEL) --keep-going --output-sync=target lint-layout lint-scripts lint-c
	@echo 'Lint passed.'

lint-layout: $(BUILD)/formic
	@echo '  clang-format' && clang-format --dry-run -Werror $(C_FILES) $(call files,*.h)
	@echo '  layout' && sh .ci/layout.sh
	@echo '  formic fmt' && $< fmt --check formats elab/ksy

lint-scripts:
	@echo '  shellcheck' && shellcheck -x $(SHELL_FILES)
	@echo '  flake8' && flake8 --max-line-length 120 --extend-ignore E203 $(PYTHON_FILES)
	@echo '  mypy' && mypy --strict --no-error-summary --cache-dir $(BUILD)/lint/mypy \
	    $(filter-out tests/cli/% tests/integration/%,$(PYTHON_FILES))
ifneq ($(JAVASCRIPT_FILES),)
	@echo '  eslint' && NODE_PATH=/usr/share/nodejs eslint -f unix --no-eslintrc -c .ci/eslint.json $(JAVASCRIPT_FILES)
	@echo '  tsc' && tsc --allowJs --checkJs --noEmit --strict --target es2019 --lib es2019,dom,dom.iterable \
	    --typeRoots $(BUILD)/lint/no-ambient-types $(JAVASCRIPT_FILES)
endif

lint-c: $(C_FILES:%=$(BUILD)/lint/%.ok)

LINT_CFLAGS = $(STANDARD) $(WARNINGS) $(LINT_INCLUDES)
$(BUILD)/lint/%.ok: % .clang-tidy | $(PARSERS)
	$(call step,tidy,$<) $(CC) $(LINT_CFLAGS) -Werror -fsyntax-only -MMD -MP -MF $(@:.ok=.d) -MT $@ $<
	@clang-tidy --quiet $< -- $(LINT_CFLAGS) -fno-caret-diagnostics
	@touch $@
$(patsubst %,$(BUILD)/lint/%.ok,$(filter-out src/% elab/% tests/unit/%,$(C_FILES))): | $(LINT_HEADERS)

.PHONY: lint lint-layout lint-scripts lint-c
-include $(wildcard $(C_FILES:%=$(BUILD)/lint/%.d))
