# The language server's benchmark. docs/performance.md has its figures.

bench-editing: $(BUILD)/formic
	@mkdir -p $(BENCH) && printf '\nAn edit in the language server\n\n'
	@python3 tests/bench/editing.py $< >$(BENCH)/editing.md; status=$$?; cat $(BENCH)/editing.md; exit $$status

BENCHES += bench-editing
.PHONY: bench-editing
