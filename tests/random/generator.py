#!/usr/bin/env python3
"""Holds the generator of random specs to its word: they are well typed, use every primitive, and mostly get inputs that
fit. So it also tests that Formic accepts them all, and decodes each input to JSON or to an error.

    tests/random/generator.py [SEED]"""
import json
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from outcomes import FORMIC, ROOT, Batch, Failure, run
from specs import random_case

MOST_BATCHES, CASES, INPUTS = 10, 250, 4
ELABORATED_AWAY = {"HOLE", "DEF", "ANNOTATE", "WRITES", "TWIN", "WRITTEN_AS", "MADE_AS", "PLACED", "PINNED"}


def primitives() -> set[str]:
    table = (ROOT / "elab/syntax/prims.def").read_text(encoding="utf-8")
    numbers = {row + order for row in re.findall(r"^NUMBER\((\w+),", table, re.M) for order in ("", "BE", "LE")}
    return (numbers | set(re.findall(r"^(?:PRIM|PATTERN|PART)\((\w+),", table, re.M))) - ELABORATED_AWAY


def main(seed: int) -> None:
    unused, accepted, total = primitives(), 0, 0
    for first in range(seed, seed + MOST_BATCHES * CASES, CASES):
        with TemporaryDirectory() as folder:
            batch = Batch(Path(folder), [random_case(first + i) for i in range(CASES)], INPUTS)
            tree, _ = run([FORMIC, "explain", "--typed", "random.fmc"], batch.folder)
            unused -= set(re.findall(r"^ +(\w+) ", tree, re.M))
            values = [json.loads(outcome.json) for outcome in batch.interpreted().values() if outcome.json]
        accepted, total = accepted + len(values), total + len(batch.inputs)
        if not unused:
            break
    print(f"{sys.argv[0]}: {first + CASES - seed} cases accept {accepted} of {total} inputs")
    if unused:
        raise Failure(f"no case uses {', '.join(sorted(unused))}; add a production for each")
    if not 0.4 < accepted / total < 0.9:
        raise Failure("most of the undamaged inputs should be accepted, and most of the others not")


if __name__ == "__main__":
    try:
        main(int(sys.argv[1]) if sys.argv[1:] else 0)
    except Failure as failure:
        sys.exit(f"FAIL {failure}")
