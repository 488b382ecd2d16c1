# The language server's benchmark. docs/editors.md has its figures.

bench-editing: $(BUILD)/formic
	@python3 tests/bench/editing.py $<

BENCHES += bench-editing
.PHONY: bench-editing
