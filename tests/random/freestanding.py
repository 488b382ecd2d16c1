#!/usr/bin/env python3
"""Holds the freestanding build of generated C to the interpreter, on random specs: the same values, and errors and
warnings of the same kind, offset, path and place. It runs here, under the sanitizers; freestanding.c is its host."""
from __future__ import annotations

import argparse
import re
import shlex
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from differential import INPUTS, SANITIZERS, STRICT
from outcomes import FORMIC, ROOT, Batch, Failure, Outcome, read_outcomes, run
from specs import RUN, Case, random_case

MESSAGE = re.compile(r"(\w+: at byte \d+) \S+?(?:, in (.*?))?: (.*?)( \([\w.]+:\d+:\d+\))?")


def gist(line: str) -> tuple[str, str]:
    """All that both builds say of an error or a warning: its kind, offset and place; and its path."""
    parts = MESSAGE.fullmatch(line)
    if not parts:
        return line, ""
    is_limit = re.match(r"(a|the \w+) limit ", parts[3])
    kind = "limit" if is_limit else "cut short" if re.match("the input ends early(:|$)", parts[3]) else "invalid"
    return f"{parts[1]} {kind}{parts[4]}", parts[2] or ""


def agree(expected: Outcome, found: Outcome, has_lazy: bool) -> bool:
    """A long trail keeps its end. The host here forces lazy values with no regard to their paths."""
    for (what, path), (other_what, other_path) in zip(map(gist, expected.messages), map(gist, found.messages)):
        end = other_path.rpartition("...")[2]
        if what != other_what or not (path.endswith(end) if has_lazy or end != other_path else path == end):
            return False
    return expected.json == found.json and len(expected.messages) == len(found.messages)


def build_runtime(compiler: list[str], folder: Path) -> list[Path]:
    """The freestanding runtime, its host, and a hosted runtime of which only the JSON writer can be seen."""
    (folder / "empty.fmc").write_text("format main = ()", encoding="utf-8")
    run([FORMIC, "compile", "empty.fmc", "-o", "."], folder)
    run([*compiler, "-c", "-o", "hosted.o", "formic_runtime.c"], folder)
    run(["objcopy", "--keep-global-symbol=formic_print_json", "hosted.o"], folder)
    run([*compiler, "-c", "-ffreestanding", "formic_runtime.c"], folder)
    run([*compiler, "-c", f"-I{ROOT}", ROOT / "tests/random/freestanding.c"], folder)
    return list(folder.glob("*.o"))


def differences(compiler: list[str], objects: list[Path], cases: list[Case]) -> dict[str, str]:
    lazy = {case.name for case in cases if re.search("lazy|pending", case.text)}
    with TemporaryDirectory() as folder:
        batch = Batch(Path(folder), cases, INPUTS)
        expected = batch.interpreted()
        run([FORMIC, "compile", "random.fmc", "--main", "-o", "."], batch.folder)
        run([*compiler, "-ffreestanding", "random.c", *objects, "-lm"], batch.folder)
        found = read_outcomes(list(expected), *run(["./a.out", *expected], batch.folder))
    return {name.partition(".")[0]: f"on 00{batch.inputs[name][1:].hex()} the interpreter gives\n    {outcome}\n"
                                    f"  and the freestanding build gives\n    {found[name]}"
            for name, outcome in expected.items()
            if not outcome.hit_limit() and not agree(outcome, found[name], name.partition(".")[0] in lazy)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=1000, help="of the first case")
    parser.add_argument("--cases", type=int, default=RUN)
    parser.add_argument("--cc", default="gcc", help="a compiler and its flags")
    options = parser.parse_args()

    compiler, end = [*shlex.split(f"{options.cc} {SANITIZERS}"), *STRICT], options.seed + options.cases
    ran = failed = 0
    with TemporaryDirectory() as folder:
        objects = build_runtime(compiler, Path(folder))
        for first in range(options.seed, end, RUN):
            cases = [case for case in map(random_case, range(first, min(first + RUN, end))) if "iconv" not in case.text]
            faults = differences(compiler, objects, cases)
            for case in sorted((case for case in cases if case.name in faults), key=lambda case: len(case.text)):
                print(f"FAIL {case.name}:\n{case.text}  {faults[case.name]}\n", flush=True)
            ran, failed = ran + len(cases), failed + len(faults)
    print(f"{sys.argv[0]}: {failed} of {ran} cases failed")
    sys.exit(1 if failed or not ran else 0)


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(f"FAIL {failure}")
