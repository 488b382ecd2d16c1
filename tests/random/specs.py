#!/usr/bin/env python3
"""Well-typed random specs, and inputs that mostly fit them. A seed always gives the same case.

    tests/random/specs.py SEED [COUNT]      prints a spec of COUNT cases, from that seed on

A case is one format and the definitions that it needs. Many go in one spec, whose `main` picks among them by its first
byte, so that one run of the C compiler serves them all. Each term is built for a type that was chosen first, by a
production of exprs.py or form_*.py, and a Format comes with a function that writes an input for it."""
from __future__ import annotations

import sys
from dataclasses import dataclass
from random import Random

import churn  # noqa: F401 (its productions join the grammar)
import codec_terms  # noqa: F401
import form_repeats  # noqa: F401
import form_scalars  # noqa: F401
from datatypes import ALIASES, ENUMS, NAMES, Inferred, Record, Seq, Type, random_type
from form_blocks import calculation, fixed_block
from form_wrappers import byte_ordered, recursive_type
from forms import form
from scope import Draft, Format, Scope
from tape import Tape

LARGEST_CASE = 2500  # characters
# Some optimisations apply only if a whole spec lacks something, so each run of this many seeds lacks the same things.
RUN = 50
AVOIDED: list[list[str]] = [[], ["set("], ["set(", "warn(", "recover(", "lazy("]]
PREAMBLE = "".join(f"{each.declaration()}\n" for each in ENUMS) + "".join(
    f"type {alias} = {union}\n" for alias, union in ALIASES.items()) + """\
fn twice(f, x) = f(f(x))
format second(format item) = { item, then item }
format applied(x, format body) = body(x)
format counted(format number, format item) = { n: number, then [item; n] }
"""


@dataclass(frozen=True)
class Case:
    name: str
    type: Type
    format: Format
    text: str  # its definitions, which need only PREAMBLE


def random_case(seed: int) -> Case:
    rng, name, avoided = Random(seed), f"case{seed}", AVOIDED[seed // RUN % len(AVOIDED)]
    while True:
        scope = Scope(rng, Draft(name, [random_type(rng, 2) for _ in range(2)]), rng.choice([2, 3, 3, 4, 5]))
        members = [(field, scope.some_type(plain=False)) for field in rng.sample(NAMES, rng.randint(1, 5))]
        if scope.chance(0.25):
            tree = recursive_type(scope) if scope.chance(0.5) else Inferred(fixed_block(scope.at_most(2)))
            members = [("tree", tree), ("trees", Seq(tree)), members[0]]
        elif scope.chance(0.15):
            members = [("results", Inferred(calculation(scope)))]
        wanted = Record(tuple(members)) if len(members) > 1 else members[0][1]
        body = byte_ordered(scope, wanted) if scope.chance(0.2) else form(scope, wanted)
        assert body
        text = f"format {name} = {body.text}\n" + "".join(line + "\n" for line in scope.draft.definitions)
        if len(text) <= LARGEST_CASE and not any(word in text for word in avoided):
            return Case(name, wanted, body, text)


def spec_text(cases: list[Case]) -> str:
    """At most 256 cases."""
    arms = "".join(f"  {i} => C{i}({case.name}),\n" for i, case in enumerate(cases))
    otherwise = '  _ => fail("no such case"),\n' if len(cases) < 256 else ""
    main = f"format main = {{ _case: u8, then match _case {{\n{arms}{otherwise}}} }}\n"
    return "\n".join([main, *(case.text for case in cases), PREAMBLE])


def random_inputs(case: Case, index: int, count: int) -> list[bytes]:
    """For a spec in which the case stands at `index`. About a third are damaged on purpose."""
    rng, inputs = Random(case.name), []
    for _ in range(count):
        tape = Tape(rng)
        tape.write(bytes([index]))
        case.format.sample(tape)
        data, chance = tape.data, rng.random()
        if chance < 0.15:
            del data[rng.randint(1, len(data)):]
        elif chance < 0.3 and len(data) > 1:
            data[rng.randrange(1, len(data))] = rng.choice([0, 1, 0x7f, 0x80, 0xff, rng.randrange(256)])
        if chance > 0.2 and rng.random() < 0.8:
            data += tape.noise(rng.choice([1, 12, 70]))
        inputs.append(bytes(data))
    return inputs


if __name__ == "__main__":
    if not 2 <= len(sys.argv) <= 3 or not all(argument.isdigit() for argument in sys.argv[1:]):
        sys.exit(__doc__)
    first = int(sys.argv[1])
    print(spec_text([random_case(first + i) for i in range(int(sys.argv[2]) if sys.argv[2:] else 1)]), end="")
