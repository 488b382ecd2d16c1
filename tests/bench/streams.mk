# Whether a stream is read in the memory of one element, and how fast.

BENCHES += bench-streams
bench-streams: $(BUILD)/formic
	@/usr/bin/python3 tests/bench/streaming.py --formic $< --cc '$(BENCH_CC)' --folder $(BENCH)

.PHONY: bench-streams
