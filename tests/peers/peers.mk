# Compares bundled formats with other programs. For a long run: tests/peers/compare.py --count 500
INTEGRATION_TESTS += test-peers

test-peers: $(BUILD)/formic
	@$(TEST_ENV) FORMIC='$(abspath $<)' tests/peers/compare.py

.PHONY: test-peers
