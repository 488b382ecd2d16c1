"""Makes the tables of a variable font with two axes and four glyphs."""
from itertools import accumulate

from corpus import big
from opentype_parts import Link, far, fixed, listed, normalized, part

FVAR = part(1, 0, 16, 2, 2, 20, 1, 14, b"wght", fixed(100, 400, 900), 0, 256, b"slnt", fixed(-10.5, 0, 0), 1, 257,
            258, 0, fixed(700, -5), 259)
AVAR = part(1, 0, 0, 2, 4, normalized(-1, -1, 0, 0, 0.5, 0.75, 1, 1), 3, normalized(-1, -1, 0, 0, 1, 1))
STAT = part(1, 2, 8, 2, far(part(b"wght", 256, 1, b"slnt", 257, 0)), 4, far(part(
    Link(part(1, 1, 2, 260, fixed(0))), Link(part(2, 0, 1, 261, fixed(300, 250, 350))),
    Link(part(3, 0, 0, 262, fixed(400, 700))), Link(part(4, 2, 0, 263, 0, fixed(900), 1, fixed(-10))))), 2)

STORE = part(1, far(part(2, 2, normalized(0, 1, 1, 0, 0, 0, -1, -0.5, 0, -1, -1, 0))), 2,
             far(part(2, 1, listed(1, 0), big("hbhb", 300, -1, -2, 3))),
             far(part(1, 0x8001, listed(0, 1), big("ih", 70000, -300))))
HVAR = part(1, 0, far(STORE), far(b"\0\0" + part(3, b"\0\1\2")), far(b"\0\x17" + listed(0x100)), bytes(4))
MVAR = part(1, 0, 0, 8, 1, Link(STORE), b"xhgt", 0, 1)


def variations(shared_points: bytes, *tuples: tuple[int, bytes, bytes]) -> bytes:
    """Each tuple has its flags, its places on the axes, and its points and deltas."""
    headers = b"".join(part(len(data), flags, places) for flags, places, data in tuples)
    whole = part(len(tuples) | bool(shared_points) << 15, 4 + len(headers), headers, shared_points,
                 *(data for *_, data in tuples))
    return whole + bytes(len(whole) % 2)


def gvar(*glyphs: bytes) -> bytes:
    halves = [offset // 2 for offset in accumulate(map(len, glyphs), initial=0)]
    return part(1, 0, 2, 1, far(normalized(1, 0)), len(glyphs), 0, far(b"".join(glyphs)), *halves)


# The glyphs are blank, of 4 points, of 4 components, and blank.
GVAR = gvar(
    variations(b"", (0x2000, b"", b"\0" + b"\3\0\5\0\0" + b"\x83")),
    variations(b"\2\1\1\2", (0, b"", b"\x41\1\x2c\xff\xff" + b"\1\7\xf8"),
               (0xe000, normalized(0.5, -1, 0.25, -1, 1, 0), b"\x80\1\x80\0\5" + b"\0\1" + b"\0\2")),
    variations(b"\0", (0x8000, normalized(0, -1), b"\3\1\2\3\4\x83" + b"\x87")),
    b"")
