# Benchmarks. docs/performance.md has the method. Each tests/bench/*.mk may add targets of its own to BENCHES, and use
# $(BENCH_INPUTS), which holds the six inputs once $(BENCH_INPUTS)/made is there.

BENCH = $(BUILD)/bench
BENCH_CC = $(CC) -O2 $(BENCH_CFLAGS)
MEGABYTES = 16
ROUNDS = 20
SEED = 1
FORMATS = msgpack cbor sqlite tar gzip png gif zstd lz4 flac
ONLY = pcap msgpack stl samples varints gzip
BENCH_INPUTS = $(BENCH)/inputs-$(MEGABYTES)
BENCH_FILES = $(FORMATS:%=$(BENCH)/bundled-$(MEGABYTES)-$(SEED)/input.%)
BENCH_BUNDLED = $(FORMATS:%=$(BENCH)/%.bundled/measure) $(BENCH_FILES)
BENCH_LIBRARIES = -lz -ldeflate -lmsgpackc -lcbor -lsqlite3 -larchive -lzstd -llz4 -lgif -lFLAC -lm
BENCH_REAL = $(filter png elf zip,$(basename $(notdir $(wildcard formats/*.fmc))))
BENCH_KAITAI = $(filter $(ONLY),$(basename $(notdir $(wildcard tests/bench/specs/*.ksy))))
BENCHES += bench-libraries bench-commands bench-decoders bench-output bench-kaitai bench-real bench-scaling bench-compiler
bench_report = python3 tests/bench/report.py --formic $(BUILD)/formic --cc '$(CC)' --folder $(BENCH) \
               --megabytes $(MEGABYTES) --rounds $(ROUNDS) --seed '$(SEED)'

# Whatever is timed runs alone.
bench: ## measure the decoders, the interpreter and the compiler
	@$(PACKAGES) install $(BUILD_NEEDS) test bench
	@$(MAKE) $(PARALLEL) $(ONLY:%=$(BENCH)/%/measure) $(BENCH_REAL:%=$(BENCH)/%/measure) $(BENCH_INPUTS)/made \
	    $(BENCH_BUNDLED)
	@for target in $(BENCHES); do $(MAKE) $(PARALLEL) $$target || exit 1; done

bench-libraries: $(BENCH_BUNDLED)
	@$(bench_report) libraries $(FORMATS)
bench-commands: $(BUILD)/formic $(BENCH_FILES)
	@$(PACKAGES) install bench-commands
	@$(MAKE) --no-print-directory MEGABYTES=1 $(addprefix $(BENCH)/bundled-1-$(SEED)/input.,cbor tar)
	@$(bench_report) commands $(FORMATS)
bench-decoders bench-output: bench-%: $(ONLY:%=$(BENCH)/%/measure) $(BENCH_INPUTS)/made
	@$(bench_report) $* $(ONLY)
bench-scaling: $(ONLY:%=$(BENCH)/%/measure) $(BENCH_INPUTS)/made $(BENCH_INPUTS)0/made
	@$(bench_report) scaling $(ONLY)
bench-kaitai: $(BENCH_KAITAI:%=$(BENCH)/%/measure) $(BENCH_KAITAI:%=$(BENCH)/%.ksy/measure) $(BENCH_INPUTS)/made
	@$(bench_report) kaitai $(BENCH_KAITAI)
bench-real: $(BENCH_REAL:%=$(BENCH)/%/measure)
	@$(bench_report) real $(BENCH_REAL)
bench-compiler: $(BUILD)/formic
	@$(bench_report) compiler $(basename $(notdir $(filter-out %/prelude.fmc,$(wildcard formats/*.fmc))))
bench-docs: bench
	@$(bench_report) docs

$(BENCH)/inputs-%/made: tests/bench/workloads.py
	$(call step,inputs,$(@D)) python3 $< --megabytes $* $(@D) >$@

$(BENCH)/bundled-$(MEGABYTES)-$(SEED)/input.%: tests/bench/bundled_workloads.py tests/bench/workloads.py
	$(call step,inputs) $< --megabytes $(MEGABYTES) --seed '$(SEED)' $@

$(BENCH)/cc.stamp: FORCE
	@$(call remember,$(BENCH_CC))

BENCH_OBJECTS = $(addprefix $(BENCH)/,measure.o baseline.o libraries.o runtime.o)
$(BENCH)/%.o: tests/bench/%.c tests/bench/bench.h $(BENCH)/cc.stamp
	$(call step,compile) $(BENCH_CC) -I. $(WARNINGS) -c -o $@ $<
$(BENCH)/measure.o: $(wildcard src/runtime/*.h)
$(BENCH)/runtime.o: $(wildcard src/runtime/*) $(BENCH)/cc.stamp | $(BUILD)/formic
	$(call step,compile) $(BUILD)/formic compile - -o $(BENCH)/runtime </dev/null && \
	    $(BENCH_CC) -c -o $@ $(BENCH)/runtime/formic_runtime.c

# $(BENCH)/NAME/measure times the spec tests/bench/specs/NAME.fmc or NAME, or else the bundled format NAME.
# $(BENCH)/NAME.bundled/measure always times the bundled one.
$(BENCH)/%/measure: $(BUILD)/formic $(BENCH_OBJECTS) $(wildcard tests/bench/specs/*)
	$(call step,compile) $< compile $(firstword $(wildcard tests/bench/specs/$*.fmc tests/bench/specs/$*) $(basename $*)) \
	    --main --name $(basename $*) -o $(@D) && \
	    $(BENCH_CC) -o $@ $(@D)/$(basename $*).c $(BENCH_OBJECTS) $(BENCH_LIBRARIES)

# A small run, whose times mean nothing, still holds each decoder's values to the baseline's.
INTEGRATION_TESTS += test-bench
test-bench: $(BUILD)/formic
	@$(MAKE) --no-print-directory bench-decoders bench-libraries FORMATS='gif lz4' BENCH=$(BUILD)/test-bench \
	    BENCH_CFLAGS=-O0 MEGABYTES=1 ROUNDS=1 >/dev/null
	@echo "$@: the values are the baseline's"

.PHONY: test-bench bench bench-libraries bench-commands
.PHONY: bench-decoders bench-output bench-kaitai bench-real bench-scaling bench-compiler bench-docs
.SECONDARY: $(BENCH_OBJECTS)
