"""Productions for blocks, the other constructors, and the formats that are read only for their effect."""
from __future__ import annotations

from dataclasses import replace

from datatypes import (ALIASES, BOOL, BYTES, FLOATS, INTS, NAMES, STR, U8, U64, UNIT, Lazy, Option, Record, Inferred,
                       Seq, Tuple, Type, Union, tuple_text)
from exprs import changed_beside_an_alias, condition, count, expr, likely, narrowed
from forms import (after, around, branch, exactly, form, guards, in_bit_mode, in_order, one_of, repeated, sized, sliced,
                   standing_still)
from scope import Format, Scope
from tape import Tape


class Block:
    """Gathers items, each in the scope that those before it leave."""

    def __init__(self, scope: Scope) -> None:
        self.scope = scope
        self.items: list[Format] = []

    def field(self, name: str, wanted: Type, body: Format | None = None) -> None:
        scope, self.scope = self.scope, self.scope.bind((name, wanted))
        if not body and wanted.is_plain() and scope.variables and scope.chance(0.3):
            self.items.append(Format(f"{name} = {expr(replace(scope, depth=scope.rng.randint(1, 4)), wanted)}"))
            return
        read = body or form(scope, wanted)

        def sample(tape: Tape) -> None:
            value = read.sample(tape)
            tape.values.pop(name, None)
            if value is not None:
                tape.values[name] = value
        where = f" where {likely(self.scope)}" if scope.chance(0.07) else ""
        if not where and wanted in INTS and scope.chance(0.15):
            where = f" where {name} {scope.rng.choice(['< 6', '<= 5', '< 4', '> 0', '>= 1'])}"
        self.items.append(Format(f"{name}: {read.text}{where}", sample, read.advances))

    def unkept(self, probability: float) -> None:
        """Perhaps some items that leave nothing in the record."""
        while self.scope.depth >= 0 and self.scope.chance(probability):
            scope = self.scope
            if scope.chance(0.5):
                self.field(scope.fresh(), scope.rng.choice(INTS) if scope.chance(0.4) else scope.some_type(plain=False))
            else:
                dropped = form(scope, UNIT if scope.chance(0.7) else scope.some_type(plain=False))
                self.items.append(around("{ @@ }", dropped) if dropped.text.startswith("(yield") else dropped)
            probability /= 2

    def fields(self, members: tuple[tuple[str, Type], ...]) -> None:
        for name, member in members:
            self.unkept(0.25)
            self.field(name, member)
        self.unkept(0.15)

    def finish(self) -> Format:
        return in_order(f"{{ {', '.join(item.text for item in self.items)} }}", *self.items)


@form.production(25, basic=True)
def record(scope: Scope, wanted: Type) -> Format | None:
    if not isinstance(wanted, Record):
        return None
    block, spread = Block(scope), scope.rng.randint(1, len(wanted.members)) if scope.chance(0.15) else 0
    if spread:
        inner = Block(scope)
        inner.fields(wanted.members[:spread])
        block.items.append(around("..@@", inner.finish()))
        block.scope = scope.bind(*wanted.members[:spread])
    block.fields(wanted.members[spread:])
    return block.finish()


def fixed_width(scope: Scope) -> Format:
    """Back ends give a run of these one bounds check."""
    rng, inner = scope.rng, scope.at_most(0)
    if scope.depth < -1 or scope.chance(0.55):
        return form(inner, rng.choice([*INTS, *FLOATS, BOOL])) if scope.in_bits or scope.chance(0.7) else rng.choice([
            exactly(b"\1"), exactly(b"\0\1\2"), Format("skip(2)", lambda tape: tape.write(b"ab"), True),
            Format("bytes(3)", lambda tape: tape.write(tape.noise(3)), True), Format("pos")])
    kind = rng.choice(["bits", "array", "call", "block", "block", "slice", "peek"])
    if kind == "bits":
        return fixed_width(scope) if scope.in_bits else in_bit_mode(scope, fixed_block(replace(scope, in_bits=True)))
    body = fixed_block(replace(scope, variables=()) if kind == "call" else scope)
    if kind == "call":
        name = scope.fresh_global()
        scope.define(f"format {name} = {body.text}")
        return replace(body, text=name)
    if kind == "array":
        times = rng.randint(0, 3)
        return repeated(f"[{body.text}; {times}]", body, lambda tape: times)
    if kind == "peek":
        return standing_still("peek(@@)", body)
    return sliced(rng.choice([2, 9, 20]), body) if kind == "slice" and not scope.in_bits else body


def fixed_block(scope: Scope) -> Format:
    block = Block(scope)
    for name in scope.rng.sample(NAMES, scope.rng.randint(1, 4)):
        if scope.chance(0.25):
            block.field(name, scope.rng.choice(INTS))
        else:
            block.items.append(around(scope.rng.choice([f"{scope.fresh('f')}: @@"] * 4 + ["(@@,)"]),
                                      fixed_width(block.scope.deeper())))
    return block.finish()


def calculation(scope: Scope) -> Format:
    """Two numbers, and many things that are worked out from them. One that fails does not hide the others."""
    rng, block = scope.rng, Block(scope)
    numbers = [(name, rng.choice(INTS)) for name in "ab"]
    for name, number in numbers:
        block.field(name, number, form(scope.at_most(0), number))
    for kind in rng.choices(["bounds", "bounds", "aliases", "any"], k=7):
        inner = replace(block.scope, depth=rng.randint(1, 3))
        if kind == "bounds":
            probes = ", ".join(f"v < {n}" for n in (0, 1, 2, 3, 4, 6, 7, 8, 127))
            value: str | None = f"let v = {narrowed(inner, *rng.choice(numbers))} in [{probes}]"
        elif kind == "aliases":
            value = changed_beside_an_alias(inner, rng.choice([BYTES, Seq(U64)]))
        else:
            value = expr(inner, rng.choice([BOOL, rng.choice(INTS), rng.choice(FLOATS)]))
        block.items.append(Format(f"{scope.fresh('f')}: optional(yield {value})"))
    return block.finish()


@form.production(5)
def block_with_result(scope: Scope, wanted: Type) -> Format | None:
    block = Block(scope)
    block.field(scope.rng.choice(NAMES), wanted if scope.chance(0.3) else scope.some_type(plain=False))
    block.unkept(0.7 if scope.has_output else 0.4)
    if wanted.is_plain() and scope.chance(0.5):
        block.items.append(Format(f"yield {expr(replace(block.scope, depth=scope.rng.randint(1, 4)), wanted)}"))
    else:
        block.items.append(around("then @@", form(block.scope, wanted)))
    return block.finish()


@form.production(1, basic=True)
def computed(scope: Scope, wanted: Type) -> Format | None:
    return Format(f"(yield {expr(scope, wanted)})") if wanted.is_plain() else None


@form.production(20, basic=True)
def parts_in_order(scope: Scope, wanted: Type) -> Format | None:
    if isinstance(wanted, Tuple) and (wanted.items or scope.chance(0.05)):
        parts = [form(scope, item) for item in wanted.items]
        return in_order(tuple_text([part.text for part in parts]), *parts)
    if isinstance(wanted, Seq) and scope.chance(0.1):
        parts = [form(scope, wanted.item) for _ in range(scope.rng.randint(1, 3))]
        return in_order(f"[{', '.join(part.text for part in parts)}]", *parts)
    return None


@form.production(20, basic=True)
def option(scope: Scope, wanted: Type) -> Format | None:
    if not isinstance(wanted, Option):
        return None
    body, kind = form(scope, wanted.item), scope.rng.choice(["Some", "if", "optional", "optional", "None"])
    if kind == "Some":
        return around("Some(@@)", body)
    if kind == "if":
        return one_of(f"(if {condition(scope)} then {branch(body)})", body, Format(""))
    body = body if scope.in_bits or scope.chance(0.4) else after(guards(scope, 1)[0], body)
    return one_of(f"optional({body.text})" if kind == "optional" else f"first(Some({body.text}), None)", body,
                  Format(""))


@form.production(20, basic=True)
def variants(scope: Scope, wanted: Type) -> Format | None:
    union = ALIASES.get(wanted, wanted)
    if not isinstance(union, Union):
        return None
    bodies = [Format(label) if part == UNIT else around(f"{label}(@@)", form(scope, part))
              for label, part in union.members[:1 if wanted in ALIASES and scope.depth < 0 else None]]
    if scope.in_bits or len(bodies) == 1:
        return around(f"(@@ : {wanted})", scope.rng.choice(bodies))
    bodies = [after(guard, body) for guard, body in zip(guards(scope, len(bodies)), bodies)]
    annotation = f" : {wanted}" if wanted in ALIASES else ""
    return one_of(f"({' | '.join(body.text for body in bodies)}{annotation})", *bodies)


@form.production(20, basic=True)
def deferred(scope: Scope, wanted: Type) -> Format | None:
    if scope.in_bits:
        return None
    if isinstance(wanted, Inferred):
        return wanted.format
    if not isinstance(wanted, Lazy):
        return None
    body = standing_still("lazy(@@)", form(replace(scope, has_output=False), wanted.item))
    return sized(scope, body) if scope.chance(0.8) else body


@form.production(4, basic=True)
def promised(scope: Scope, wanted: Type) -> Format | None:
    if not isinstance(wanted, Lazy):
        return None
    place, value = scope.fresh(), scope.fresh()
    inner = scope.bind((place, wanted)) if scope.chance(0.3) else scope
    supply = f"if {likely(scope)} then supply({place}, {value})"
    return around(f'{{ {place}: (pending("too soon") : {wanted}), {value}: @@, {supply}, yield {place} }}',
                  form(inner, wanted.item))


# ---- Effects ----

@form.production(8, basic=True)
def supplying(scope: Scope, wanted: Type) -> Format | None:
    places = [(text, place.item) for text, place in scope.places() if isinstance(place, Lazy) and place.item.is_plain()]
    if wanted != UNIT or not places:
        return None
    text, item = scope.rng.choice(places)
    return Format(f"supply({text}, {expr(scope, item)})")


@form.production(8, basic=True)
def checking(scope: Scope, wanted: Type) -> Format | None:
    if wanted != UNIT:
        return None
    why = expr(scope.at_most(1), STR)
    return Format(scope.rng.choice([f"check({likely(scope)})", f"check({likely(scope)}, {why})",
                                    f"warn({condition(scope)}, {why})", f"warn({condition(scope)}, {why})"]))


@form.production(8, basic=True)
def passing_over(scope: Scope, wanted: Type) -> Format | None:
    if wanted != UNIT or scope.in_bits:
        return None
    size, unit = count(scope, unbounded=True), scope.rng.choice([1, 2, 3, 4, 8])
    return scope.rng.choice([
        Format(f"skip({size.text})", lambda tape: tape.write(tape.noise(size.guess(tape)))),
        Format(f"align({unit})", lambda tape: tape.write(bytes(-tape.at % unit))),
        Format(f"align({size.text})", lambda tape: tape.write(bytes(-tape.at % max(1, size.guess(tape))))),
        sized(scope, Format("end")),
    ])


@form.production(3)
def negation(scope: Scope, wanted: Type) -> Format | None:
    if wanted != UNIT:
        return None
    body = form(scope, scope.some_type())
    unlikely = Format("{ _b: bits(2) where _b == 3 }")
    return Format(f"not({after(body, unlikely if scope.in_bits else exactly(bytes([1]))).text})")


@form.production(60, basic=True)
def emitting(scope: Scope, wanted: Type) -> Format | None:
    if wanted != UNIT or not scope.has_output:
        return None
    distance = scope.rng.choice(["1", "1", "2", "9", count(scope).text])
    length = scope.rng.choice([count(scope).text, "17", "258"])
    return Format(scope.rng.choice([f"emit({expr(scope, U8)})", f"emit_bytes({expr(scope, BYTES)})",
                                    f"emit_copy({distance}, {length})"]))


@form.production(9)
def output(scope: Scope, wanted: Type) -> Format | None:
    if wanted != BYTES:
        return None
    inner = replace(scope, has_output=True, depth=scope.depth + 1)
    start = Format(scope.rng.choice(['emit_bytes(b"0123456789")'] * 3 + ["emit(7)", "()"]))
    block = Block(inner)
    block.field(scope.fresh(), U8)
    block.items.append(form(block.scope, UNIT))
    block.unkept(0.6)
    step, times = block.finish(), count(scope)
    window = scope.rng.choice(["", "", "", "4, ", "300, "])
    return around(f"output({window}@@)", after(start, repeated(f"[{step.text}; {times.text}]", step, times.guess)))


@form.production(3)
def covered(scope: Scope, wanted: Type) -> Format | None:
    if wanted != BYTES or scope.in_bits:
        return None
    name = scope.fresh()
    body = form(scope.bind((name, U64)), scope.some_type())
    return around(f"{{ {name}: pos, @@, then since({name if scope.chance(0.8) else count(scope).text}) }}", body)
