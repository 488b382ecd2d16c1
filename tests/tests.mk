# The tests. Each tests/*/*.mk may add targets of its own to TESTS and INTEGRATION_TESTS.

CHECKED = $(BUILD)/checked
CHECKED_CC = $(CC) -Og -g -Werror -DFORMIC_STRESS $(SANITIZE)
$(eval $(call variant,$(CHECKED),CHECKED_CC))

# Generated C is held to these wherever a test builds it.
STRICT_CFLAGS = -std=c11 -O0 -DFORMIC_STRESS -Wall -Wextra -pedantic -Werror -fsanitize=undefined -fno-sanitize-recover=all
# Hundreds of small programs are linked, and gold takes half the time.
QUICK_LDFLAGS := $(if $(shell command -v ld.gold),-fuse-ld=gold)
# A sanitizer's own exit status, 1, would pass for "data rejected".
TEST_ENV = XDG_CACHE_HOME='$(abspath $(BUILD))/cache' CC='$(CC)' CFLAGS='$(STRICT_CFLAGS)' LDFLAGS='$(QUICK_LDFLAGS)' \
           ASAN_OPTIONS=exitcode=99 UBSAN_OPTIONS=exitcode=99:print_stacktrace=1

scripts = $(sort $(shell find tests -type f -path "$(1)/*" ! -path "$(1)/*/*" -perm -u+x))
CLI_TESTS := $(addprefix run/,$(call scripts,tests/cli))
INTEGRATION_SCRIPTS := $(addprefix run/,$(call scripts,tests/integration))
TESTS = test-corpus test-unit $(CLI_TESTS)
INTEGRATION_TESTS = $(INTEGRATION_SCRIPTS)

test: ## run the unit, corpus and command-line tests, under ASan and UBSan
	@$(PACKAGES) install $(BUILD_NEEDS) test
	@$(MAKE) $(PARALLEL) --keep-going --output-sync=target $(TESTS)
	@echo 'All tests passed.'

integration: ## run the tests that need large packages or the optimised build
	@$(PACKAGES) install $(BUILD_NEEDS) test integration deb bench
	@$(MAKE) $(PARALLEL) --keep-going --output-sync=target $(INTEGRATION_TESTS)
	@echo 'All integration tests passed.'

UNIT_OBJECTS := $(patsubst %.c,$(CHECKED)/%.o,$(wildcard tests/unit/*.c))
$(CHECKED)/unit: $(UNIT_OBJECTS) $(call library,$(CHECKED)) $(CHECKED)/link.stamp
	$(call step,link) $(CHECKED_CC) $(LDFLAGS) -o $@ $(filter %.o,$^) -lcriterion $(LIBRARIES) $(LDLIBS)

test-unit: $(CHECKED)/unit
	@$(TEST_ENV) $< --timeout 120 $(UNIT_FLAGS)

CORPUS = tests/corpus
test-corpus: $(CHECKED)/formic
	@$(TEST_ENV) $< test --native $(CORPUS)

$(CLI_TESTS): run/%: $(CHECKED)/formic
	@$(TEST_ENV) FORMIC='$(abspath $<)' $*

$(INTEGRATION_SCRIPTS): run/%: $(BUILD)/formic
	@$(TEST_ENV) FORMIC='$(abspath $<)' $*

.PHONY: test integration test-unit test-corpus $(CLI_TESTS) $(INTEGRATION_SCRIPTS)

include $(wildcard tests/*/*.mk)
