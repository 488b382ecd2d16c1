# `make test` tries a sample of the cuts. This tries one in four, which needs the optimised build.
# `make test-prefixes CUTS=1` tries every one.

CUTS = 4

$(BUILD)/prefixes: $(BUILD)/tests/unit/prefixes.o $(call library,$(BUILD)) $(BUILD)/link.stamp
	$(call step,link) $(RELEASE_CC) $(LDFLAGS) -o $@ $(filter %.o,$^) -lcriterion $(LIBRARIES) $(LDLIBS)

# Unless glibc keeps its memory between specs, half the time goes in asking the kernel for it again.
test-prefixes: $(BUILD)/prefixes
	@$(TEST_ENV) MALLOC_TOP_PAD_=16000000 FORMIC_CUTS=$(CUTS) $< --timeout 900 --filter 'prefixes/of_the_corpus'

INTEGRATION_TESTS += test-prefixes
.PHONY: test-prefixes
