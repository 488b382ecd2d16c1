# Encoders and generators. docs/performance.md has the figures.

bench-writing: $(BUILD)/formic
	@mkdir -p $(BENCH) && printf '\nWriting\n\n'
	@python3 tests/bench/writing.py $< '$(BENCH_CC)' $(BENCH)/writing >$(BENCH)/writing.md; \
	    status=$$?; cat $(BENCH)/writing.md; exit $$status

BENCHES += bench-writing
.PHONY: bench-writing

LINT_INCLUDES += -isystem $(BUILD)/lint/packers
$(BUILD)/lint/tests/bench/packers.c.ok: | $(BUILD)/lint/packers/ours.h
$(BUILD)/lint/packers/ours.h: $(BUILD)/formic
	$(call step,compile) $< compile msgpack --encode --only main --name ours -o $(@D)
