"""Productions for what codecs need: the bits of an integer, codes in bit mode, and hashes."""
from __future__ import annotations

from datatypes import BYTES, I64, INTS, U8, U16, U32, U64, Int, Seq, Type
from exprs import count, expr
from forms import form
from literals import literal
from scope import Format, Scope


@expr.production(1.5)
def bits_of_integer(scope: Scope, wanted: Type) -> str | None:
    if wanted == U8 and scope.chance(0.7):
        name, operand = scope.rng.choice("log2 leading_zeros trailing_zeros count_ones".split()), scope.rng.choice(INTS)
        return f"{name}(({expr(scope, operand)} : {operand}))"
    if not isinstance(wanted, Int) or wanted.signed:
        return None
    return f"rotate_{scope.rng.choice(['left', 'right'])}(({expr(scope, wanted)} : {wanted}), {count(scope).text})"


@expr.production(1.5)
def table_crc(scope: Scope, wanted: Type) -> str | None:
    if wanted != U64:
        return None
    size = scope.rng.choice([256, 256, 256, 3])
    return f"table_crc(for i in 0u64..{size} do i * i, {expr(scope, U64)}, {expr(scope, BYTES)})"


@expr.production(0.6)
def hashed(scope: Scope, wanted: Type) -> str | None:
    name = "xxhash32" if wanted == U32 else "xxhash64" if wanted == U64 else "md5" if wanted == BYTES else None
    return name and f"{name}({expr(scope, BYTES)})"


@expr.production(3)
def predicted(scope: Scope, wanted: Type) -> str | None:
    if wanted != Seq(I64):
        return None
    residuals = f"({expr(scope, wanted)} : [i64]) ++ [1; {scope.rng.choice([0, 20])}]"
    return f"linear_prediction({residuals}, ({expr(scope, Seq(Int(16, True)))} : [i16]), {count(scope).text})"


@expr.production(0.3)
def precomputed(scope: Scope, wanted: Type) -> str | None:
    """A constant that has no value is an error in the spec, so what is inside cannot fail."""
    if wanted == U64 and scope.in_format:
        return "precomputed(pos)"
    return f"(precomputed({literal(scope.rng, wanted)}) : {wanted})" if isinstance(wanted, Int) else None


@form.production(6, basic=True)
def bit_code(scope: Scope, wanted: Type) -> Format | None:
    if not scope.in_bits or not isinstance(wanted, Int):
        return None
    if wanted == I64 and scope.chance(0.3):
        return Format("signed_exp_golomb", lambda tape: tape.write_bits(0b00101, 5, "big"), True)
    if wanted.signed:
        width = scope.rng.randint(0 if wanted.bits == 8 else wanted.bits // 2 + 1, wanted.bits)
        return Format(f"signed_bits({width})", lambda tape: tape.write_bits(tape.rng.getrandbits(64), width), width > 0)
    if wanted != U64:
        return None
    if scope.chance(0.3):
        return Format("bits_remaining")
    return Format("unary", lambda tape: tape.write_bits(1, tape.rng.choice([1, 2, 9, 60, 150]), "big"), True)


@form.production(12, basic=True)
def code_with_extra_bits(scope: Scope, wanted: Type) -> Format | None:
    if not scope.in_bits or wanted != U16:
        return None
    rng = scope.rng
    unused = rng.choice([0, 300])
    bases, extras = rng.choices([0, 97, 254, 256, 300, 60000], k=4), rng.choices([0, 0, 0, 1, 3, 12], k=4)
    lengths = rng.choice([[1, 2, 3, 3], [2, 2, 2, 2], [1, 2, 3, 13]])
    table = f"huffman({lengths} ++ [0; {unused}], {bases} ++ [0; {unused}], {extras} ++ [0; {unused}])"
    if scope.chance(0.3):
        name = scope.fresh_global()
        scope.define(f"const {name} = {table}")
        table = name
    emitted = f"{{ _bytes: output(emit_symbols({table})), yield (wrap(crc32(_bytes)) : u16) }}"
    text = f"symbol({table})" if scope.chance(0.3) else emitted
    return Format(text, lambda tape: tape.write_bits(tape.rng.getrandbits(160), 160), True)


@expr.production(0.4)
def bits_of_float(scope: Scope, wanted: Type) -> str | None:
    """Of an integer, since the bits of a NaN depend on the processor."""
    return f"float_bits({expr(scope, I64)} as {scope.rng.choice(['f32', 'f64'])})" if wanted == U64 else None


@form.production(1.5)
def carried_out(scope: Scope, wanted: Type) -> Format | None:
    if wanted != BYTES:
        return None
    rng = scope.rng
    taken, length, distance = rng.choice([0, 1, 3]), rng.choice([0, 2, 40]), rng.choice([1, 3])
    sequence = f"{{ count = {taken}, length = {length}, distance = {distance} }}"
    literals = f"({expr(scope, BYTES)} : [u8]) ++ [7; {rng.choice([0, 300])}]"
    return Format(f"output(emit_sequences({literals}, [{sequence}; {rng.choice([0, 1, 70])}]))")
