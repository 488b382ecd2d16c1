"""Productions for the formats that repeat. All of them end, since each turn is counted or advances."""
from __future__ import annotations

from datatypes import BOOL, U8, Seq, Tuple, Type
from exprs import count, expr, function, some_sequence
from forms import advancing, after, around, confined, exactly, form, guards, in_order, repeated, small_number
from literals import Bound, irrefutable
from scope import Format, Scope
from tape import Tape


def a_few(tape: Tape) -> int:
    return tape.rng.choice([0, 1, 1, 2, 2, 3, 3, 20 if tape.at < 30 else 1])


@form.production(8, basic=True)
def replicated(scope: Scope, wanted: Type) -> Format | None:
    if not isinstance(wanted, Seq):
        return None
    item, times = form(scope, wanted.item), count(scope)
    return repeated(f"[{item.text}; {times.text}]", item, times.guess)


@form.production(3, basic=True)
def counted(scope: Scope, wanted: Type) -> Format | None:
    if not isinstance(wanted, Seq):
        return None
    item, number = form(scope, wanted.item), small_number(scope, lambda tape: a_few(tape) % 8)
    result = repeated(f"counted({number.text}, {item.text})", item, lambda tape: number.sample(tape) or 0)
    return Format(result.text, result.sample, True)


@form.production(9, basic=True)
def greedy(scope: Scope, wanted: Type) -> Format | None:
    if not isinstance(wanted, Seq) or (scope.in_bits and scope.chance(0.7)):
        return None
    item, is_guarded = form(scope, wanted.item), not scope.in_bits and scope.chance(0.4)
    item = after(guards(scope, 1)[0], item) if is_guarded else advancing(scope, item)
    least, most = count(scope), count(scope)
    result = scope.rng.choice([
        repeated(f"repeat({item.text})", item, a_few),
        repeated(f"repeat({item.text})", item, a_few),
        repeated(f"repeat1({item.text})", item, lambda tape: max(1, a_few(tape))),
        repeated(f"repeat_between({least.text}, {least.text} + {most.text}, {item.text})", item,
                 lambda tape: least.guess(tape) + tape.rng.randint(0, most.guess(tape))),
        repeated(f"repeat_between(1, {most.text}, {item.text})", item, most.guess),
    ])
    return result if is_guarded or scope.in_bits else confined(scope, result)


@form.production(4, basic=True)
def terminated(scope: Scope, wanted: Type) -> Format | None:
    if not isinstance(wanted, Seq):
        return None
    item = advancing(scope, form(scope, wanted.item))
    if scope.chance(0.5):
        return repeated(f"repeat_until({item.text}, {function(scope, wanted.item, BOOL)})", item, a_few)
    stop = exactly(scope.rng.choice([b"\xff", b"\r\n"]))
    if scope.in_bits:
        stop = Format("{ _b: bits(4) where _b == 15 }", lambda tape: tape.write_bits(15, 4))
    if scope.chance(0.3):
        stop = after(form(scope, scope.some_type()), stop)
    return in_order(f"until({stop.text}, {item.text})", repeated("", item, a_few), stop)


@form.production(3)
def for_each(scope: Scope, wanted: Type) -> Format | None:
    if not isinstance(wanted, Seq):
        return None
    items, element = some_sequence(scope)
    bound: Bound = []
    pattern = irrefutable(scope, element, bound)
    item = form(scope.bind(*bound), wanted.item)
    return repeated(f"(for {pattern} in {items} do {item.text})", item, lambda tape: 2)


@form.production(3)
def scanning(scope: Scope, wanted: Type) -> Format | None:
    if not isinstance(wanted, Seq):
        return None
    (items, element), carried = some_sequence(scope), scope.some_type()
    state, each = scope.fresh("s"), scope.binder()
    step = form(scope.bind((each, element), (state, carried)), Tuple((carried, wanted.item)))
    return repeated(f"scan(take({items}, 6), {expr(scope, carried)}, |{state}, {each}| {step.text})", step,
                    lambda tape: 2)


@form.production(3)
def unfolding(scope: Scope, wanted: Type) -> Format | None:
    if not isinstance(wanted, Seq):
        return None
    carried, state, name, times = scope.some_type(), scope.fresh("s"), scope.fresh(), count(scope)
    inner = scope.bind((state, Tuple((U8, carried))))
    item = form(inner, wanted.item)
    following = expr(inner.bind((name, wanted.item)), carried)
    step = around(f"{{ {name}: @@, yield (({state}.0 + 1, {following}), {name}) }}", item)
    return repeated(f"unfold((0u8, {expr(scope, carried)}), |{state}| {state}.0 < min({times.text} as i64, 9), "
                    f"|{state}| {step.text})", step, times.guess)


@form.production(1.5)
def looping(scope: Scope, wanted: Type) -> Format | None:
    if not wanted.is_plain():
        return None
    state, start, times = scope.fresh("s"), expr(scope, wanted), count(scope)
    if scope.chance(0.2):
        step = advancing(scope, form(scope.bind((state, wanted)), wanted))
        return repeated(f"loop({start}, {function(scope, wanted, BOOL)}, |{state}| {step.text})", step, a_few)
    name, read, last = scope.fresh(), scope.some_type(), scope.fresh()
    inner = scope.bind((state, Tuple((U8, wanted))))
    following = expr(inner.bind((name, read)), wanted)
    step = around(f"{{ {name}: @@, yield ({state}.0 + 1, {following}) }}", form(inner, read))
    return repeated(f"{{ {last}: loop((0u8, {start}), |{state}| {state}.0 < min({times.text} as i64, 9), "
                    f"|{state}| {step.text}), yield {last}.1 }}", step, times.guess)
