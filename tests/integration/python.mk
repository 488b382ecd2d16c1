# The extension in src/python/template includes Python's headers and the runtime's, so the linters need those.

PYTHON_HEADERS = $(shell /usr/bin/python3 -c 'import sysconfig; print(sysconfig.get_path("include"))')
LINT_INCLUDES += -isystem $(PYTHON_HEADERS)
$(patsubst %,$(BUILD)/lint/%.ok,$(wildcard src/python/template/native/*.c)): | $(BUILD)/lint/png/png.h
