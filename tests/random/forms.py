"""The grammar of random Formats, and the ways of putting them together that its productions share.

`form(scope, type)` is a Format that yields just that type, and whose text needs no brackets around it."""
from __future__ import annotations

from dataclasses import replace
from typing import Callable

from datatypes import U8
from scope import Format, Grammar, Scope
from tape import Order, Tape

form: Grammar[Format] = Grammar()


def in_order(text: str, *parts: Format) -> Format:
    """A format that reads these parts one after another."""
    def sample(tape: Tape) -> None:
        for part in parts:
            part.sample(tape)
    return Format(text, sample, any(part.advances for part in parts))


def one_of(text: str, *branches: Format) -> Format:
    return Format(text, lambda tape: tape.rng.choice(branches).sample(tape), all(each.advances for each in branches))


def repeated(text: str, item: Format, times: Callable[[Tape], int]) -> Format:
    def sample(tape: Tape) -> None:
        for _ in range(times(tape)):
            if len(tape.data) < 2000:
                item.sample(tape)
    return Format(text, sample)


def around(template: str, body: Format) -> Format:
    """A format that reads what `body` does, which stands in the place of `@@`."""
    return replace(body, text=template.replace("@@", body.text))


def standing_still(template: str, body: Format) -> Format:
    def sample(tape: Tape) -> None:
        start = tape.bit
        body.sample(tape)
        tape.bit = start
    return Format(template.replace("@@", body.text), sample)


def exactly(data: bytes) -> Format:
    text = f"{data[0]:#04x}" if len(data) == 1 else 'b"' + "".join(f"\\x{byte:02x}" for byte in data) + '"'
    return Format(text, lambda tape: tape.write(data), True)


def small_number(scope: Scope, pick: Callable[[Tape], int]) -> Format:
    """A `u8` that can be read in either mode. `pick` must give less than 8."""
    def sample(tape: Tape) -> int:
        value = pick(tape)
        tape.write_bits(value, 3) if scope.in_bits else tape.write_integer(value, 1)
        return value
    return Format("bits(3)" if scope.in_bits else "u8", sample, True)


def after(first: Format, body: Format) -> Format:
    return in_order(f"{{ {first.text}, then {body.text} }}", first, body)


def advancing(scope: Scope, body: Format) -> Format:
    return body if body.advances else after(small_number(scope, lambda tape: U8.pick(tape.rng) & 7), body)


def branch(body: Format) -> str:
    """A literal may not stand alone as a branch of `if` or `match`."""
    return f"{{ then {body.text} }}" if body.text.lstrip("(").startswith(("0", '"', 'b"')) else body.text


def sized(scope: Scope, body: Format, template: str = "slice(##, @@)") -> Format:
    """A size, which stands in the place of `##`, and that many bytes for `body`."""
    name, size = scope.fresh(), scope.rng.choice([1, 1, 2])

    def sample(tape: Tape) -> None:
        tape.write(bytes(size))
        start = tape.at
        del tape.data[start:]
        body.sample(tape)
        tape.bit = 8 * len(tape.data)
        tape.data[start - size:start] = min(tape.at - start, 256**size - 1).to_bytes(size, "little")
    inner = template.replace("##", name).replace("@@", body.text)
    return Format(f"{{ {name}: {'u8' if size == 1 else 'u16le'}, then {inner} }}", sample, True)


def sliced(size: int, body: Format, name: str = "slice") -> Format:
    def sample(tape: Tape) -> None:
        start = tape.at
        body.sample(tape)
        tape.bit = 8 * start
        tape.write(bytes(tape.data[start:] + bytes(size))[:size])
    return Format(f"{name}({size}, {body.text})", sample, True)


def in_bit_mode(scope: Scope, body: Format) -> Format:
    order: Order = "big" if scope.chance(0.5) else "little"

    def sample(tape: Tape) -> int | None:
        with tape.ordered(bit_order=order):
            value = body.sample(tape)
        tape.align()
        return value
    return Format(f"{'msb' if order == 'big' else 'lsb'}_first({body.text})", sample, body.advances)


def confined(scope: Scope, greedy: Format) -> Format:
    """Mostly keeps a byte format from taking all the input that is left."""
    return sized(scope, greedy) if scope.chance(0.85) else greedy


def guards(scope: Scope, count: int) -> list[Format]:
    """Openings of which no two admit the same input."""
    rng = scope.rng
    shared = rng.choice([b"", b"", b"", b"\1", b"RIFF", bytes(29)])
    skipped = rng.choice([0, 0, 0, 1, 2]) if len(shared) < 29 else 0
    result = []
    for low in rng.sample([0, 2, 4, 0x30, 0x7f, 0xfe], count):
        guard = rng.choice([exactly(shared + bytes([low])), exactly(shared + bytes([low]) + b"a\0c")])
        if not shared and scope.chance(0.3):
            guard = byte_range(low, low + 1)
        if skipped:
            guard = after(Format(f"skip({skipped})", lambda tape: tape.write(tape.noise(skipped)), True), guard)
        result.append(guard)
    return result


def byte_range(low: int, high: int) -> Format:
    def sample(tape: Tape) -> int:
        value = tape.rng.randint(low, high)
        tape.write_integer(value, 1)
        return value
    return Format(f"({low:#04x}..={high:#04x})", sample, True)
