# How much flash a freestanding decoder takes.

BENCHES += bench-flash
bench-flash: $(BUILD)/formic
	@python3 tests/bench/flash.py --formic $< --folder $(BENCH)

.PHONY: bench-flash
