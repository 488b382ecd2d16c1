# How `formic check` scales, on the specs of shapes.py.

BENCHES += bench-checker
bench-checker: $(BUILD)/formic
	@$(bench_report) checker

.PHONY: bench-checker
