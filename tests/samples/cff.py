"""Writes the samples of `cff`, and makes a table for those of `opentype`."""
from itertools import accumulate

from corpus import big, write

END_CHAR = b"\x0e"
CHARSET, GLYPHS, PRIVATE, FD_ARRAY, FD_SELECT = b"\x0f", b"\x11", b"\x12", b"\x0c\x24", b"\x0c\x25"
# A box of -1131, -107, 1131 and 32767, and an angle of -2.5E-1 and 1E2: each way to write a number.
NUMBERS = bytes.fromhex("feff 20 faff 1c7fff 05  1e e2a5c1ff 1e 1b2f 0c02")
# A default width of 1, and subroutines just after these four bytes.
HINTS = bytes([140, 20, 143, 19])
PARTS_START = 100


def index(*items: bytes) -> bytes:
    offsets = bytes(accumulate(map(len, items), initial=1))
    return big("H", len(items)) + (b"\1" + offsets + b"".join(items) if items else b"")


def integer(value: int) -> bytes:
    return big("Bi", 29, value)


OWN_HINTS = integer(len(HINTS)) + integer(PARTS_START) + PRIVATE


def font(parts: dict[bytes, bytes], numbers: bytes = b"") -> bytes:
    """Three glyphs, the private dictionary, and other parts that the top dictionary points to by their keys."""
    top, tail = numbers + OWN_HINTS, HINTS + index(b"\x0b")
    for key, part in {GLYPHS: index(END_CHAR, b"\x8b" + END_CHAR, END_CHAR), **parts}.items():
        top += integer(PARTS_START + len(tail)) + key
        tail += part
    head = b"\1\0\4\1" + index(b"Ant") + index(top) + index(b"leg", b"feeler") + index()
    assert len(head) <= PARTS_START
    return head.ljust(PARTS_START, b"\0") + tail


PLAIN = font({})

if __name__ == "__main__":
    write("cff", {
        "named.cff": font({CHARSET: big("B2H", 0, 391, 392)}, NUMBERS),
        "cid_ranges.cff": font({CHARSET: big("B2H", 2, 7, 1), FD_ARRAY: index(OWN_HINTS, b""),
                                FD_SELECT: big("BHHBHBH", 3, 2, 0, 0, 2, 1, 3)}),
        "cid_each.cff": font({CHARSET: big("BHBHB", 1, 7, 0, 20, 5), FD_ARRAY: index(b""), FD_SELECT: bytes(4)}),
    })
