#!/usr/bin/env python3
"""Holds generated C to the interpreter, on random specs: the same JSON, warnings and error, from code that compiles
with no warning and runs clean under the sanitizers. driver.c then holds `_validate`, and decodes that run out of
memory or work, to that same result. The interpreter that is the reference runs no optional pass, and is also compared
with itself, with all of them and with all but each."""
from __future__ import annotations

import argparse
import re
import shlex
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from outcomes import FORMIC, ROOT, Batch, Failure, read_outcomes, run
from specs import RUN, Case, random_case

STRICT = ["-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror", "-DFORMIC_STRESS"]
SANITIZERS = "-fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all"
WRAPPED = "-Wl,--wrap=malloc,--wrap=realloc"
INPUTS = 16
WITHOUT = [f"--without={name}" for name in re.findall(
    r"(?m)^PASS\(\w+, (\w+), true", (ROOT / "elab/passes/passes.def").read_text(encoding="utf-8"))]


class Toolchain:
    """A C compiler, and the objects that it has made which all decoders share."""

    def __init__(self, command: str, runner: str, folder: Path) -> None:
        self.command: list[str | Path] = [*shlex.split(command), *STRICT]
        self.runner = shlex.split(runner)
        self.folder = folder
        self.without: list[str] = []
        (folder / "empty.fmc").write_text("format main = ()", encoding="utf-8")
        run([FORMIC, "compile", "empty.fmc", "--main", "-o", "."], folder)
        run([*self.command, "-c", *folder.glob("formic*.c")], folder)
        run([*self.command, "-c", "-D_XOPEN_SOURCE=700", f"-I{ROOT}", ROOT / "tests/random/driver.c"], folder)

    def differences(self, cases: list[Case]) -> dict[str, str]:
        """What went wrong, by the name of the case. Raises Failure if nothing tells which it was."""
        with TemporaryDirectory() as folder:
            batch = Batch(Path(folder), cases, INPUTS)
            expected = batch.interpreted(*WITHOUT)
            runs = {f"with {option}": batch.interpreted(option) for option in WITHOUT}
            runs["with every pass"] = batch.interpreted()
            run([FORMIC, "compile", "random.fmc", "--main", "-o", ".", *self.without], batch.folder)
            if self.command[0] == "clang":  # It reads C++ with no other package.
                run(["clang", "-xc++", *STRICT[1:], "-fsyntax-only", "-include", "random.h", "/dev/null"], batch.folder)
            run([*self.command, "random.c", *self.folder.glob("*.o"), WRAPPED, "-lm"], batch.folder)
            runs[" ".join(["generated C", *self.without])] = read_outcomes(
                list(expected), *run([*self.runner, "./a.out", *expected], batch.folder))
        return {
            name.partition(".")[0]: f"on 00{batch.inputs[name][1:].hex()} the interpreter gives\n    {outcome}\n"
                                    f"  and {how} gives\n    {found[name]}"
            for how, found in runs.items()
            for name, outcome in expected.items() if outcome != found[name] and not outcome.hit_limit()}

    def faults(self, cases: list[Case]) -> dict[str, str]:
        """As `differences`. A batch that fails as a whole is halved, until one case that does that is found."""
        try:
            return self.differences(cases)
        except Failure as failure:
            half = len(cases) // 2
            narrowed = self.faults(cases[:half]) or self.faults(cases[half:]) if half else {}
            return narrowed or {cases[0].name: str(failure)}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="of the first case")
    parser.add_argument("--cases", type=int, default=RUN, help="for each compiler, which each get other ones")
    parser.add_argument("--cc", action="append", help="a compiler and its flags; by default gcc, and then clang")
    parser.add_argument("--plain", action="store_true", help="leave out the sanitizers")
    parser.add_argument("--runner", default="", help="an emulator for what they build")
    options = parser.parse_args()

    seed, failed = options.seed, 0
    for command in options.cc or ["gcc", "clang"]:
        command += "" if options.plain else f" {SANITIZERS}"
        with TemporaryDirectory() as folder:
            toolchain, end = Toolchain(command, options.runner, Path(folder)), seed + options.cases
            for first in range(seed, end, RUN):
                cases = [random_case(each) for each in range(first, min(first + RUN, end))]
                turn = first // RUN  # Every third batch is compiled with a pass left out.
                toolchain.without = [WITHOUT[turn // 3 % len(WITHOUT)]] if turn % 3 == 2 else []
                faults = toolchain.faults(cases)
                for case in sorted((case for case in cases if case.name in faults), key=lambda case: len(case.text)):
                    print(f"FAIL {case.name}, with {command}:\n{case.text}  {faults[case.name]}\n", flush=True)
                failed += len(faults)
        seed = end
    print(f"{sys.argv[0]}: {failed} of {seed - options.seed} cases failed")
    sys.exit("`tests/random/specs.py N` prints case N as a whole spec" if failed else 0)


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(f"FAIL {failure}")
