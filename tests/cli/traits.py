#!/usr/bin/env python3
"""Holds the bundled formats to small files that each have one trait, in both back ends.

traits/FORMAT.py lists its CASES. Arguments name the formats to test; --interpreter leaves out generated C.
"""
import json
import re
import runpy
import sys
import tempfile
from pathlib import Path

from lib import ROOT, Checks, formic

sys.path += [str(ROOT / "tests/samples"), str(ROOT / "tests/cli/traits")]


def select(value, path):
    for step in re.findall(r"\w+", path):
        is_length = step == "length" and isinstance(value, list)
        value = len(value) if is_length else value[int(step) if step.isdigit() else step]
    return value


def check_case(checks, name, case, said, value):
    verdict = "error" if value is None else "warning" if any(line.startswith("warning") for line in said) else "clean"
    is_said = verdict == "clean" or any(re.match(f"{verdict}: .*{case.message}", line) for line in said)
    if checks.expect(verdict == case.verdict and is_said, f"{name}: not {case.verdict} /{case.message}/ but {said}"):
        for path, wanted in case.values.items():
            checks.expect(select(value, path) == wanted, f"{name}: {path} is {select(value, path)!r}, not {wanted!r}")


def check_format(checks, spec, cases, folder):
    paths = [folder / f"{index}.{spec}" for index in range(len(cases))]
    for path, case in zip(paths, cases):
        path.write_bytes(case.data)
    result = formic("decode", spec, "--json", *paths)
    values = iter(result.stdout.split("\n"))
    for path, case in zip(paths, cases):
        said = re.findall(f"^{re.escape(str(path))}: (.*)", result.stderr, re.MULTILINE)
        value = None if any(line.startswith("error") for line in said) else json.loads(next(values))
        check_case(checks, f"{spec} CASES[{path.stem}]", case, said, value)
    if "--interpreter" not in sys.argv:
        native = formic("decode", spec, "--json", "--native", *paths)
        checks.expect((native.stdout, native.stderr) == (result.stdout, result.stderr),
                      f"{spec}: generated C differs: {native.stderr[:1000]}")


def check_cuts(checks, spec, folder):
    """A sample that is cut, and is rejected for it, is said to end early, with no name from inside the spec."""
    samples = [path.with_suffix("").read_bytes() for path in sorted(ROOT.glob(f"tests/corpus/formats/{spec}/*.json"))]
    cuts = [data[:size] for data in samples for size in range(0, len(data), 1 + len(data) // 25)]
    paths = [folder / f"cut-{index}.{spec}" for index in range(len(cuts))]
    for path, data in zip(paths, cuts):
        path.write_bytes(data)
    errors = re.findall(": error: .*", formic("decode", spec, "--quiet", *paths).stderr)
    unclear = [error for error in errors if "ends early" not in error or re.search(r"\b_[a-z]", error)]
    checks.expect(len(errors) > len(cuts) // 2 and not unclear, f"{spec}: of {len(errors)} cuts, {unclear[:3]}")


def main():
    named = [argument for argument in sys.argv[1:] if not argument.startswith("-")]
    checks = Checks()
    with tempfile.TemporaryDirectory() as scratch:
        for path in sorted(ROOT.glob("tests/cli/traits/*.py")):
            if path.stem != "case" and (not named or path.stem in named):
                check_format(checks, path.stem, runpy.run_path(str(path))["CASES"], Path(scratch))
                check_cuts(checks, path.stem, Path(scratch))
    checks.finish()


main()
