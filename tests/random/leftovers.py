#!/usr/bin/env python3
"""A `repeat` in a slice, followed by a random format. If that reads something, the repeat changes nothing. If it reads
nothing, the bytes that the repeat does not know are an error, unless the format looks ahead, or goes by values that it
has yet to read.

    tests/random/leftovers.py [SEED [COUNT]]"""
import json
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from outcomes import Batch, Failure
from specs import Case, random_case

CASES, INPUTS = 50, 8
STRICT = 'slice(remaining, { xs: repeat({ "<<", then u8 }), _start = pos, value: %s, size = pos - _start })'
LENIENT = STRICT.replace("_start = pos", "_start = pos, peek(())")
EXEMPT = ("peek(", "not(", "lazy(", "remaining", "search_back(", "recover(", "loop(", "unfold", "until(")


def within(case: Case, wrapper: str) -> Case:
    text = case.text.replace(f"format {case.name} =", f"format {case.name}_follower =", 1)
    return Case(case.name, case.type, case.format, f"format {case.name} = {wrapper % f'{case.name}_follower'}\n{text}")


def main(seed: int, count: int) -> None:
    refused = passed = 0
    for first in range(seed, seed + count, CASES):
        cases = {case.name: case for case in map(random_case, range(first, first + CASES))}
        with TemporaryDirectory() as folder:
            strict = Batch(Path(folder), [within(case, STRICT) for case in cases.values()], INPUTS).interpreted()
            batch = Batch(Path(folder), [within(case, LENIENT) for case in cases.values()], INPUTS)
            lenient = batch.interpreted()
        for name, expected in lenient.items():
            case, found = cases[name.partition(".")[0]], strict[name]
            is_refused = found.json is None and ", in xs[" in found.messages[-1]
            if expected.json is None or found.hit_limit():
                continue
            [value] = json.loads(expected.json).values()
            hides = value["size"] == 0 and any(batch.inputs[name][1 + 3 * len(value["xs"]) // 2:])
            if hides and is_refused:
                refused += 1
            elif found != expected:
                raise Failure(f"on {batch.inputs[name][1:].hex()}, after a repeat,\n{case.text}gives {found}")
            elif hides and not any(word in case.text for word in EXEMPT):
                passed += 1
    print(f"{sys.argv[0]}: of {refused + passed} inputs with bytes that nothing reads, {refused} were refused")
    if refused <= 5 * passed:
        raise Failure("too few were")


if __name__ == "__main__":
    try:
        main(int(sys.argv[1]) if sys.argv[1:] else 0, int(sys.argv[2]) if sys.argv[2:] else 2 * CASES)
    except Failure as failure:
        sys.exit(f"FAIL {failure}")
