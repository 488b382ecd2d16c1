#!/usr/bin/env python3
"""Holds the numbers, bytes and strings in JSON output to Python's own conversions."""
import json
import os
import struct
import tempfile
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction
from pathlib import Path
from random import Random

from lib import Checks, formic

COUNT = int(os.environ.get("COUNT", "1500"))
random = Random(1)
checks = Checks()


def decode(spec, data):
    with tempfile.TemporaryDirectory() as folder:
        (Path(folder) / "data").write_bytes(data)
        return formic("decode", "-", Path(folder) / "data", "--json", input=f"format main = {spec}").stdout


def expect_each(spec, layout, words, holds):
    texts = decode(f"repeat({spec})", struct.pack(f"<{len(words)}{layout}", *words)).strip("[]\n").split(",")
    wrong = [(hex(word), text) for word, text in zip(words, texts) if not holds(word, text)]
    checks.expect(len(texts) == len(words) and not wrong, f"{spec}: {len(texts)} of {len(words)}, {wrong[:5]}")


def as_float(layout, word):
    return struct.unpack(layout, word.to_bytes(struct.calcsize(layout), "little"))[0]


def float_words(layout, fraction_bits, exponent_bits):
    """Both ends of each binade, the smallest floats, any at all, and those that people write."""
    infinity = (2**exponent_bits - 1) << fraction_bits
    edges = [power + step for power in range(1 << fraction_bits, infinity, 1 << fraction_bits) for step in (-1, 0, 1)]
    written = [float(f"{random.randrange(1, 10**random.randrange(1, 10))}e{random.randrange(-25, 25)}")
               for _ in range(COUNT)]
    return [*edges, infinity - 1, *range(1, 100), *(random.randrange(1, infinity) for _ in range(COUNT)),
            *(int.from_bytes(struct.pack(layout, value), "little") for value in written)]


def shortest_f32(word):
    value, below = as_float("<f", word), Fraction(as_float("<f", word - 1))
    above = Fraction(as_float("<f", word + 1)) if word + 1 < 0x7f800000 else Fraction(2**128)
    low, high = (Fraction(value) + below) / 2, (Fraction(value) + above) / 2
    for digits in range(1, 10):
        for rounding in ROUND_HALF_EVEN, ROUND_FLOOR, ROUND_CEILING:
            number = Context(digits, rounding).create_decimal_from_float(value)
            if low < Fraction(number) < high or (word % 2 == 0 and Fraction(number) in (low, high)):
                return number


integers = [*(10**power + step for power in range(20) for step in (-1, 0, 1)), 2**63, 2**64 - 1,
            *(random.getrandbits(random.randrange(1, 65)) for _ in range(COUNT))]
expect_each("u64le", "Q", integers, lambda word, text: text == str(word))
expect_each("i64le", "q", [-n for n in integers if n <= 2**63], lambda word, text: text == str(word))
expect_each("f64le", "Q", float_words("<d", 52, 11),
            lambda word, text: Decimal(text) == Decimal(repr(as_float("<d", word))))
expect_each("f32le", "I", float_words("<f", 23, 8), lambda word, text: Decimal(text) == shortest_f32(word))

spelt = '[0,-0.0,1,-1.5,100,0.00001,1e-6,1234567890123456,1e16,-1.25e300,"Infinity","-Infinity","NaN"]\n'
found = decode("repeat(f64le)", b"".join(struct.pack("<d", float(value)) for value in json.loads(spelt)))
checks.expect(found == spelt, f"floats are spelt {found}")

noise = bytes(range(256)) + random.randbytes(20003)
checks.expect(decode("rest", noise) == f'"{noise.hex()}"\n', "bytes are not their hexadecimal digits")
for text in noise.decode("latin-1"), "plain é " * 5000:
    found = decode("utf8(rest)", text.encode())
    checks.expect(json.loads(found) == text, "a string does not read back")
    checks.expect(not any(c < " " or "\x7f" <= c < "\xa0" for c in found[:-1]), "a string has a control character")
checks.finish()
