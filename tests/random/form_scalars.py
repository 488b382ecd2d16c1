"""Productions for the formats that read numbers, bits, bytes and text."""
from __future__ import annotations

import struct
from dataclasses import replace

from datatypes import BOOL, BYTES, CHAR, FLOATS, I64, INTS, STR, U8, U16, U64, Enum, Float, Int, Seq, Type
from exprs import count, expr
from forms import around, byte_range, confined, exactly, form, in_bit_mode, sized
from scope import Format, Scope
from tape import Order, Tape

REALS = [0.0, -0.0, 1.0, 2.5, -3.75, 0.1, 255.5, 2.0**31, -2.0**63, 2.0**64, 1e-40, float("inf"), float("nan")]
TEXTS = ["", "a", "12", " -7 ", "\"\\\n\x1b\x7f", "plain text, longer than a word", "\xe9", "\u2028\U0001f41c"]
ENCODINGS = {"ascii": "ascii", "utf8": "utf-8", "utf8_lossy": "utf-8", "latin1": "latin-1", "utf16be": "utf-16-be",
             "utf16le": "utf-16-le"}
CODE_LENGTHS = [[1, 1], [2, 1, 3, 3], [0, 2, 2, 0, 2], [1], [*range(1, 17), 16], [2] + [5] * 16 + [12] * 9]


def byte_order(scope: Scope) -> tuple[str, Order | None]:
    orders: list[tuple[str, Order | None]] = [("be", "big"), ("le", "little")]
    return ("", None) if scope.has_byte_order and scope.chance(0.8) else scope.rng.choice(orders)


@form.production(16, basic=True)
def fixed_integer(scope: Scope, wanted: Type) -> Format | None:
    if scope.in_bits or not isinstance(wanted, Int):
        return None
    stored = Int(24, wanted.signed) if wanted.bits == 32 and scope.chance(0.3) else wanted
    suffix, order = byte_order(scope) if wanted.bits > 8 else ("", None)

    def sample(tape: Tape) -> int:
        value = stored.pick(tape.rng)
        tape.write_integer(value, stored.bits // 8, order)
        return value
    return Format(f"{stored}{suffix}", sample, True)


@form.production(16, basic=True)
def real(scope: Scope, wanted: Type) -> Format | None:
    if scope.in_bits or not isinstance(wanted, Float):
        return None
    (suffix, order), width = byte_order(scope), wanted.bits

    def sample(tape: Tape) -> None:
        packed = struct.pack(">f" if width == 32 else ">d", tape.rng.choice(REALS))
        bits = int.from_bytes(packed, "big") if tape.rng.random() < 0.8 else tape.rng.getrandbits(width)
        tape.write_integer(bits, len(packed), order)
    return Format(f"{wanted}{suffix}", sample, True)


@form.production(10, basic=True)
def varint(scope: Scope, wanted: Type) -> Format | None:
    if scope.in_bits or not isinstance(wanted, Int) or wanted.bits < 64:
        return None
    name = "sleb128" if wanted.signed else scope.rng.choice(["uleb128", "vlq"])
    stored = wanted

    def sample(tape: Tape) -> int:
        value = stored.pick(tape.rng)
        size = max(1, ((~value if value < 0 else value).bit_length() + stored.signed + 6) // 7)
        groups = [value >> 7 * i & 0x7f for i in range(size)][::-1 if name == "vlq" else 1]
        tape.write(bytes([group | 0x80 for group in groups[:-1]] + groups[-1:]))
        return value
    return Format(name, sample, True)


@form.production(8, basic=True)
def sized_integer(scope: Scope, wanted: Type) -> Format | None:
    if scope.in_bits or wanted not in (U64, I64):
        return None
    size = count(scope, unbounded=True)
    text = f"{'uint' if wanted == U64 else 'int'}({size.text})"
    return Format(text if scope.has_byte_order else f"big_endian({text})",
                  lambda tape: tape.write(tape.noise(size.guess(tape))))


@form.production(4, basic=True)
def position(scope: Scope, wanted: Type) -> Format | None:
    return Format(scope.rng.choice(["pos", "remaining"])) if wanted == U64 else None


@form.production(2, basic=True)
def byte_set(scope: Scope, wanted: Type) -> Format | None:
    if scope.in_bits or wanted != U8:
        return None
    return scope.rng.choice([exactly(b"\1"), byte_range(0, 3), byte_range(0x30, 0x39), byte_range(0, 255)])


@form.production(2, basic=True)
def converted(scope: Scope, wanted: Type) -> Format | None:
    rng = scope.rng
    if isinstance(wanted, Enum) or wanted in (CHAR, BOOL):
        source: Type = rng.choice(INTS)
    elif isinstance(wanted, (Int, Float)) and scope.depth > -3:
        source = rng.choice([*INTS, *FLOATS])
    else:
        return None
    if wanted == BOOL:
        return around("(@@ as bool)", Format("bits(1)", lambda tape: tape.write_bits(1, 1), True)
                      if scope.in_bits else byte_range(0, rng.choice([1, 1, 2])))
    return around(f"(@@ as {wanted})", form(scope, source))


# ---- Bits ----

@form.production(16, basic=True)
def bit_field(scope: Scope, wanted: Type) -> Format | None:
    if not scope.in_bits:
        return None
    if wanted == BOOL:
        return Format("flag", lambda tape: tape.write_bits(tape.rng.getrandbits(1), 1), True)
    if not isinstance(wanted, Int):
        return None
    if wanted == U64 and scope.chance(0.4):
        size = count(scope, unbounded=True)
        return Format(f"(bits({size.text} + 0) as u64)", lambda tape: tape.write_bits(1, size.guess(tape)))
    width = scope.rng.randint(0 if wanted.bits == 8 else wanted.bits // 2 + 1, wanted.bits - wanted.signed)

    def sample(tape: Tape) -> int:
        value = Int(width, False).pick(tape.rng) % (1 << width) if width else 0
        tape.write_bits(value, width)
        return value
    return Format(f"(bits({width}) as {wanted})" if wanted.signed else f"bits({width})", sample, width > 0)


@form.production(24, basic=True)
def prefix_code(scope: Scope, wanted: Type) -> Format | None:
    if not scope.in_bits or not isinstance(wanted, Int) or (wanted != U16 and scope.chance(0.8)):
        return None
    lengths, codes, code = scope.rng.choice(CODE_LENGTHS), [], 0
    for length in range(1, 17):
        for _ in range(lengths.count(length)):
            codes.append((code, length))
            code += 1
        code *= 2
    table = f"huffman({lengths})"
    if scope.chance(0.5):
        table = scope.fresh_global()
        scope.define(f"const {table} = huffman({lengths})")
    elif scope.chance(0.4):
        table = f"huffman({lengths[:-1]} ++ take({expr(scope, Seq(scope.rng.choice([U8, U16])))}, 2))"
    text = f"symbol({table})" if wanted == U16 else f"(symbol({table}) as {wanted})"
    return Format(text, lambda tape: tape.write_bits(*tape.rng.choice(codes), "big"), True)


@form.production(1.5, basic=True)
def aligned(scope: Scope, wanted: Type) -> Format | None:
    if not scope.in_bits:
        return None
    body = form(replace(scope, in_bits=False), wanted)

    def sample(tape: Tape) -> int | None:
        tape.align()
        return body.sample(tape)
    return Format(f"aligned({body.text})", sample, body.advances)


@form.production(2.5)
def bit_mode(scope: Scope, wanted: Type) -> Format | None:
    if scope.in_bits:
        return None
    return in_bit_mode(scope, form(replace(scope, in_bits=True, depth=scope.depth + 1), wanted))


# ---- Bytes and text ----

@form.production(18, basic=True)
def run_of_bytes(scope: Scope, wanted: Type) -> Format | None:
    if scope.in_bits or wanted != BYTES:
        return None
    size, kind = count(scope, unbounded=True), scope.rng.choice(["bytes"] * 3 + ["padded", "until", "rest", "magic"])
    stop = scope.rng.choice(["0", "0", "1", expr(scope.at_most(0), U8)])
    if kind == "magic":
        return exactly(scope.rng.choice([b"\0\1", b"PK\3\4", b"\x89PNG\r\n\x1a\n", b"a" * 40]))
    if kind == "rest":
        return confined(scope, Format("rest", lambda tape: tape.write(tape.noise(tape.rng.choice([0, 1, 3, 40])))))
    if kind == "until":
        last = b"\1" if stop == "1" else b"\0"
        return Format(f"bytes_until({stop})", lambda tape: tape.write(b"ab"[:tape.rng.randint(0, 2)] + last), True)
    return Format(f"bytes({size.text})" if kind == "bytes" else f"padded({size.text}, {stop})",
                  lambda tape: tape.write(tape.noise(size.guess(tape))))


@form.production(12, basic=True)
def text(scope: Scope, wanted: Type) -> Format | None:
    if wanted != STR:
        return None
    name = scope.rng.choice(list(ENCODINGS))
    if scope.chance(0.08):
        encoding = scope.rng.choice(["CP437", "SHIFT_JIS", "UTF-32LE", "no such encoding"])
        return around(f'iconv("{encoding}", @@)', form(scope, BYTES))
    if scope.in_bits or scope.chance(0.4):
        return around(f"{name}(@@)", form(scope, BYTES))
    if scope.chance(0.15):
        return Format('"IHDR"', lambda tape: tape.write(b"IHDR"), True)
    encoded = Format("", lambda tape: tape.write(tape.rng.choice(TEXTS).encode(ENCODINGS[name], "replace")))
    return sized(scope, encoded, f"{name}(bytes(##))")
