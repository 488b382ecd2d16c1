#!/usr/bin/env python3
"""Properties of inference, on random specs. Each run of Formic also puts the typed tree through its checker.

    tests/random/properties.py [SEED]"""
import json
import re
import subprocess
import sys
from random import Random

from outcomes import FORMIC, Failure
from specs import PREAMBLE, random_case

BATCHES, CASES = 2, 150
HEAD = re.compile(r"(format|fn|const) (\w+)(?:\(([\w, ]*)\))? = ")
SUFFIX = re.compile(r"(?<![\w\\])(\d+)[ui](?:8|16|32|64)\b")

Types = dict[str, str]


def formic(*arguments: str, lines: list[str], statuses: tuple[int, ...]) -> str:
    result = subprocess.run([FORMIC, *arguments, "-"], input="\n".join(lines), capture_output=True, encoding="utf-8")
    if result.returncode not in statuses:
        raise Failure(f"`formic {arguments[0]}` exited with {result.returncode}:\n{result.stderr[:3000]}")
    return result.stdout


def types_of(lines: list[str]) -> Types:
    rows = (line.partition(" : ") for line in formic("types", lines=lines, statuses=(0,)).splitlines())
    return {name: text for name, _, text in rows}


def expect_same(before: Types, after: Types, change: str) -> None:
    for name, text in before.items():
        if after[name] != text:
            raise Failure(f"{change} changes the type of {name}\n  from {text}\n    to {after[name]}")


def split_signature(text: str) -> tuple[list[str], str]:
    """The parameters and the result of `fn(...) -> ...` or `format(...) -> ...`."""
    params, depth, start = [], 0, text.index("(") + 1
    for at in range(start, len(text)):
        if depth == 0 and text[at] in ",)":
            params.append(text[start:at].strip())
            start = at + 1
            if text[at] == ")":
                break
        depth += (text[at] in "([{<") - (text[at] in ")]}>" and text[at - 1] != "-")
    return params, text[start:].removeprefix(" -> ")


def annotated(line: str, types: Types) -> str:
    """The definition with its inferred type written in. Its Labels gather their constraints anew."""
    head = HEAD.match(line)
    if not head:
        return line
    keyword, name, names = head.groups()
    text = re.sub(r"^forall [\w ]+\. | where .*", "", types[name])
    if any(re.match(r"(forall [\w ]+\. )?(format|fn)\(", types[named]) for named in re.findall(r"case\w+", text)):
        return line  # Only the name of a format with no parameters can be written as a type.
    if names is None:
        return f"{keyword} {name}: {text} = {line[head.end():]}"
    params, result = split_signature(text)
    listed = ", ".join(f"{param}: {type_}" for param, type_ in zip(names.split(", "), params) if param)
    return f"{keyword} {name}({listed}){':' if keyword == 'format' else ' ->'} {result} = {line[head.end():]}"


def loosened(cases: list[list[str]], rng: Random) -> list[list[str]]:
    """The cases that still check once some numbers have lost their suffixes, and so rest on sets and defaults."""
    cases = [[SUFFIX.sub(lambda number: number[1 if rng.random() < 0.6 else 0], line) for line in case]
             for case in cases]
    while True:
        owners = [index for index, case in enumerate(cases) for _ in case]
        errors = json.loads(formic("check", "--json", lines=joined(cases), statuses=(0, 3)))
        wrong = {owners[place["line"] - 1] for error in errors for place in (error, *error["notes"])
                 if 0 < place.get("line", 0) <= len(owners)}
        if not wrong:
            return cases
        cases = [case for index, case in enumerate(cases) if index not in wrong]


def joined(cases: list[list[str]]) -> list[str]:
    return [line for case in cases for line in case] + PREAMBLE.splitlines()


def named_whatever_the_order(types: Types) -> Types:
    """A recursive type is named after the first definition that yields it. This drops the cases where two do."""
    aliases = (re.fullmatch(r"(?:.* -> )?(case\d+)\w*", text) for text in types.values())
    ambiguous = {alias[1] for alias in aliases if alias}
    return {name: text for name, text in types.items() if name.partition("_")[0] not in ambiguous}


def check_properties(lines: list[str], rng: Random) -> int:
    types = types_of(lines)
    expect_same(named_whatever_the_order(types), types_of(rng.sample(lines, len(lines))), "reordering")
    written = [annotated(line, types) for line in lines]
    expect_same(types, types_of(written), "writing the inferred types")
    return sum(old != new for old, new in zip(lines, written))


def main(seed: int) -> None:
    rng, count, kept = Random(seed), 0, 0
    for first in range(seed, seed + BATCHES * CASES, CASES):
        cases = [random_case(first + i).text.splitlines() for i in range(CASES)]
        loose = loosened(cases, rng)
        count += check_properties(joined(cases), rng) + check_properties(joined(loose), rng)
        kept += len(loose)
    print(f"{sys.argv[0]}: {count} definitions keep their types when reordered and when annotated")
    if count < BATCHES * CASES or kept < BATCHES * CASES / 4:
        raise Failure(f"too few definitions were put to the test; {kept} cases check without their suffixes")


if __name__ == "__main__":
    try:
        main(int(sys.argv[1]) if sys.argv[1:] else 0)
    except Failure as failure:
        sys.exit(f"FAIL {failure}")
