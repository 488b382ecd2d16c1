#!/usr/bin/env python3
"""Holds the bounds in generated headers to what decodes need, on random specs, in both builds: _MAX_MEMORY is always
enough, and an input that is accepted still is once it has been cut to _MAX_INPUT."""
from __future__ import annotations

import argparse
import re
import shlex
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from outcomes import FORMIC, Failure, run
from specs import RUN, Case, random_case, random_inputs, spec_text

INPUTS = 16
HOST = """#include <stdio.h>
#include <stdlib.h>
#include "random.h"

enum { AMPLE = 1 << 24 };
static _Alignas(8) char memory[AMPLE + 1];
typedef bool Decode(formic_ctx *ctx, const void *data, size_t size, void *out);

static formic_ctx decoded(Decode *decode, const char *data, size_t size, size_t memory_size) {
    static _Alignas(8) char value[1 << 20];
    formic_ctx ctx = {.limits.work = 1 << 20, .memory = memory + 1, .memory_size = memory_size};
    decode(&ctx, data, size, value);
    return ctx;
}

static void try(const char *name, Decode *decode, const char *data, size_t size, size_t input, size_t memory_size) {
    formic_ctx whole = decoded(decode, data, size, AMPLE);
    formic_ctx cut = decoded(decode, data, size < input ? size : input, AMPLE);
    if (memory_size < AMPLE && decoded(decode, data, size, memory_size).error.kind != whole.error.kind)
        printf("%s needs more than %zu bytes of memory\\n", name, memory_size);
    if (whole.error.kind == FORMIC_OK && (cut.error.kind != FORMIC_OK || cut.consumed != whole.consumed))
        printf("%s needs more than %zu bytes of input\\n", name, input);
}

int main(void) {
"""


def trials(case: Case, header: str) -> list[str]:
    """A line of C for each input, if the case has a bound."""
    names = [f"RANDOM_{case.name.upper()}_MAX_{what}" for what in ("INPUT", "MEMORY")]
    bounds = [name if f"#define {name} " in header else "SIZE_MAX" for name in names]
    if bounds == ["SIZE_MAX"] * 2 or not re.search(rf"random_{case.name}_decode\(", header):
        return []
    inputs = [(" ".join(f'"\\x{byte:02x}"' for byte in data[1:]), len(data) - 1)
              for data in random_inputs(case, 0, INPUTS)]
    return [f'try("{case.name}", (Decode *)random_{case.name}_decode, "" {text}, {size}, {", ".join(bounds)});\n'
            for text, size in inputs]


def faults(compiler: list[str], cases: list[Case]) -> tuple[int, set[str]]:
    """How many of the cases have a bound, and those bounds that do not hold."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "random.fmc").write_text(spec_text(cases), encoding="utf-8")
        run([FORMIC, "compile", "random.fmc", *(f"--only={case.name}" for case in cases), "-o", "."], folder)
        header = (folder / "random.h").read_text(encoding="utf-8")
        lines = [trials(case, header) for case in cases]
        (folder / "host.c").write_text(HOST + "".join(map("".join, lines)) + "}\n", encoding="utf-8")
        found: set[str] = set()
        for hosted in (0, 1):
            run([*compiler, f"-DFORMIC_HOSTED={hosted}", *folder.glob("*.c"), "-lm"], folder)
            found.update(run(["./a.out"], folder)[0].splitlines())
    return sum(map(bool, lines)), found


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=3000, help="of the first case")
    parser.add_argument("--cases", type=int, default=RUN)
    parser.add_argument("--cc", default="gcc", help="a compiler and its flags")
    options = parser.parse_args()

    bounded, failed, end = 0, 0, options.seed + options.cases
    for first in range(options.seed, end, RUN):
        cases = [case for case in map(random_case, range(first, min(first + RUN, end))) if "iconv" not in case.text]
        count, found = faults(shlex.split(options.cc), cases)
        for line in sorted(found):
            print(f"FAIL {line}:\n{next(case.text for case in cases if line.startswith(f'{case.name} '))}")
        bounded, failed = bounded + count, failed + len(found)
    print(f"{sys.argv[0]}: {failed} bounds failed, of those of {bounded} cases")
    sys.exit(1 if failed or not bounded else 0)


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(f"FAIL {failure}")
