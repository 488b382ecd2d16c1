# The fuzzers. Each keeps the inputs that taught it something in $(FUZZ)/NAME.inputs, and goes on from them next time.

FUZZ = $(BUILD)/fuzz
FUZZ_COMPILER = clang
FUZZ_CC = $(FUZZ_COMPILER) -O1 -g $(SANITIZE) -fsanitize=fuzzer-no-link
$(eval $(call variant,$(FUZZ),FUZZ_CC))

FUZZERS = fmc ksy lsp $(patsubst formats/%.fmc,format-%,$(shell grep -l '^format main' formats/*.fmc))
FUZZ_SECONDS = 20

fuzz: ## run each of FUZZERS for FUZZ_SECONDS, under libFuzzer, ASan and UBSan
	@$(PACKAGES) install $(BUILD_NEEDS) test fuzz
	@$(MAKE) $(PARALLEL) --keep-going $(FUZZERS:%=fuzz-%)
	@echo 'No fuzzer found a fault.'

FUZZ_SHARED = $(FUZZ)/tests/fuzz/fuzz.o $(call library,$(FUZZ))
link_fuzzer = $(call step,link) $(FUZZ_CC) -fsanitize=fuzzer -Wl,--wrap=source_read $(STANDARD) \
              -o $@ $(1) $(FUZZ_SHARED) $(LIBRARIES)

$(FUZZ)/fmc.fuzzer $(FUZZ)/ksy.fuzzer: $(FUZZ)/%.fuzzer: tests/fuzz/spec.c tests/fuzz/splice.c $(FUZZ_SHARED)
	$(call link_fuzzer,$(filter %.c,$^) -DSPEC_NAME='"fuzzed.$*"')

$(FUZZ)/lsp.fuzzer: tests/fuzz/lsp.c tests/fuzz/splice.c $(FUZZ_SHARED)
	$(call link_fuzzer,$(filter %.c,$^) -Xlinker --wrap=scandir -Xlinker --wrap=cache_open)

# A format that can be written also starts from generated inputs. For any other, `generate` exits with 3.
$(FUZZ)/format-%.fuzzer: tests/fuzz/decoder.c $(FUZZ_SHARED) $(BUILD)/formic
	@$(BUILD)/formic generate $* -n 200 -o $(FUZZ)/format-$*.inputs 2>/dev/null || test $$? = 3
	@$(BUILD)/formic compile $* --main -o $(FUZZ)/decoders/$*
	$(call link_fuzzer,$< -Dmain=decoder_main $(FUZZ)/decoders/$*/$*.c -Xlinker --wrap=formic_main)

fuzz-%: $(FUZZ)/%.fuzzer
	@sh tests/fuzz/run.sh $(FUZZ) $* $(FUZZ_SECONDS)

.PHONY: fuzz
.SECONDARY: $(FUZZERS:%=$(FUZZ)/%.fuzzer)
