# The programs in docs/examples include headers that Formic writes, so the linters need those first.

EXAMPLE_HEADERS = $(BUILD)/lint/examples
LINT_HEADERS += $(EXAMPLE_HEADERS)/sealed.h
LINT_INCLUDES += -isystem $(EXAMPLE_HEADERS)

$(EXAMPLE_HEADERS)/sealed.h: docs/examples/sealed.fmc $(BUILD)/formic
	$(call step,compile) $(BUILD)/formic compile png -o $(@D) && $(BUILD)/formic compile $< -o $(@D)
