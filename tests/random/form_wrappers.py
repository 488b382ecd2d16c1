"""Productions for the formats that can yield any type: choices, places and definitions."""
from __future__ import annotations

from dataclasses import replace

from datatypes import BYTES, INTS, STR, U8, Inferred, Int, Option, Record, Seq, Tuple, Type
from exprs import condition, count, expr, scrutinee
from form_blocks import Block
from forms import (after, around, branch, exactly, form, guards, in_order, one_of, repeated, sized, sliced,
                   small_number, standing_still)
from literals import STRINGS, Bound, arms, irrefutable
from scope import Format, Scope
from tape import Order, Tape


def narrower(scope: Scope, wanted: Type) -> Type:
    """A type that a branch may have, if another has the wanted one."""
    if isinstance(wanted, Int) and scope.chance(0.3):
        return scope.rng.choice([other for other in INTS if wanted.holds(other)])
    return wanted


# ---- Choices ----

@form.production(1)
def conditional_format(scope: Scope, wanted: Type) -> Format | None:
    yes, no = form(scope, wanted), form(scope, narrower(scope, wanted))
    return one_of(f"(if {condition(scope)} then {branch(yes)} else {branch(no)})", yes, no)


@form.production(1)
def matching_format(scope: Scope, wanted: Type) -> Format | None:
    text, matched = scrutinee(scope)
    cases = [(left, form(inner, wanted)) for left, inner in arms(scope, matched, condition)]
    return one_of(f"(match {text} {{ {', '.join(f'{left} => {branch(body)}' for left, body in cases)} }})",
                  *(body for _, body in cases))


@form.production(1.5)
def tagged(scope: Scope, wanted: Type) -> Format | None:
    name = scope.fresh()
    inner, tags = scope.bind((name, U8)), {"0": [0], "1 | 3": [1, 3], "4..=6": [4, 5, 6]}
    cases = {left: form(inner, wanted) for left in scope.rng.sample(list(tags), scope.rng.randint(1, 3))}
    bodies = {tag: body for left, body in cases.items() for tag in tags[left]}
    cases["_"] = bodies[7] = form(inner, wanted) if scope.chance(0.4) else Format(f"fail({scope.rng.choice(STRINGS)})")
    number = small_number(scope, lambda tape: tape.rng.choice(list(bodies) + list(bodies)[:-1] * 4))

    def sample(tape: Tape) -> None:
        tag = tape.values[name] = number.sample(tape) or 0
        bodies[tag].sample(tape)
    text = ", ".join(f"{left} => {branch(body)}" for left, body in cases.items())
    return Format(f"{{ {name}: {number.text}, then match {name} {{ {text} }} }}", sample, True)


@form.production(1.5)
def guarded_choice(scope: Scope, wanted: Type) -> Format | None:
    if scope.in_bits:
        return None
    openings = guards(scope, scope.rng.randint(2, 3))
    if scope.chance(0.2):
        openings[0] = Format("end")
    bodies = [after(opening, form(scope, wanted)) for opening in openings]
    if scope.chance(0.3):  # Nothing inside an `if` is part of a guard.
        bodies[-1] = around("(if true then { then @@ } else fail(\"never\"))", form(scope, wanted))
        bodies[-1] = replace(bodies[-1], advances=False)
    return one_of(f"({' | '.join(body.text for body in bodies)})", *bodies)


@form.production(2)
def backtracking(scope: Scope, wanted: Type) -> Format | None:
    name = scope.rng.choice(["first", "first", "recover"])
    bodies = [form(scope, wanted) for _ in range(2 if name == "recover" else scope.rng.randint(2, 3))]
    if scope.chance(0.6):  # It fails late, with much to undo.
        value = scope.fresh()
        block = Block(scope)
        block.field(value, wanted, bodies[0])
        block.unkept(0.6)
        block.items += [Format(f"check({condition(block.scope)})"), Format(f"yield {value}")]
        bodies[0] = block.finish()
    return one_of(f"{name}({', '.join(body.text for body in bodies)})", *bodies)


@form.production(0.8)
def doomed(scope: Scope, wanted: Type) -> Format | None:
    """Whatever is around a format that never succeeds has code that cannot be reached."""
    block = Block(scope)
    block.field(scope.fresh(), scope.some_type())
    block.items.append(Format(f"warn(false, {expr(block.scope, STR)})" if scope.chance(0.2) else "()"))
    block.items.append(Format(scope.rng.choice(['fail("doomed")', "check(false)", "check(pos > 1 && false)"])))
    block.items.append(around("then @@", form(block.scope, wanted)))
    wrappers = ["@@", "@@", "peek(@@)", "big_endian(@@)", "[@@; 1]"] + (
        ["aligned(msb_first(@@))"] if scope.in_bits else ["stream(remaining, @@)", "slice(1, @@)", "at(1, @@)"])
    failing, other = around(scope.rng.choice(wrappers), block.finish()), form(scope, wanted)
    failing = after(failing, Format('fail("not reached")'))
    return Format(f"{scope.rng.choice(['first', 'recover'])}({failing.text}, {other.text})", other.sample)


@form.production(0.4)
def naming_format(scope: Scope, wanted: Type) -> Format | None:
    named = scope.some_type()
    bound: Bound = []
    pattern = irrefutable(scope, named, bound)
    return around(f"(let {pattern} = {expr(scope, named)} in @@)", form(scope.bind(*bound), wanted))


# ---- Places ----

@form.production(1)
def byte_ordered(scope: Scope, wanted: Type) -> Format | None:
    body = form(replace(scope, has_byte_order=True, depth=scope.depth + 1), wanted)
    order: Order = "big" if scope.chance(0.5) else "little"

    def sample(tape: Tape) -> int | None:
        with tape.ordered(byte_order=order):
            return body.sample(tape)
    return Format(f"{order}_endian({body.text})", sample, body.advances)


@form.production(2)
def bounded(scope: Scope, wanted: Type) -> Format | None:
    if scope.in_bits:
        return None
    body, name, data = form(scope, wanted), scope.rng.choice(["slice", "stream", "decode"]), scope.fresh()
    if name == "decode":
        return sized(scope, body, f"{{ {data}: bytes(##), then decode({data}, @@) }}")
    if scope.chance(0.7):
        return sized(scope, body, f"{name}(##, @@)")
    return sliced(scope.rng.choice([4, 8, 16, 40]), body, name)


@form.production(0.4)
def decoding(scope: Scope, wanted: Type) -> Format | None:
    body, tape = form(replace(scope, in_bits=False), wanted), Tape(scope.rng)
    body.sample(tape)
    return Format(f"decode({exactly(bytes(tape.data[:60]) + bytes(2)).text} ++ {expr(scope, BYTES)}, {body.text})")


@form.production(0.6)
def peeking(scope: Scope, wanted: Type) -> Format | None:
    body = standing_still("peek(@@)", form(scope, wanted))
    return body if scope.in_bits or scope.chance(0.5) else sized(scope, body)


@form.production(1)
def elsewhere(scope: Scope, wanted: Type) -> Format | None:
    if scope.in_bits:
        return None
    body, start = form(scope, wanted), scope.fresh()
    if scope.chance(0.2):
        return Format(f"at({count(scope, unbounded=True).text}, {body.text})")
    return sized(scope, body, f"{{ {start}: pos, then slice(##, at({start}, @@)) }}")


@form.production(0.8)
def searching(scope: Scope, wanted: Type) -> Format | None:
    if scope.in_bits:
        return None
    body = form(scope, wanted)
    body = after(guards(scope, 1)[0], body) if scope.chance(0.7) else body
    placed = in_order(body.text, Format("", lambda tape: tape.write(tape.noise(tape.rng.randint(0, 3)))), body)
    if scope.chance(0.5):
        return replace(around("search(@@)", placed), advances=False)
    return sized(scope, placed, f"slice(##, search_back({scope.rng.choice(['100', '100', count(scope).text])}, @@))")


# ---- Definitions ----

def call(name: str, arguments: list[str]) -> str:
    return f"{name}({', '.join(arguments)})" if arguments else name


@form.production(3)
def defined(scope: Scope, wanted: Type) -> Format | None:
    inner, name = replace(scope.parameters(), depth=scope.depth + 1), scope.fresh_global()
    body = form(inner, wanted)
    if scope.chance(0.2):
        scope.define(f"format {call(name, inner.declared())} = own where {{ format own = {body.text} }}")
    else:
        scope.define(f"/// */ ??/\nformat {call(name, inner.declared())} = {body.text}")
    return replace(body, text=call(name, inner.passed()))


@form.production(0.6)
def passed_as_argument(scope: Scope, wanted: Type) -> Format | None:
    if scope.chance(0.5):
        body = form(scope, wanted)
        return in_order(f"second({body.text})", body, body)
    name, given = scope.binder(), scope.some_type()
    return around(f"applied({expr(scope, given)}, |{name}: {given}| @@)", form(scope.bind((name, given)), wanted))


def goes_deeper(tape: Tape) -> int:
    return tape.depth < 3 and tape.rng.random() < 0.5


def recursively(text: str, body: list[Format]) -> Format:
    """A use of a format that is not complete yet, and will be put in `body`."""
    def sample(tape: Tape) -> None:
        tape.depth += 1
        for complete in body:
            complete.sample(tape)
        tape.depth -= 1
    return Format(text, sample, True)


def base_or_step(scope: Scope, base: Format, step: Format) -> Format:
    name, number = scope.fresh(), small_number(scope, goes_deeper)
    return Format(f"{{ {name}: {number.text}, then if {name} != 1 then {branch(base)} else {branch(step)} }}",
                  lambda tape: (step if number.sample(tape) else base).sample(tape), True)


@form.production(0.8)
def recursive(scope: Scope, wanted: Type) -> Format | None:
    inner, name = scope.parameters(), scope.fresh_global()
    body: list[Format] = []
    itself, block = recursively(call(name, inner.passed()), body), Block(inner)
    block.field(scope.fresh(), wanted, itself)
    block.items.append(around("then @@", itself if scope.chance(0.3) else form(block.scope, wanted)))
    body.append(base_or_step(scope, form(inner, wanted), block.finish()))
    scope.define(f"format {call(name, inner.declared())}: {wanted} = {body[0].text}")
    return itself


def tagged_tree(scope: Scope, itself: Format) -> Format:
    """A tag, and then a leaf or any way of holding more trees, as in MessagePack."""
    tree, name = Inferred(itself), scope.fresh()
    inner = replace(scope.bind((name, U8)), depth=scope.rng.randint(0, 2))
    holders = [Seq(tree), Seq(Tuple((tree, tree))), Option(tree), Record((("a", U8), ("b", Seq(tree))))]
    payloads = [scope.some_type(), scope.some_type(), Seq(tree), scope.rng.choice(holders)]
    bodies = [around(f"T{i}(@@)", form(inner, payload)) for i, payload in enumerate(payloads)]

    def sample(tape: Tape) -> None:
        tag = tape.values[name] = tape.rng.randrange(2) + 2 * goes_deeper(tape)
        tape.write_integer(tag, 1)
        bodies[tag].sample(tape)
    cases = "".join(f"{i} => {body.text}, " for i, body in enumerate(bodies))
    return Format(f'{{ {name}: u8, then match {name} {{ {cases}_ => fail("no such tag") }} }}', sample, True)


def recursive_type(outer: Scope) -> Type:
    """Defines a format whose type contains itself."""
    scope = Scope(outer.rng, outer.draft, 1)
    name, leaf = scope.fresh_global(), form(scope, scope.some_type())
    body: list[Format] = []
    itself = recursively(name, body)
    number = small_number(scope, lambda tape: 2 * goes_deeper(tape))
    children = repeated(f"counted(u8, {name})", itself, lambda tape: number.sample(tape) or 0)
    following = base_or_step(scope, Format("None"), around("Some(@@)", itself))
    body.append(tagged_tree(scope, itself) if scope.chance(0.6) else scope.rng.choice([
        in_order(f"{{ value: {leaf.text}, children: {children.text} }}", leaf, children),
        in_order(f"{{ value: {leaf.text}, next: {following.text} }}", leaf, following),
        base_or_step(scope, around("Leaf(@@)", leaf), in_order(f"Node({name}, {name})", itself, itself)),
        base_or_step(scope, around("Leaf(@@)", leaf), around("Node({ children: @@ })", children)),
    ]))
    scope.define(f"format {name} = {body[0].text}")
    return Inferred(itself)


@form.production(0.3)
def with_a_word_for_encoders(scope: Scope, wanted: Type) -> Format | None:
    """Decoding takes no notice of any of these."""
    if scope.in_bits:
        return None
    name, templates = scope.fresh(), ['{ pinned("why"), then @@ }', 'twin(@@, |_| yield b"")']
    templates += [f"{{ {name}: @@, yield {view}({name}) }}" for view in ("stated", "unedited")]
    return around(scope.rng.choice(templates), form(scope, wanted))
