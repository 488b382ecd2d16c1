# `make test` tries a sample of the cuts. This tries every prefix of the corpus, which needs the optimised build.

$(BUILD)/prefixes: $(BUILD)/tests/unit/prefixes.o $(call library,$(BUILD)) $(BUILD)/link.stamp
	$(call step,link) $(RELEASE_CC) $(LDFLAGS) -o $@ $(filter %.o,$^) -lcriterion $(LIBRARIES) $(LDLIBS)

test-every-prefix: $(BUILD)/prefixes
	@$(TEST_ENV) FORMIC_CUTS=1 $< --timeout 900 --filter 'prefixes/of_the_corpus'

INTEGRATION_TESTS += test-every-prefix
.PHONY: test-every-prefix
