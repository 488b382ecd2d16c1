"""Where a format writes an input that it is likely to accept."""
from __future__ import annotations

from contextlib import contextmanager
from random import Random
from typing import Iterator, Literal

Order = Literal["big", "little"]


class Tape:
    def __init__(self, rng: Random) -> None:
        self.rng = rng
        self.data = bytearray()
        self.bit = 0  # the cursor. Formats that do not advance put it back, and are then written over
        self.byte_order: Order = "big"
        self.bit_order: Order = "big"
        self.values: dict[str, int] = {}  # of the integer fields that were written, by name
        self.depth = 0  # of recursion

    @property
    def at(self) -> int:
        return (self.bit + 7) // 8

    def align(self) -> None:
        self.bit = 8 * self.at

    def write(self, data: bytes) -> None:
        start = self.at
        self.data[start:start + len(data)] = data
        self.bit = 8 * (start + len(data))

    def write_integer(self, value: int, size: int, order: Order | None = None) -> None:
        self.write((value % (1 << 8 * size)).to_bytes(size, order or self.byte_order))

    def write_bits(self, value: int, count: int, order: Order | None = None) -> None:
        for i in range(count):
            if self.bit // 8 == len(self.data):
                self.data.append(0)
            mask = 0x80 >> self.bit % 8 if self.bit_order == "big" else 1 << self.bit % 8
            is_set = value >> (count - 1 - i if (order or self.bit_order) == "big" else i) & 1
            self.data[self.bit // 8] = self.data[self.bit // 8] & ~mask | (mask if is_set else 0)
            self.bit += 1

    def noise(self, size: int) -> bytes:
        alphabet = self.rng.choice([b"\0\1\1\2\3", b"\0\1\1\2\3", b"0123456789", b"ab \"\\\n\x1b", bytes(range(256))])
        return bytes(self.rng.choices(alphabet, k=size))

    @contextmanager
    def ordered(self, byte_order: Order | None = None, bit_order: Order | None = None) -> Iterator[None]:
        outer = self.byte_order, self.bit_order
        self.byte_order, self.bit_order = byte_order or outer[0], bit_order or outer[1]
        yield
        self.byte_order, self.bit_order = outer
