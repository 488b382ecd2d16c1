"""Random values, written out: as Exprs that cannot fail, and as Patterns."""
from __future__ import annotations

from random import Random
from typing import Callable

from datatypes import (ALIASES, BOOL, BYTES, CHAR, STR, UNIT, Enum, Float, Int, Option, Record, Seq, Tuple, Type,
                       Union, tuple_text)
from scope import Scope

Bound = list[tuple[str, Type]]

# Several would end a string, a comment or a format in C, or start a trigraph, if they were copied there.
STRINGS = ['""', '"a"', '"12"', '" -7 "', '"ff"', r'"\u{e9}\u{1f41c}"', r'"a\0b"', r'"\"\\"', '"*/ /*"', '"??/"',
           '"%s%n$a#"', r'"\x1b[2J\n"', r'"\x01\x02"']
BYTE_STRINGS = ['b""', 'b"a"', r'b"\x00"', r'b"\x01\x02"', r'b"\xffa\x001"', r'b"\xc3\xa9"', 'b"0123456789abcdefghij"']
CHARS = [r"'\0'", r"'\x01'", "'a'", r"'\''", r"'\u{e9}'", r"'\u{10ffff}'"]
REALS = ["0.0", "-0.0", "1.0", "-1.5", "0.1", "2e-3", "255.9", "16777217.0", "4294967296.0", "1e30"]


def integer(value: int, of: Int) -> str:
    return f"({value}{of})" if value < 0 else f"{value}{of}"


def constructed(rng: Random, wanted: Type, part: Callable[[Type], str]) -> str:
    """A literal, or a constructor whose parts `part` makes."""
    if isinstance(wanted, Int):
        return integer(wanted.pick(rng), wanted)
    if isinstance(wanted, Float):
        return f"({rng.choice(REALS)} : {wanted})"
    if isinstance(wanted, Enum):
        return f"{wanted}::{rng.choice(wanted.members)[0]}"
    if wanted == BYTES and rng.random() < 0.5:
        return rng.choice(BYTE_STRINGS)
    if isinstance(wanted, Seq):
        items = [part(wanted.item) for _ in range(rng.choice([0, 1, 2, 2, 3, 3]))]
        return f"[{', '.join(items)}]" if items else f"([] : {wanted})"
    if isinstance(wanted, Option):
        return f"Some({part(wanted.item)})" if rng.random() < 0.7 else f"(None : {wanted})"
    if isinstance(wanted, Tuple):
        return tuple_text([part(item) for item in wanted.items])
    if isinstance(wanted, Record):
        # The parts are made first, since each field would hide a variable of its name from the later ones.
        parts = "".join(f"_{i} = {part(field)}, " for i, (_, field) in enumerate(wanted.members))
        return f"{{ {parts}{', '.join(f'{name} = _{i}' for i, (name, _) in enumerate(wanted.members))} }}"
    union = ALIASES.get(wanted, wanted)
    if isinstance(union, Union):
        label, payload = union.members[0] if wanted in ALIASES and rng.random() < 0.4 else rng.choice(union.members)
        return f"({label} : {wanted})" if payload == UNIT else f"({label}({part(payload)}) : {wanted})"
    return rng.choice(["true", "false"] if wanted == BOOL else CHARS if wanted == CHAR else STRINGS)


def literal(rng: Random, wanted: Type) -> str:
    return constructed(rng, wanted, lambda part: literal(rng, part))


def irrefutable(scope: Scope, matched: Type, bound: Bound) -> str:
    """A pattern that matches every value. Adds the names that it binds to `bound`."""
    if isinstance(matched, Tuple) and matched.items and scope.chance(0.7):
        return tuple_text([irrefutable(scope, item, bound) for item in matched.items])
    name = scope.binder()
    if scope.chance(0.15) or name in dict(bound):
        return "_"
    bound.append((name, matched))
    return name


def any_pattern(scope: Scope, matched: Type, bound: Bound) -> str:
    return (refutable(scope, matched, bound) if scope.chance(0.5) else None) or irrefutable(scope, matched, bound)


def variant_pattern(scope: Scope, label: str, payload: Type, bound: Bound) -> str:
    return label if payload == UNIT else f"{label}({irrefutable(scope, payload, bound)})"


def refutable(scope: Scope, matched: Type, bound: Bound) -> str | None:
    """A pattern that matches some values and not all, if the type has one."""
    rng, matched = scope.rng, ALIASES.get(matched, matched)
    if isinstance(matched, Int):
        low, high = sorted(matched.pick(rng) for _ in range(2))
        if scope.chance(0.15):
            name = scope.fresh_global()
            scope.define(f"const {name} = {integer(low, matched)}")
            return name
        if low == high or (low, high) == (matched.least, matched.greatest):
            return str(high)
        return rng.choice([f"{low}", f"{low}..={high}", f"{low} | {high}"])
    if isinstance(matched, Seq) and (matched != BYTES or scope.chance(0.5)):
        return f"[{', '.join(any_pattern(scope, matched.item, bound) for _ in range(rng.randint(0, 3)))}]"
    if isinstance(matched, Option):
        return "None" if scope.chance(0.3) else f"Some({any_pattern(scope, matched.item, bound)})"
    if isinstance(matched, Tuple) and matched.items:
        head = refutable(scope, matched.items[0], bound)
        return head and tuple_text([head] + [any_pattern(scope, item, bound) for item in matched.items[1:]])
    if isinstance(matched, Union) and len(matched.members) > 1:
        label, payload = rng.choice(matched.members)
        return label if payload == UNIT else f"{label}({any_pattern(scope, payload, bound)})"
    if matched == CHAR:
        return rng.choice(CHARS + [r"'\0'..='\x02'", "'a'..='z'"])
    if matched == BYTES:
        return rng.choice(BYTE_STRINGS + STRINGS)
    return literal(rng, matched) if matched in (BOOL, STR) or isinstance(matched, Enum) else None


def arms(scope: Scope, matched: Type, condition: Callable[[Scope], str]) -> list[tuple[str, Scope]]:
    """The left sides of an exhaustive `match` in which each can be reached, and the scope of each right side."""
    result: list[tuple[str, Scope]] = []
    bound: Bound = []

    def add(pattern: str | None, guarded: bool = False) -> None:
        inner = scope.bind(*bound)
        if pattern:
            result.append((f"{pattern} if {condition(inner)}" if guarded else pattern, inner))
        bound.clear()

    if scope.chance(0.3):
        add(any_pattern(scope, matched, bound), guarded=True)
    union = ALIASES.get(matched, matched)
    if isinstance(union, Union) and scope.chance(0.7):
        for label, payload in scope.rng.sample(union.members, len(union.members)):
            add(variant_pattern(scope, label, payload, bound))
    elif isinstance(matched, Option) and scope.chance(0.7):
        add(f"Some({irrefutable(scope, matched.item, bound)})")
        add("None")
    else:
        add(refutable(scope, matched, bound))
        add(irrefutable(scope, matched, bound))
    return result
