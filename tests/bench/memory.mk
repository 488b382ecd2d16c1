# Whether memory follows what is live.

BENCHES += bench-memory
bench-memory: $(BUILD)/formic $(BENCH_INPUTS)/made $(BENCH)/bundled-$(MEGABYTES)-$(SEED)/input.gif
	@python3 tests/bench/memory.py --formic $< --cc '$(BENCH_CC)' --folder $(BENCH) \
	    --stl $(BENCH_INPUTS)/mesh.stl --gif $(filter %.gif,$^)

.PHONY: bench-memory
