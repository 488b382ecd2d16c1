# The tests of the vector code, run again on the portable code that stands in for it.

PORTABLE_SOURCES = tests/unit/vector.c \
                   $(filter-out src/runtime/walk% src/runtime/reader.c,$(wildcard src/runtime/*.c))
$(CHECKED)/portable: $(PORTABLE_SOURCES) $(wildcard src/runtime/*.h) $(CHECKED)/compile.stamp
	$(call step,link) $(CHECKED_CC) -O0 $(STANDARD) $(WARNINGS) -DFORMIC_PORTABLE -o $@ $(PORTABLE_SOURCES) -lcriterion -lm

test-portable: $(CHECKED)/portable
	@$(TEST_ENV) $< --timeout 120

TESTS += test-portable
.PHONY: test-portable
