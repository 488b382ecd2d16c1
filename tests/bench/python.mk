# The benchmark of Python packages. Its peers are slow, so it reads inputs of 1 MB.

PYTHON_WORKLOADS = pcap stl samples

$(BENCH)/python/%.installed: tests/bench/specs/%.fmc $(BUILD)/formic
	$(call step,install) $(BUILD)/formic compile $< --python -o $(@D)/$*.source && CC='$(CC)' CFLAGS='-O2 $(BENCH_CFLAGS)' \
	    /usr/bin/python3 -m pip install -qq --no-index --upgrade --target $(@D)/$*.site $(@D)/$*.source && \
	    ln -sfn $*.site/$* $(@D)/$* && touch $@

bench-python: $(PYTHON_WORKLOADS:%=$(BENCH)/python/%.installed) $(BENCH)/inputs-1/made
	@printf '\nFrom Python, reading every field\n\n'
	@/usr/bin/python3 tests/bench/python_package.py $(BENCH)/python $(BENCH)/inputs-1 >$(BENCH)/python.md; \
	    status=$$?; cat $(BENCH)/python.md; exit $$status

BENCHES += bench-python
.PHONY: bench-python
