#!/usr/bin/env python3
"""The three laws of writing, on random specs.

    tests/random/laws.py [SEED [COUNT]]

`formic test --generate` holds generated inputs to the first two, and to the edit that changes nothing. For the rest of
the third, a number is edited and then edited back, in an input whose free bytes are not zero.

It also audits the proofs that let an encoder in C skip its final check. Treacherous specs are held to that alone."""
import json
import re
import subprocess
import sys
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any, Iterator

from outcomes import FORMIC, Failure
from treacherous import treacherous_spec
from writable import writable_spec

COUNT, INPUTS, EDITS = 24, 12, 3


def formic(*arguments: object, statuses: tuple[int, ...] = (0,)) -> "subprocess.CompletedProcess[str]":
    result = subprocess.run([FORMIC, *map(str, arguments)], capture_output=True, encoding="utf-8")
    if result.returncode not in statuses or "no input was generated" in result.stderr:
        raise Failure(f"formic {' '.join(map(str, arguments))}:\n{result.stdout[:3000]}{result.stderr[:3000]}")
    return result


def numbers(value: Any, path: str) -> Iterator[tuple[str, int]]:
    if isinstance(value, dict):
        for key, part in value.items():
            yield from numbers(part, f"{path}.{key}")
    elif isinstance(value, list):
        for index, part in enumerate(value):
            yield from numbers(part, f"{path}[{index}]")
    elif type(value) is int:
        yield path, value


def edit_and_back(spec: Path, file: Path, rng: Random) -> bool:
    """Returns whether the edit was made: a derived field, or a number that does not fit, is refused."""
    places = list(numbers(json.loads(formic("decode", spec, file, "--json").stdout), ""))
    if not places:
        return False
    path, number = rng.choice(places)
    edited = file.with_suffix(".edited")
    if formic("edit", spec, file, f"{path}={number ^ 2}", "-o", edited, statuses=(0, 1)).returncode:
        return False
    formic("edit", spec, edited, f"{path}={number}", "--in-place")
    if edited.read_bytes() != file.read_bytes():
        raise Failure(f"editing {path} and back turns {file.read_bytes().hex()} into {edited.read_bytes().hex()} in\n"
                      + spec.read_text(encoding="utf-8"))
    return True


def audit_proofs(folder: Path, seeds: range) -> None:
    specs = [folder / f"treacherous{seed}.fmc" for seed in seeds]
    for seed, spec in zip(seeds, specs):
        spec.write_text(treacherous_spec(seed), encoding="utf-8")
    command = [str(FORMIC), "test", "--generate", "4", *map(str, specs)]
    result = subprocess.run(command, capture_output=True, encoding="utf-8")
    report = result.stdout + result.stderr
    passed = re.search(r"(\d+) passed", report)
    if not passed or int(passed[1]) < len(specs) // 3:
        raise Failure(f"too few treacherous specs pass:\n{report[-3000:]}")
    place = report.find("generated C would wrongly")
    if place >= 0:
        raise Failure(report[max(place - 300, 0):place + 1000])


def main(seed: int, count: int) -> None:
    rng, edits = Random(seed), 0
    with TemporaryDirectory() as scratch:
        specs = [Path(scratch, f"seed{seed + i}.fmc") for i in range(count)]
        for i, spec in enumerate(specs):
            spec.write_text(writable_spec(seed + i), encoding="utf-8")
        formic("test", "--generate", INPUTS, *specs)
        audit_proofs(Path(scratch), range(seed, seed + 2 * count))
        for spec in specs:
            formic("generate", spec, "-n", EDITS, "-o", spec.with_suffix(""))
            edits += sum(edit_and_back(spec, file, rng) for file in sorted(spec.with_suffix("").glob("*.bin")))
    print(f"{sys.argv[0]}: {count} specs obey the laws, with {edits} edits")
    if edits < count // 2:
        raise Failure("too few edits were made")


if __name__ == "__main__":
    try:
        main(int(sys.argv[1]) if sys.argv[1:] else 0, int(sys.argv[2]) if sys.argv[2:] else COUNT)
    except Failure as failure:
        sys.exit(f"FAIL {failure}")
