# Tests on random specs. Each script takes other seeds too, when it is run by hand.

RANDOM_TESTS := $(addprefix run/tests/random/,generator.py properties.py)
TESTS += $(RANDOM_TESTS)

$(RANDOM_TESTS): run/%: $(CHECKED)/formic
	@$(TEST_ENV) FORMIC='$(abspath $<)' $*

.PHONY: $(RANDOM_TESTS)
