# `make test` tries a sample of the cuts. This tries every prefix of the corpus, which needs the optimised build.

$(BUILD)/prefixes: $(BUILD)/tests/unit/prefixes.o $(call library,$(BUILD)) $(BUILD)/link.stamp
	$(call step,link) $(RELEASE_CC) $(LDFLAGS) -o $@ $(filter %.o,$^) -lcriterion $(LIBRARIES) $(LDLIBS)

# Unless glibc keeps its memory between specs, half the time goes in asking the kernel for it again.
test-every-prefix: $(BUILD)/prefixes
	@$(TEST_ENV) MALLOC_TOP_PAD_=16000000 FORMIC_CUTS=1 $< --timeout 900 --filter 'prefixes/of_the_corpus'

INTEGRATION_TESTS += test-every-prefix
.PHONY: test-every-prefix
