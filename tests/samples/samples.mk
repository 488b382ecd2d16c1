# The scripts here must make the samples that the corpus holds.
TESTS += test-samples

test-samples:
	@for script in $(wildcard tests/samples/*.py); do python3 -B $$script --check || exit 1; done

.PHONY: test-samples
