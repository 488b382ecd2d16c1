#!/usr/bin/env python3
"""The law of streams, on random specs: however the input is cut into pieces, `--each` gives the elements, the warnings
and the error of a decode of the whole, in both back ends. The pieces come through pipes in packet mode, so that each
read gives exactly one."""
from __future__ import annotations

import argparse
import fcntl
import json
import os
import re
import subprocess
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from differential import SANITIZERS, STRICT
from outcomes import FORMIC, LIMITS, SPEC_WARNING, Failure, run
from specs import PREAMBLE, Case, random_case
from tape import Tape

CASES, INPUTS, MOST_PIECES = 23, 6, 120
PATH = "groups[*].items"
# Each gives `groups` from the format ITEM, and comes with what stands before each item and after the last.
ONE_GROUP = "for _ in 0..1 do { items: %s }"
SPINES = [
    (ONE_GROUP % 'repeat({ "<", then ITEM })', b"<", b""),
    (ONE_GROUP % 'repeat1({ "<<", then ITEM })', b"<<", b"<>"),
    (ONE_GROUP % 'until(">>", { u8, then ITEM })', b">", b">>"),
    (ONE_GROUP % 'repeat_between(1, 3, { "<", then ITEM })', b"<", b"."),
    (ONE_GROUP % "for _ in 0..3 do ITEM", b"", b""),
    (ONE_GROUP % 'unfold(b"", |s| s != b".", |s| { _x: ITEM, _s: bytes(1), yield (_s, _x) })', None, b"."),
    (ONE_GROUP % 'repeat_with(0, |_| first({ ".", yield true }, yield false), |_| ITEM, |n, _| n + 1)', b"", b"."),
    ('repeat({ "(", _name: bytes(2), items: until(")", { ",", then ITEM }), check(_name != b"no") })', b"(ab,", None),
    ('{ _xs: repeat({ "<", then ITEM }), check(len(_xs) != 2, "two"), yield [{ items = _xs }] }', b"<", b""),
    ('{ _xs: repeat({ "<", then ITEM }), warn(len(reverse(_xs)) > 1, "few"), yield [{ items = _xs }] }', b"<", b""),
    ('{ _xs: repeat({ "<", then ITEM }) where len(_xs) != 2, yield [{ items = _xs }] }', b"<", b""),
    ('{ "a", then for _ in 0..1 do { items: repeat({ "<", then ITEM }) } } | yield []', b"a<", None),
    (ONE_GROUP % '[{ "<", then ITEM }; 3]', b"<", b""),
    (ONE_GROUP % 'sized(u16be, repeat({ "<", then ITEM }))', b"<", b"\0\0"),
    (ONE_GROUP % 'sized(u16be, until(">>", { u8, then ITEM }))', b">", b">>left over"),
    (ONE_GROUP % 'sized(u16be, [{ "<", then ITEM }; 2])', b"<", b"."),
    (ONE_GROUP % '{ _n: u16be, then slice(min(_n, remaining), repeat({ "<", then ITEM })) }', b"<", b""),
    (ONE_GROUP % 'repeat({ _n: u16be, then slice(min(_n, remaining), { "<", then ITEM }) })', b"<", b""),
    (ONE_GROUP % 'repeat({ _n: u16be, then slice(min(_n, 1000), { "<", then ITEM }) })', b"<", b""),
    ('sized(u16be, repeat(sized(u16be, { items: repeat({ "<", then ITEM }), optional(".") })))', b"<", b"."),
    (ONE_GROUP % 'sized(u16be, { _xs: repeat({ "<", then ITEM }), rest, yield _xs })', b"<", b"left over"),
    (ONE_GROUP % '{ _xs: until(">", { u8, then ITEM }), _n: u8, skip(_n), "end", yield _xs }', b"<",
     b">\4....end"),
    (ONE_GROUP % '{ _n: u16be, then slice(if _n % 2 == 0 then remaining else _n, until(end, { "<", then ITEM })) }',
     b"<", b""),
]
CUT_EXTENT = re.compile(r"in groups(\[0\]\.items)?: the input ends early: expected \d+ (item|byte)")
Outcome = tuple[list[object], list[str]]  # the elements, and the messages


@dataclass(frozen=True)
class Stream:
    case: Case
    spine: int

    def arm(self, index: int) -> str:
        item = f"{{ input = _input, value: C{index}({self.case.name}) }}"
        return f"  {index} => {{ groups: {SPINES[self.spine][0].replace('ITEM', item)} }},\n"

    def sample(self, rng: Random, number: int, index: int) -> bytes:
        spine, before, after = SPINES[self.spine]
        tape, count = Tape(rng), rng.choice([1, 1, 2, 3, 3])
        sizes = spine.count("u16be")
        tape.write(bytes([number, index]) + bytes(2 * sizes))
        for turn in range(count):
            tape.write(b"" if before is None else before[-1:] if turn and after is None else before)
            self.case.format.sample(tape)
            tape.write(b"" if before is not None or turn + 1 == count else b",")
        tape.write(b")" if after is None else after)
        data, chance = tape.data, rng.random()
        for start in range(4, 4 + 2 * sizes, 2):
            size = len(data) - start + rng.choice([0, 0, 0, 0, 0, -1, -2, 1])
            data[start - 2:start] = (size & 0xffff).to_bytes(2, "big")
        if chance < 0.2:
            del data[rng.randint(2, len(data)):]
        elif chance < 0.35 and len(data) > 2:
            data[rng.randrange(2, len(data))] = rng.randrange(256)
        return bytes(data)


def spec_text(streams: list[Stream]) -> str:
    arms = "".join(stream.arm(i) for i, stream in enumerate(streams))
    main = f'format main = {{ _input: u8, _case: u8, then match _case {{\n{arms}  _ => fail("no such case"),\n}} }}\n'
    return "\n".join([main, *(stream.case.text for stream in streams), PREAMBLE])


def outcomes(count: int, elements: list[dict[str, int]], err: str) -> list[Outcome]:
    found: list[Outcome] = [([], []) for _ in range(count)]
    for element in elements:
        found[element["input"]][0].append(element)
    for line in SPEC_WARNING.sub("", err).splitlines():
        name, _, message = line.partition(": ")
        if not name.isdigit():
            raise Failure(f"a stray line: {line}")
        found[int(name)][1].append(message)
    return found


def pipe_of(pieces: list[bytes]) -> int:
    reading, writing = os.pipe2(os.O_DIRECT)
    fcntl.fcntl(writing, fcntl.F_SETPIPE_SZ, 4096 * (len(pieces) + 1))
    for piece in pieces:
        os.write(writing, piece)
    os.close(writing)
    return reading


def streamed(command: list[str | Path], inputs: list[bytes], cut: Callable[[bytes], list[bytes]]) -> list[Outcome]:
    pipes = [pipe_of(cut(data)) for data in inputs]
    with TemporaryDirectory() as folder:
        for number, pipe in enumerate(pipes):
            (Path(folder) / str(number)).symlink_to(f"/dev/fd/{pipe}")
        result = subprocess.run([*command, *LIMITS, *map(str, range(len(inputs)))], cwd=folder, pass_fds=pipes,
                                capture_output=True, check=False, timeout=120)
    for pipe in pipes:
        os.close(pipe)
    err = result.stderr.decode(errors="replace")
    if result.returncode not in (0, 1):
        raise Failure(f"{command[0]} exited with {result.returncode}:\n{err[-3000:]}")
    return outcomes(len(inputs), [json.loads(line) for line in result.stdout.split(b"\n")[:-1]], err)


def cutter(rng: Random, sizes: list[int]) -> Callable[[bytes], list[bytes]]:
    def cut(data: bytes) -> list[bytes]:
        pieces: list[bytes] = []
        while data:
            size = rng.choice(sizes) if len(pieces) < MOST_PIECES else 4096
            pieces.append(data[:size])
            data = data[size:]
        return pieces
    return cut


def agrees_with_whole(stream: Stream, whole: Outcome, each: Outcome) -> bool:
    """A whole decode reads its lazy values last, and so meets what is wrong with them in another order. Where
    the input ends inside a slice or `[F; n]`, it reads none of the elements, and so has none of their warnings."""
    failed = [any(line.startswith("error") for line in outcome[1]) for outcome in (whole, each)]
    if failed[0] and CUT_EXTENT.search(whole[1][-1]):
        return whole[1][-1:] == each[1][-1:]
    return failed[0] == failed[1] and (failed[0] or whole[0] == each[0]) and (
        "lazy(" in stream.case.text or whole[1] == each[1])


def check_batch(seed: int, compiler: list[str], runtime: Path) -> int:
    rng = Random(seed)
    streams = [Stream(random_case(each), each % len(SPINES)) for each in range(seed, seed + CASES)]
    owners = [index for index in range(CASES) for _ in range(INPUTS)]
    inputs = [streams[index].sample(rng, number, index) for number, index in enumerate(owners)]
    with TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "random.fmc").write_text(spec_text(streams), encoding="utf-8")
        for number, data in enumerate(inputs):
            (folder / str(number)).write_bytes(data)
        names = map(str, range(len(inputs)))
        out, err = run([FORMIC, "decode", "random.fmc", "-j1", "--select", PATH, *LIMITS, *names], folder, (0, 1))
        whole = outcomes(len(inputs), [x for line in out.split("\n")[:-1] for xs in json.loads(line) for x in xs], err)
        # Elements that read nothing would go on for as long as the work limit allows.
        inputs = [data[:1] if any("work limit" in line for line in whole[data[0]][1]) else data for data in inputs]
        run([FORMIC, "compile", "random.fmc", "--main", "--each", PATH, "-o", "."], folder)
        run([*compiler, "random.c", *runtime.glob("*.o"), "-lm"], folder)
        interpreter: list[str | Path] = [FORMIC, "decode", folder / "random.fmc", "--each", PATH]
        generated: list[str | Path] = [folder / "a.out"]
        runs = {f"{who}, in pieces of {sizes}": streamed(command, inputs, cutter(rng, sizes))
                for who, command, all_sizes in [("the interpreter", interpreter, [[4096], [1]]),
                                                ("generated C", generated, [[4096], [1], [1, 2, 3, 9, 40]])]
                for sizes in all_sizes}
    faults, at_once = 0, next(iter(runs.values()))
    for number, index in enumerate(owners):
        if any("limit" in line for outcome in (whole[number], at_once[number]) for line in outcome[1]):
            continue
        wrong = {how: found[number] for how, found in runs.items() if found[number] != at_once[number]}
        if wrong or not agrees_with_whole(streams[index], whole[number], at_once[number]):
            faults += 1
            print(f"FAIL --seed {seed}, on {inputs[number].hex()}:\n"
                  f"{streams[index].arm(index)}{streams[index].case.text}"
                  f"  a whole decode gives {whole[number]}\n  --each gives {at_once[number]}")
            print("".join(f"  {how} gives {found}\n" for how, found in wrong.items()), flush=True)
    return faults


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="of the first case")
    parser.add_argument("--cases", type=int, default=2 * CASES)
    parser.add_argument("--cc", default="cc")
    parser.add_argument("--plain", action="store_true", help="leave out the sanitizers")
    options = parser.parse_args()
    compiler = [*options.cc.split(), *STRICT, *([] if options.plain else SANITIZERS.split())]
    with TemporaryDirectory() as name:
        runtime = Path(name)
        (runtime / "empty.fmc").write_text("format main = ()", encoding="utf-8")
        run([FORMIC, "compile", "empty.fmc", "--main", "-o", "."], runtime)
        run([*compiler, "-c", *runtime.glob("formic*.c")], runtime)
        seeds = range(options.seed, options.seed + options.cases, CASES)
        faults = sum(check_batch(seed, compiler, runtime) for seed in seeds)
    print(f"{sys.argv[0]}: {faults} of {len(seeds) * CASES * INPUTS} inputs break the law")
    sys.exit(faults > 0)


if __name__ == "__main__":
    try:
        main()
    except Failure as failure:
        sys.exit(f"FAIL {failure}")
