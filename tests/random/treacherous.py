"""Random specs in which an encoder can easily write what is read as something else. A seed always gives the same spec.

They are made of just the forms that elab/write/trust.c reasons about, put together with no care: fields are shared,
arms overlap, and what takes the rest of a slice may stand anywhere."""
from collections.abc import Callable
from random import Random

LEAVES = ["u8", "i8", "u16be", "uleb128", "rest", "utf8(rest)", "ascii(bytes_until(0))", "repeat(u16le)", "bytes(2)",
          "first(Text(ascii(rest)), Raw(rest))", "first(Wide(u16be), Narrow(u8))", "(u8 as u32)"]
SIZES = ["N", "N & 3", "N >> 1", "2 * N", "N - 1", "N % 3", "min(N, 2)", "3"]
PATTERNS = ["0", "1", "0..=3", "2 | 5", "4..=0x7f"]


class Maker:
    def __init__(self, seed: int) -> None:
        self.rng = Random(seed)
        self.names = 0

    def name(self) -> str:
        self.names += 1
        return f"f{self.names}"

    def size(self, known: list[str]) -> str:
        return self.rng.choice(SIZES).replace("N", self.rng.choice(known[-2:]))

    def format(self, depth: int, known: list[str]) -> str:
        if depth == 0:
            return self.rng.choice(LEAVES)

        def inner() -> str:
            return self.format(self.rng.randrange(depth), known)

        forms: list[Callable[[], str]] = [
            lambda: self.record(depth - 1, known),
            lambda: f"sized(u8, {inner()})",
            lambda: f"counted(u8, {{ 0x01, then {inner()} }})",
            lambda: f"({inner()}, {inner()})",
            lambda: f"bytes({self.size(known)})",
            lambda: f"slice({self.size(known)}, {inner()})",
            lambda: f"[u16be; {self.size(known)}]",
            lambda: f"match {self.size(known)} {{ {self.rng.choice(PATTERNS)} => A({inner()}), "
                    f"1..=9 => yield B({self.size(known)} as u64), _ => C({inner()}) }}",
        ]
        return self.rng.choice(forms)()

    def record(self, depth: int, known: list[str]) -> str:
        number = self.rng.choice(["", "_"]) + self.name()
        fields = [f"{self.name()}: {self.format(depth, [*known, number])}" for _ in range(self.rng.choice([1, 1, 2]))]
        return f"{{ {number}: u8, {', '.join(fields)} }}"


def treacherous_spec(seed: int) -> str:
    maker = Maker(seed)
    return f"format main = {maker.record(maker.rng.choice([1, 2, 2]), [])}\n"
