"""What a term may use where it stands, and the tables of productions from which terms are drawn."""
from __future__ import annotations

from dataclasses import dataclass, field, replace
from random import Random
from typing import Callable, Generic, Iterator, TypeVar

from datatypes import NAMES, Lazy, Record, Tuple, Type, random_type
from tape import Tape

Sampler = Callable[[Tape], int | None]
BINDERS = [name for name in NAMES if name != "len"]  # Unlike a field, a parameter would hide the function.


@dataclass(frozen=True)
class Format:
    text: str
    sample: Sampler = lambda tape: None  # writes an input, and gives its value if that is a known integer
    advances: bool = False  # whenever it succeeds


@dataclass
class Draft:
    """A case while it is being made. Each favours a few productions and types, so that those meet one another often."""
    prefix: str  # of the names of its definitions
    types: list[Type]
    favours: dict[str, float] = field(default_factory=dict)  # by the name of the production
    definitions: list[str] = field(default_factory=list)
    names_used: int = 0


@dataclass(frozen=True)
class Scope:
    rng: Random
    draft: Draft
    depth: int  # how much deeper terms may nest, beyond what their types need
    variables: tuple[tuple[str, Type], ...] = ()
    in_format: bool = True
    in_bits: bool = False
    has_byte_order: bool = False
    has_output: bool = False

    def chance(self, probability: float) -> bool:
        return self.rng.random() < probability

    def fresh(self, stem: str = "_v") -> str:
        self.draft.names_used += 1
        return f"{stem}{self.draft.names_used}"

    def fresh_global(self) -> str:
        return self.fresh(f"{self.draft.prefix}_d")

    def binder(self) -> str:
        """A name that may well hide another."""
        return self.rng.choice(BINDERS) if self.chance(0.5) else self.fresh("v")

    def define(self, text: str) -> None:
        self.draft.definitions.append(text)

    def bind(self, *bound: tuple[str, Type]) -> Scope:
        return replace(self, variables=tuple({**dict(self.variables), **dict(bound)}.items()))

    def deeper(self) -> Scope:
        return replace(self, depth=self.depth - self.rng.choice([1, 1, 2]))

    def at_most(self, depth: int) -> Scope:
        return replace(self, depth=min(self.depth, depth))

    def places(self) -> Iterator[tuple[str, Type]]:
        """Each variable and each part of one."""
        for name, variable in self.variables:
            yield from parts_of(name, variable)

    def some_type(self, plain: bool = True) -> Type:
        """Often that of something in scope, so that values are used."""
        at_hand = [place for _, place in self.places() if place.is_plain()]
        if at_hand and self.chance(0.5):
            return self.rng.choice(at_hand)
        if self.chance(0.5):
            return self.rng.choice(self.draft.types)
        return random_type(self.rng, min(self.depth, 2), plain)

    def favour(self, production: str) -> float:
        if production not in self.draft.favours:
            self.draft.favours[production] = self.rng.choice([0.02, 0.02, 0.02, 0.3, 1, 1, 1, 1, 6])
        return self.draft.favours[production]

    def parameters(self) -> Scope:
        """The scope of a new definition that is given a few of these variables."""
        plain = [(name, held) for name, held in self.variables if held.is_plain() and name != "len"]
        return replace(self, variables=tuple(self.rng.sample(plain, min(len(plain), self.rng.randint(0, 3)))))

    def declared(self) -> list[str]:
        return [f"{name}: {variable}" for name, variable in self.variables]

    def passed(self) -> list[str]:
        return [name for name, _ in self.variables]


def parts_of(text: str, whole: Type) -> Iterator[tuple[str, Type]]:
    yield text, whole
    if isinstance(whole, Record):
        for name, part in whole.members:
            yield from parts_of(f"{text}.{name}", part)
    elif isinstance(whole, Tuple):
        for i, part in enumerate(whole.items):
            yield from parts_of(f"{text}.{i}", part)
    elif isinstance(whole, Lazy):
        yield from parts_of(f"force({text})", whole.item)


Term = TypeVar("Term")
Production = Callable[[Scope, Type], Term | None]


class Grammar(Generic[Term]):
    """A production makes a term of the type that it is asked for, or gives None if it cannot. Once the depth is used
    up only the `basic` ones are tried, which take the type apart, and so end."""

    def __init__(self) -> None:
        self.productions: list[tuple[Production[Term], float, bool]] = []

    def production(self, weight: float, basic: bool = False) -> Callable[[Production[Term]], Production[Term]]:
        def register(make: Production[Term]) -> Production[Term]:
            self.productions.append((make, weight, basic))
            self.productions.sort(key=lambda row: row[0].__name__)  # A seed must not depend on the order of imports.
            return make
        return register

    def __call__(self, scope: Scope, wanted: Type) -> Term:
        rows = [(make, weight * scope.favour(make.__name__) if scope.depth > 0 else weight)
                for make, weight, basic in self.productions if basic or scope.depth > 0]
        for make, _ in sorted(rows, key=lambda row: scope.rng.expovariate(row[1])):
            term = make(scope.deeper(), wanted)
            if term is not None:
                return term
        raise AssertionError(f"no production makes a {wanted}")
