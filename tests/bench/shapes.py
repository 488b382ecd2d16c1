"""Specs that grow in one direction each, to show that checking them is linear."""

from collections.abc import Callable


def each(count: int, template: str, separator: str) -> str:
    """The template for each `i` below `count`; `next` is `i + 1`."""
    return separator.join(template.format(i=i, next=i + 1) for i in range(count))


def definitions(n: int) -> str:
    return "format f0 = u8\n" + each(n, "format f{next} = {{ a: u16be, b: f{i} }}", "\n") + f"\nformat main = f{n}"


def fields(n: int) -> str:
    return "format main = { f0: u8,\n" + each(n, "f{next}: u8 where f{next} >= f{i}", ",\n") + " }"


def variants(n: int) -> str:
    built, matched = each(n, "{i} => V{i}(u8)", ",\n"), each(n, "V{i}(x) => x", ",\n")
    return f"format main = {{ t: u32be, v: match t {{ {built}, _ => End }}, x = match v {{ {matched}, End => 0 }} }}"


def arguments(n: int) -> str:
    params = each(n, "a{i}", ", ")
    return f"fn f({params}) = ({params})\nformat main = {{ x: u8, y = f({each(n, 'x / 2', ', ')}) }}"


def lambdas(n: int) -> str:
    return f"const f = {each(n, '|x{i}|', ' ')} {each(n, 'x{i}', ' + ')}\nformat main = yield f{'(1)' * n}"


def doubling(n: int) -> str:
    return "format main = { x0: u8,\n" + each(n, "x{next} = (x{i}, x{i})", ",\n") + f", same = x{n} == x{n} }}"


# Each with the smaller of its two sizes.
SHAPES: dict[str, tuple[Callable[[int], str], int]] = {
    "definitions": (definitions, 10_000),
    "fields of one block": (fields, 10_000),
    "variants of one union": (variants, 4_000),
    "arguments of one call": (arguments, 4_000),
    "nested lambdas": (lambdas, 40),
    "types that double": (doubling, 90),
}
