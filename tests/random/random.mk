# Tests on random specs. Each script takes other seeds too, when it is run by hand.

RANDOM_TESTS := $(addprefix run/tests/random/,generator.py laws.py leftovers.py properties.py)
TESTS += $(RANDOM_TESTS)

$(RANDOM_TESTS): run/%: $(CHECKED)/formic
	@$(TEST_ENV) FORMIC='$(abspath $<)' $*

.PHONY: $(RANDOM_TESTS)

TESTS += test-differential
test-differential: $(CHECKED)/formic
	@$(TEST_ENV) FORMIC='$(abspath $<)' tests/random/differential.py --cc '$(CC)' --cases 150

TESTS += test-streams
test-streams: $(CHECKED)/formic
	@$(TEST_ENV) FORMIC='$(abspath $<)' tests/random/streams.py --cc '$(CC)'

TESTS += test-freestanding
test-freestanding: $(CHECKED)/formic
	@$(TEST_ENV) FORMIC='$(abspath $<)' tests/random/freestanding.py --cc '$(CC)'

INTEGRATION_TESTS += test-bounds
test-bounds: $(BUILD)/formic
	@$(TEST_ENV) FORMIC='$(abspath $<)' tests/random/bounds.py --cc '$(CC)'

# tests/integration/portability.sh gives it an optimising compiler too.
INTEGRATION_TESTS += integration-differential
integration-differential: $(BUILD)/formic
	@$(TEST_ENV) FORMIC='$(abspath $<)' tests/random/differential.py --cc clang --seed 200

.PHONY: test-differential test-streams test-freestanding test-bounds integration-differential
