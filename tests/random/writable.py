"""Random specs that can be written, made of the idioms that real formats use. A seed always gives the same spec.

Each format here ends by itself, unless it is made for a slice. No two branches hold the same value, so a value has one
meaning, though it may have several spellings."""
from collections.abc import Callable
from random import Random

NUMBERS = ["u8", "i8", "u16be", "u16le", "i16be", "u24le", "i24be", "u32be", "i32le", "u64le", "i64be", "f32be",
           "f64le", "uleb128", "sleb128", "vlq", "u8 as u32", "big_endian(uint(3))"]
SIZES = ["u8", "u16be", "u32le", "uleb128", "vlq"]
STRINGS = ["ascii(bytes_until(0))", "latin1(padded(5, 0))", "bytes(3)", "utf8(sized(u8, rest))",
           "utf16le(sized(u16le, rest))", "utf8_or_latin1(sized(uleb128, rest))"]


class Maker:
    def __init__(self, seed: int) -> None:
        self.rng = Random(seed)
        self.names = 0
        self.definitions: list[str] = []

    def name(self, may_hide: bool = False) -> str:
        self.names += 1
        return f"{'_' if may_hide and self.rng.random() < 0.5 else ''}f{self.names}"

    def format(self, depth: int) -> str:
        if depth == 0 or self.rng.random() < 0.25:
            return self.rng.choice(self.rng.choice([NUMBERS, NUMBERS, STRINGS]))
        inner, size = self.format(depth - 1), self.rng.choice(SIZES)
        forms: list[Callable[[], str]] = [
            lambda: self.record(depth),
            lambda: self.record(depth),
            lambda: self.named(self.record(depth)),
            lambda: f"counted({size}, {inner})",
            lambda: f"sized({size}, {self.to_the_end(depth - 1)})",
            lambda: f"until(0xff, {{ 0x01, then {inner} }})",
            lambda: f"({inner}, {self.format(depth - 1)})",
            lambda: f"({{ 0x00, then Empty }} | {{ 0x01, then One({inner}) }})",
            lambda: f"{{ _raw: sized({size}, rest), then decode(_raw, {inner}) }}",
            lambda: f"{{ _t: u8, then match _t {{ 0..=99 => yield Small(_t), 200 => Large({inner}), "
                    f"0x70..=0x7f => Run([u8; _t & 15]), _ => fail(\"no\") }} }}",
        ]
        return self.rng.choice(forms)()

    def named(self, body: str) -> str:
        name = self.name()
        self.definitions.append(f"format {name} = {body}")
        return name

    def to_the_end(self, depth: int) -> str:
        return self.rng.choice(["rest", "ascii(rest)", f"repeat({self.format(depth)})", self.format(depth)])

    def items(self, depth: int) -> list[str]:
        a, b, c, inner = self.name(True), self.name(), self.name(), self.format(depth - 1)
        size, filler, hidden = self.rng.choice(SIZES), [f"{c}: u8"] * self.rng.randrange(2), "_" + a.lstrip("_")
        return self.rng.choice([
            [f"{b}: {inner}"],
            [f"{b}: {inner}", self.rng.choice(["skip(2)", '"MZ"', "0x2a"])],
            [f"{a}: {size}", *filler, f"{b}: [{inner}; {a}]"],
            [f"{a}: {size} where {a} >= 2", *filler, f"{b}: slice({a} - 2, {self.to_the_end(depth - 1)})"],
            [f"{a}: u8", f"{b}: bytes(2 * {a})"],
            [f"{c}: u8", f"{b}: match {c} {{ 1 => A({inner}), 2 | 3 => B(u8), _ => C }}"],
            [f"{hidden}: u8", f"{c} = {hidden} >> 4", f"{b}: if {hidden} & 1 != 0 then {inner}"],
            [f"..msb_first({{ {c}: flag, _: bits(3), {a.lstrip('_')}: bits(4) }})", f"{b}: if {c} then {inner}"],
            [f"{hidden}: pos", f"{b}: {inner}", f"_{b}: since({hidden})", f"{c}: u32be where {c} == crc32(_{b})"],
            [f"{hidden}: u16be", f"{b} = {hidden} as i32 * 2 - 7"],
            [f"{a}: counted(u8, u8)", f"{b}: for n in {a} do bytes(n)"],
        ])

    def record(self, depth: int) -> str:
        items = [item for _ in range(self.rng.randint(1, 3)) for item in self.items(depth)]
        return f"{{ {', '.join(items)} }}"


def writable_spec(seed: int) -> str:
    maker = Maker(seed)
    body = maker.record(maker.rng.choice([1, 2, 2, 3]))
    return "".join(f"{line}\n" for line in [f"format main = {body}", *maker.definitions])
