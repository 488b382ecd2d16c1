"""Random Exprs. `expr(scope, type)` is the text of one that has just that type, and needs no brackets around it."""
from __future__ import annotations

from dataclasses import replace
from typing import Callable, NamedTuple

from datatypes import (BOOL, BYTES, CHAR, ENUMS, FLOATS, I64, INTS, STR, U8, U32, U64, UNSIGNED, Enum, Float, Int,
                       Option, Seq, Tuple, Type, Union)
from literals import STRINGS, Bound, arms, constructed, integer, irrefutable, literal
from scope import Grammar, Scope
from tape import Tape

expr: Grammar[str] = Grammar()


class Count(NamedTuple):
    text: str
    guess: Callable[[Tape], int]


def count(scope: Scope, unbounded: bool = False) -> Count:
    """A size, a count or an index. It is small, unless it is `unbounded` and then only now and again."""
    rng = scope.rng
    integers = [(text, place) for text, place in scope.places() if isinstance(place, Int)]
    if integers and scope.chance(0.55):
        name, place = rng.choice(integers)
        if scope.chance(0.3) and (unbounded or place.bits == 8):
            return Count(name, lambda tape: max(0, min(tape.values.get(name, 2), 300)))
        scale, extra = rng.choice([(1, 0), (1, 0), (2, 0), (1, 1)])
        text = f"({name} & 3)" if (scale, extra) == (1, 0) else f"(({name} & 3) * {scale} + {extra})"
        return Count(text, lambda tape: (tape.values.get(name, 2) & 3) * scale + extra)
    if scope.chance(0.25):
        bound = "% 4" if scope.chance(0.2) else "& 3"
        return Count(f"({expr(scope.at_most(2), rng.choice(INTS))} {bound})", lambda tape: tape.rng.randint(1, 3))
    fixed = rng.choice([0, 1, 1, 2, 2, 3, 4, 9])
    return Count(str(fixed), lambda tape: fixed)


def condition(scope: Scope) -> str:
    return expr(replace(scope, depth=max(1, min(scope.depth, 2))), BOOL)


def likely(scope: Scope) -> str:
    return f"({condition(scope)} || {condition(scope)} || {condition(scope)})"


def function(scope: Scope, parameter: Type, result: Type) -> str:
    name = scope.binder()
    return f"|{name}: {parameter}| {expr(scope.bind((name, parameter)), result)}"


def some_sequence(scope: Scope) -> tuple[str, Type]:
    """A sequence, and the type of its elements."""
    at_hand = [(text, place.item) for text, place in scope.places() if isinstance(place, Seq)]
    if at_hand and scope.chance(0.6):
        return scope.rng.choice(at_hand)
    item = scope.some_type()
    return expr(scope, Seq(item)), item


def scrutinee(scope: Scope) -> tuple[str, Type]:
    at_hand = list(scope.places())
    if at_hand and scope.chance(0.6):
        choices = [place for place in at_hand if isinstance(place[1], (Union, Option))]
        return scope.rng.choice(choices if choices and scope.chance(0.6) else at_hand)
    matched = scope.some_type()
    return expr(scope, matched), matched


# ---- Of any type ----

@expr.production(14, basic=True)
def variable(scope: Scope, wanted: Type) -> str | None:
    texts = [text for text, place in scope.places() if place == wanted]
    return scope.rng.choice(texts[-4:]) if texts else None


@expr.production(3, basic=True)
def constructor(scope: Scope, wanted: Type) -> str | None:
    return constructed(scope.rng, wanted, lambda part: expr(scope, part))


@expr.production(0.5)
def constant(scope: Scope, wanted: Type) -> str | None:
    name = scope.fresh_global()
    scope.define(f"const {name} = {literal(scope.rng, wanted)}")
    return name


@expr.production(1)
def conditional(scope: Scope, wanted: Type) -> str | None:
    otherwise = f"fail({scope.rng.choice(STRINGS)})" if scope.chance(0.1) else expr(scope, wanted)
    return f"(if {condition(scope)} then {expr(scope, wanted)} else {otherwise})"


@expr.production(1.5)
def matching(scope: Scope, wanted: Type) -> str | None:
    text, matched = scrutinee(scope)
    cases = [f"{left} => {expr(inner, wanted)}" for left, inner in arms(scope, matched, condition)]
    return f"(match {text} {{ {', '.join(cases)} }})"


@expr.production(1)
def naming(scope: Scope, wanted: Type) -> str | None:
    named = scope.some_type()
    bound: Bound = []
    pattern = irrefutable(scope, named, bound)
    return f"(let {pattern} = {expr(scope, named)} in {expr(scope.bind(*bound), wanted)})"


@expr.production(1)
def element(scope: Scope, wanted: Type) -> str | None:
    items = expr(scope, Seq(wanted))
    if scope.chance(0.12):
        return f"{items}[{count(scope, unbounded=True).text}]"
    name = scope.fresh("v")
    index = scope.rng.choice(["0", f"len({name}) - 1", f"len({name}) / 2"])
    return f"(let {name} = {items} in if len({name}) > 0 then {name}[{index}] else {expr(scope, wanted)})"


@expr.production(6)
def taken_out(scope: Scope, wanted: Type) -> str | None:
    holders = [(text, place) for text, place in scope.places() if place in (Seq(wanted), Option(wanted))]
    if not holders:
        return None
    text, holder = scope.rng.choice(holders)
    present = text if isinstance(holder, Option) else f"find({text}, |_| true)"
    return f"unwrap_or({present}, {expr(scope, wanted)})"


@expr.production(0.4)
def unwrapped(scope: Scope, wanted: Type) -> str | None:
    return f"unwrap_or({expr(scope, Option(wanted))}, {expr(scope, wanted)})"


@expr.production(1)
def folded(scope: Scope, wanted: Type) -> str | None:
    items, item = some_sequence(scope)
    state, each = scope.fresh("s"), scope.binder()
    step = expr(scope.bind((each, item), (state, wanted)), wanted)
    return f"fold(take({items}, 6), {expr(scope, wanted)}, |{state}, {each}| {step})"


@expr.production(1)
def function_call(scope: Scope, wanted: Type) -> str | None:
    inner, name = replace(scope.parameters(), in_format=False), scope.fresh_global()
    if scope.chance(0.7):
        scope.define(f"fn {name}({', '.join(inner.declared())}) = {expr(inner, wanted)}")
        return f"{name}({', '.join(inner.passed())})"
    state, turns = scope.fresh("s"), scope.fresh("n")
    step = expr(inner.bind((turns, U8), (state, wanted)), wanted)
    again = ", ".join([f"{turns} - 1", step, *inner.passed()])
    scope.define(f"fn {name}({', '.join([f'{turns}: u8', f'{state}: {wanted}', *inner.declared()])}) -> {wanted} = "
                 f"if {turns} == 0 then {state} else {name}({again})")
    return f"{name}({', '.join([f'{expr(scope, U8)} & 3', expr(scope, wanted), *inner.passed()])})"


@expr.production(0.8)
def higher_order(scope: Scope, wanted: Type) -> str | None:
    if scope.chance(0.4):
        return f"twice({function(scope, wanted, wanted)}, {expr(scope, wanted)})"
    parameter, name = scope.some_type(), scope.fresh("f")
    call = f"{name}({expr(scope, parameter)})"
    return f"(let {name} = {function(scope, parameter, wanted)} in {call})"


# ---- Numbers ----

@expr.production(8)
def integer_operation(scope: Scope, wanted: Type) -> str | None:
    if not isinstance(wanted, Int):
        return None
    rng = scope.rng
    a = expr(scope, wanted)
    kind = rng.choice(["operator"] * 4 + ["function"] * 2 + ["shift", "unary"])
    if kind == "unary":
        return rng.choice([f"(~{a})", f"abs({a})"] + [f"(-({a}))"] * wanted.signed)
    if kind == "shift":
        by = rng.choice([str(rng.randrange(4)), str(wanted.bits - 1), expr(scope, rng.choice(UNSIGNED))])
        return rng.choice([f"({a} << {by})", f"({a} >> {by})", f"wrapping_shl({a}, {by})"])
    if kind == "function":
        name = rng.choice("min max wrapping_add wrapping_sub wrapping_mul div_floor mod_floor".split())
        return f"{name}({a}, {expr(scope, wanted)})"
    operator = rng.choice("+ + - * * / % & & | ^".split())
    b = expr(scope, rng.choice([other for other in INTS if wanted.holds(other)]) if scope.chance(0.2) else wanted)
    return f"({a} {operator} ({b} | 1))" if operator in "/%" and scope.chance(0.6) else f"({a} {operator} {b})"


def narrowed(scope: Scope, text: str, of: Int) -> str:
    """Arithmetic on an integer and literals, whose bounds a back end can work out, and use to drop checks."""
    rng = scope.rng
    for _ in range(rng.randint(1, 4)):
        n = rng.choice([1, 1, 2, 3, 3, 4, 7, of.greatest // 2, of.greatest - 3])
        text = rng.choice([f"({text} {operator} {n})" for operator in "&&&%%/+-*|^"] + [
            f"({text} >> {n % 3})", f"({text} << {n % of.bits})", f"({n} - {text})", f"min({text}, {n})",
            f"max({text}, {n})", f"(if {text} > {n} then {integer(1, of)} else {integer(n, of)})"])
    return text


@expr.production(10)
def near_a_bound(scope: Scope, wanted: Type) -> str | None:
    integers = [(text, place) for text, place in scope.places() if isinstance(place, Int)]
    if not integers or not (wanted == BOOL or isinstance(wanted, Int)):
        return None
    text = narrowed(scope, *scope.rng.choice(integers))
    if wanted == BOOL:
        return f"({text} {scope.rng.choice(['<', '<=', '==', '>='])} {scope.rng.randint(0, 7)})"
    return f"({text} as {wanted})"


@expr.production(8)
def float_operation(scope: Scope, wanted: Type) -> str | None:
    if not isinstance(wanted, Float):
        return None
    a, b = expr(scope, wanted), expr(scope, wanted)
    texts = [f"({a} {operator} {b})" for operator in "+-*/"] + [f"min({a}, {b})", f"max({a}, {b})", f"abs({a})"]
    return scope.rng.choice(texts + [f"(-({a}))"])


@expr.production(4, basic=True)
def from_integer_at_hand(scope: Scope, wanted: Type) -> str | None:
    integers = [text for text, place in scope.places() if isinstance(place, Int)]
    if not integers:
        return None
    text = scope.rng.choice(integers)
    if isinstance(wanted, Int):
        return f"(wrap({text}) : {wanted})"
    return f"({text} {scope.rng.choice(['<', '!=', '>=', '=='])} {scope.rng.randint(0, 4)})" if wanted == BOOL else None


@expr.production(2.5)
def conversion(scope: Scope, wanted: Type) -> str | None:
    sources: list[Type] = [*INTS]
    if isinstance(wanted, Int):
        sources += [*FLOATS, *ENUMS, BOOL, CHAR]
        if scope.chance(0.3):
            return f"({expr(scope, scope.rng.choice([other for other in INTS if wanted.holds(other)]))} : {wanted})"
    elif isinstance(wanted, Float):
        sources += FLOATS * 2
    elif not isinstance(wanted, Enum) and wanted != CHAR and (wanted != BOOL or scope.chance(0.8)):
        return None
    return f"({expr(scope, scope.rng.choice(sources))} as {wanted})"


@expr.production(6)
def measure(scope: Scope, wanted: Type) -> str | None:
    rng = scope.rng
    if wanted == U64 and scope.chance(0.7):
        if scope.in_format and scope.chance(0.3):
            return rng.choice(["pos", "remaining"])
        return f"len({expr(scope, STR) if scope.chance(0.2) else some_sequence(scope)[0]})"
    if wanted == I64 and scope.chance(0.3):
        text = expr(scope, STR) if scope.chance(0.5) else rng.choice(['"12"', '" -7 "', '"9223372036854775807"'])
        return f"parse_int({text}, {rng.choice(['10', '16', '36', count(scope).text])})"
    if wanted in (U64, I64):
        return f"sum({expr(scope, Seq(rng.choice([item for item in INTS if item.signed == (wanted == I64)])))})"
    if wanted == Float(64):
        return f"sum({expr(scope, Seq(rng.choice(FLOATS)))})"
    return f"{rng.choice(['crc32', 'adler32'])}({expr(scope, BYTES)})" if wanted == U32 else None


# ---- Conditions ----

@expr.production(16)
def comparison(scope: Scope, wanted: Type) -> str | None:
    if wanted != BOOL:
        return None
    rng = scope.rng
    text, compared = scrutinee(scope)
    if not compared.is_plain():
        others = [other for other, place in scope.places() if place == compared]
        return None if "lazy" in str(compared) else f"({text} == {rng.choice(others)})"
    is_ordered = isinstance(compared, (Int, Float)) or compared == CHAR
    return f"({text} {rng.choice(['==', '!='] + ['<', '<=', '>', '>='] * is_ordered)} {expr(scope, compared)})"


@expr.production(5)
def logic(scope: Scope, wanted: Type) -> str | None:
    if wanted != BOOL:
        return None
    if scope.chance(0.25):
        items, item = some_sequence(scope)
        return f"{scope.rng.choice(['any', 'all'])}({items}, {function(scope, item, BOOL)})"
    operator = scope.rng.choice(["&&", "||", "!"])
    return f"(!{expr(scope, BOOL)})" if operator == "!" else f"({expr(scope, BOOL)} {operator} {expr(scope, BOOL)})"


# ---- Sequences, options and text ----

@expr.production(9)
def rearranged(scope: Scope, wanted: Type) -> str | None:
    if not isinstance(wanted, Seq):
        return None
    items, item, name = expr(scope, wanted), wanted.item, scope.fresh("v")
    makers: list[Callable[[], str]] = [
        lambda: f"({items} ++ {expr(scope, wanted)})",
        lambda: f"({items} ++ [{expr(scope, item)}])",
        lambda: f"{scope.rng.choice(['take', 'drop'])}({items}, {count(scope, unbounded=True).text})",
        lambda: f"{items}[{scope.rng.choice(['0', count(scope).text])}..{count(scope).text}]",
        lambda: f"reverse({items})",
        lambda: f"filter({items}, {function(scope, item, BOOL)})",
        lambda: f"set({items}, {count(scope).text}, {expr(scope, item)})",
        lambda: f"(let {name} = {items} in if len({name}) == 0 then {name} else "
                f"set({name}, len({name}) / 2, {expr(scope.bind((name, wanted)), item)}))",
    ]
    return scope.rng.choice(makers)()


@expr.production(3)
def changed_beside_an_alias(scope: Scope, wanted: Type) -> str | None:
    """A sequence that may be changed in place, something else that may hold it, and uses of both after the change."""
    if not isinstance(wanted, Seq):
        return None
    own, alias, changed = scope.fresh("v"), scope.fresh("v"), scope.fresh("v")
    holding, holder = scope.rng.choice([
        (own, wanted), (f"{own}[0..1]", wanted), (f"[{own}; 2]", Seq(wanted)), (f"Some({own})", Option(wanted)),
        (f"(for _ in 0..2 do {own})", Seq(wanted)), (f"({own}, 0u8)", Tuple((wanted, U8)))])
    holding = holding if scope.chance(0.5) else expr(replace(scope, variables=((own, wanted),)), holder)
    last = replace(scope, variables=((alias, holder),))
    taken = taken_out(last, wanted) or expr(last, wanted)
    start = f"{expr(scope, wanted)} ++ [{expr(scope, wanted.item)}]"
    return (f"(let {own} = {start} in let {alias} = {holding} in "
            f"let {changed} = set({own}, 0, {expr(scope, wanted.item)}) in {changed} ++ {taken})")


@expr.production(6)
def built(scope: Scope, wanted: Type) -> str | None:
    if not isinstance(wanted, Seq):
        return None
    kind = scope.rng.choice(["for", "for", "map", "flat_map", "fill", "concat"])
    if kind == "fill":
        return f"[{expr(scope, wanted.item)}; {count(scope).text}]"
    if kind == "concat":
        return f"concat({expr(scope, Seq(wanted))})"
    items, item = some_sequence(scope)
    if scope.chance(0.2):
        others, other = some_sequence(scope)
        items, item = scope.rng.choice([(f"zip({items}, {others})", Tuple((item, other))),
                                        (f"enumerate({items})", Tuple((U64, item)))])
    if kind != "for":
        return f"{kind}({items}, {function(scope, item, wanted.item if kind == 'map' else wanted)})"
    bound: Bound = []
    return f"(for {irrefutable(scope, item, bound)} in {items} do {expr(scope.bind(*bound), wanted.item)})"


@expr.production(4)
def integer_range(scope: Scope, wanted: Type) -> str | None:
    if not isinstance(wanted, Seq) or not isinstance(wanted.item, Int):
        return None
    item = wanted.item
    start = scope.rng.choice([0, 0, 1, item.least, item.greatest - 3])
    end = f"{integer(start, item)} + ({expr(scope, item)} & 3)"
    return f"({integer(start + scope.chance(0.2), item)}{scope.rng.choice(['..', '..='])}({end}))"


@expr.production(5)
def found(scope: Scope, wanted: Type) -> str | None:
    if not isinstance(wanted, Option):
        return None
    return f"find({expr(scope, Seq(wanted.item))}, {function(scope, wanted.item, BOOL)})"


@expr.production(2)
def widened_union(scope: Scope, wanted: Type) -> str | None:
    if not isinstance(wanted, Union) or len(wanted.members) < 2:
        return None
    left_out = scope.rng.choice(wanted.members)
    return f"({expr(scope, Union(tuple(member for member in wanted.members if member != left_out)))} : {wanted})"


@expr.production(4)
def transcoded(scope: Scope, wanted: Type) -> str | None:
    if wanted == STR:
        return f"from_utf8({expr(scope, BYTES)})" if scope.chance(0.5) else f"from_chars({expr(scope, Seq(CHAR))})"
    return f"to_bytes({expr(scope, STR)})" if wanted == BYTES and scope.chance(0.3) else None
