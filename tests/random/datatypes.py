"""The types that random specs are built to have. `str` of one is its source text."""
from __future__ import annotations

from dataclasses import dataclass
from random import Random
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from scope import Format


class Type:
    def parts(self) -> tuple[Type, ...]:
        return ()

    def is_plain(self) -> bool:
        """Whether an Expr can make a value of this type from nothing."""
        return all(part.is_plain() for part in self.parts())


@dataclass(frozen=True)
class Named(Type):
    name: str

    def __str__(self) -> str:
        return self.name


@dataclass(frozen=True)
class Int(Type):
    bits: int
    signed: bool

    def __str__(self) -> str:
        return f"{'i' if self.signed else 'u'}{self.bits}"

    @property
    def least(self) -> int:
        return -(1 << (self.bits - 1)) if self.signed else 0

    @property
    def greatest(self) -> int:
        return (1 << (self.bits - self.signed)) - 1

    def holds(self, other: Int) -> bool:
        return self.least <= other.least and other.greatest <= self.greatest

    def pick(self, rng: Random) -> int:
        """Mostly small, so that arithmetic seldom overflows, and otherwise often at an edge."""
        chance = rng.random()
        if chance < 0.82:
            return rng.randint(max(self.least, -3 if chance < 0.25 else 0), 5)
        if chance < 0.92:
            power = 1 << rng.randrange(self.bits - self.signed)
            return rng.choice([self.least, self.least + 1, self.greatest - 1, self.greatest, power, power - 1])
        return rng.randint(self.least, self.greatest)


@dataclass(frozen=True)
class Float(Type):
    bits: int

    def __str__(self) -> str:
        return f"f{self.bits}"


@dataclass(frozen=True)
class Enum(Named):
    base: Int
    members: tuple[tuple[str, int], ...]

    def declaration(self) -> str:
        return f"enum {self.name}: {self.base} {{ {', '.join(f'{label} = {n}' for label, n in self.members)} }}"


@dataclass(frozen=True)
class Wrapper(Type):
    item: Type

    def parts(self) -> tuple[Type, ...]:
        return (self.item,)


class Seq(Wrapper):
    def __str__(self) -> str:
        return f"[{self.item}]"


class Option(Wrapper):
    def __str__(self) -> str:
        return f"({self.item})?" if isinstance(self.item, Option) else f"{self.item}?"


class Lazy(Wrapper):
    def __str__(self) -> str:
        return f"lazy({self.item})"

    def is_plain(self) -> bool:
        return False


def tuple_text(parts: list[str]) -> str:
    return f"({', '.join(parts)}{',' if len(parts) == 1 else ''})"


@dataclass(frozen=True)
class Tuple(Type):
    items: tuple[Type, ...]

    def __str__(self) -> str:
        return tuple_text([str(item) for item in self.items])

    def parts(self) -> tuple[Type, ...]:
        return self.items


@dataclass(frozen=True)
class Labelled(Type):
    members: tuple[tuple[str, Type], ...]

    def parts(self) -> tuple[Type, ...]:
        return tuple(part for _, part in self.members)


class Record(Labelled):
    def __str__(self) -> str:
        return "{" + ", ".join(f"{name}: {part}" for name, part in self.members) + "}"


class Union(Labelled):
    """A variant whose payload is UNIT has none."""

    def __str__(self) -> str:
        return "<" + " | ".join(label if part == UNIT else f"{label}({part})" for label, part in self.members) + " >"


@dataclass(frozen=True)
class Inferred(Type):
    """What one byte format yields. Nothing else can make one, and an annotation leaves it to inference."""
    format: Format

    def __str__(self) -> str:
        return "_"

    def is_plain(self) -> bool:
        return False


INTS = [Int(bits, signed) for signed in (False, True) for bits in (8, 16, 32, 64)]
U8, U16, U32, U64, I8, I16, I32, I64 = INTS
UNSIGNED = INTS[:4]
FLOATS = [Float(32), Float(64)]
BOOL, CHAR, STR = Named("bool"), Named("char"), Named("str")
UNIT = Tuple(())
BYTES = Seq(U8)
ENUMS = [Enum("colour", U8, (("Red", 0), ("Green", 1), ("NULL", 3), ("Last", 255))),
         Enum("sign", I16, (("Minus", -1), ("Zero", 0), ("EOF", 2))),
         Enum("huge", U64, (("One", 1), ("Four", 4), ("Top", 2**64 - 1)))]
# Types that contain themselves, in all but their first variant.
CHAIN, BUSH = Named("chain"), Named("bush")
ALIASES: dict[Type, Union] = {
    CHAIN: Union((("Last", UNIT), ("Link", Tuple((BYTES, CHAIN))))),
    BUSH: Union((("Bud", I16), ("Fork", Record((("left", BUSH), ("right", Option(BUSH))))), ("Many", Seq(BUSH)))),
}

# Most are words that C, C++, their headers or generated code have a use for.
NAMES = """a b c d x y n i size len data items value tag kind at end ctx out input next count present ok result index
    int char long class new this errno stdin linux unix bool auto default switch register size_t uint8_t memcpy
    formic_ctx main a_b a_ b__c int_ bytes rest first""".split()
LABELS = "A B C Leaf Node Empty NULL EOF INT8_MAX Tag A_b Ab AB".split()


def random_scalar(rng: Random) -> Type:
    groups: list[list[Type]] = [[U8], [*INTS], [BYTES], [BOOL], [STR], [*FLOATS], [*ENUMS], [CHAR], [UNIT], [*ALIASES]]
    return rng.choice(rng.choices(groups, [5, 10, 4, 2, 2, 1.5, 1, 0.6, 0.5, 1.2])[0])


def random_members(rng: Random, names: list[str], depth: int, plain: bool) -> tuple[tuple[str, Type], ...]:
    return tuple((name, random_type(rng, depth, plain)) for name in names)


def random_type(rng: Random, depth: int, plain: bool = True) -> Type:
    if depth <= 0 or rng.random() < 0.45:
        return random_scalar(rng)
    shape = rng.choices([Seq, Option, Lazy, Tuple, Record, Union], [7, 2, 0 if plain else 1.5, 2, 4, 3])[0]
    if issubclass(shape, Wrapper):
        return shape(random_type(rng, depth - 1, plain))
    count = rng.choice([1, 2, 2, 3])
    if shape is Tuple:
        return Tuple(tuple(random_type(rng, depth - 1, plain) for _ in range(count)))
    if shape is Record:
        return Record(random_members(rng, rng.sample(NAMES, count), depth - 1, plain))
    variants = random_members(rng, sorted(rng.sample(LABELS, count)), depth - 1, plain)
    return Union(tuple((label, UNIT if rng.random() < 0.25 else part) for label, part in variants))
