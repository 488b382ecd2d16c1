#!/usr/bin/env python3
"""Builds PNG files that keep and break each rule. --write writes the corpus's samples and the demo's picture."""
import struct
import sys
import tempfile
import zlib
from pathlib import Path

from lib import BACK_ENDS, ROOT, Checks, decode_each, formic, is_error

GRAY, RGB, INDEXED, GRAY_ALPHA, RGBA = 0, 2, 3, 4, 6
DEPTHS = {GRAY: (1, 2, 4, 8, 16), RGB: (8, 16), INDEXED: (1, 2, 4, 8), GRAY_ALPHA: (8, 16), RGBA: (8, 16)}
CHANNELS = {GRAY: 1, RGB: 3, INDEXED: 1, GRAY_ALPHA: 2, RGBA: 4}


def chunk(kind, body=b""):
    covered = kind.encode() + body
    return struct.pack(">I", len(body)) + covered + struct.pack(">I", zlib.crc32(covered))


def packed(kind, layout, *values):
    return chunk(kind, struct.pack(">" + layout, *values))


def header(color=GRAY, depth=8, width=1, height=1, methods=(0, 0, 0)):
    return packed("IHDR", "II5B", width, height, depth, color, *methods)


def data(rows=b"\0\x7f"):
    return chunk("IDAT", zlib.compress(rows))


def png(*chunks):
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks) + chunk("IEND")


def frame(sequence, dispose):
    return packed("fcTL", "5I2H2B", sequence, 1, 1, 0, 0, 1, 10, dispose, 0)


PALETTE = chunk("PLTE", bytes([250, 244, 230, 140, 50, 20]))
SPLIT = zlib.compress(b"\0\x7f")

ANT = """
..#..........#..
...#........#...
....#.####.#....
.....######.....
.....######.....
.#....####....#.
..#....##....#..
...##.####.##...
.....######.....
..###.####.###..
.#.....##.....#.
....#.####.#....
..##.######.##..
.#...######...#.
.#...######...#.
......####......
"""

SAMPLES = {
    "indexed": png(
        header(INDEXED, 1, 2, 2), chunk("sBIT", b"\5\6\5"), PALETTE, chunk("tRNS", b"\0"), chunk("bKGD", b"\1"),
        packed("hIST", "2H", 2, 2), chunk("sPLT", b"small\0\x08\1\2\3\4\0\5"),
        chunk("sPLT", b"deep\0\x10" + struct.pack(">5H", 256, 2, 3, 4, 5)), data(b"\0\x80\0\x40")),
    "color_spaces": png(
        header(RGB, 16), packed("gAMA", "I", 45455),
        packed("cHRM", "8I", 31270, 32900, 64000, 33000, 30000, 60000, 15000, 6000), chunk("sRGB", b"\1"),
        chunk("iCCP", b"a profile\0\0" + zlib.compress(b"\1\2\3")), chunk("cICP", b"\x09\x10\0\1"),
        packed("mDCV", "8H2I", 35400, 14600, 8500, 39850, 6550, 2300, 15635, 16450, 10000000, 50),
        packed("cLLI", "2I", 10000000, 2500000), packed("tRNS", "3H", 1, 2, 3), packed("bKGD", "3H", 4, 5, 6),
        data(bytes(7))),
    "text": png(
        header(), chunk("tEXt", b"Title\0caf\xe9"), chunk("zTXt", b"Comment\0\0" + zlib.compress(b"na\xefve")),
        chunk("iTXt", "Title\0\0\0el\0Τίτλος\0μυρμήγκι".encode()),
        chunk("iTXt", b"Author\0\1\0\0\0" + zlib.compress("蟻".encode())), packed("tIME", "H5B", 2001, 2, 3, 4, 5, 6),
        packed("tRNS", "H", 7), chunk("prVt", b"\xab"), chunk("IDAT", SPLIT[:3]), chunk("IDAT"),
        chunk("IDAT", SPLIT[3:])),
    "measures": png(
        header(GRAY_ALPHA, 8, 2, 2, (0, 0, 1)), packed("pHYs", "IIB", 2835, 2835, 1), packed("oFFs", "iiB", -1, 2, 1),
        chunk("sCAL", b"\x011.5\x002e3"), chunk("sTER", b"\1"), chunk("gIFg", b"\2\0\0\x0a"),
        chunk("gIFx", b"EXAMPLE 1.0\xab"), chunk("eXIf", b"MM\0*\0\0\0\x08" + bytes(6)),
        chunk("pCAL", b"height\0" + struct.pack(">iiBB", 0, 255, 0, 2) + b"m\0-10\x008848"), data(bytes(11))),
    "animated": png(
        header(RGBA), packed("acTL", "II", 2, 0), frame(0, 0), data(b"\0\1\2\3\4"), frame(1, 2),
        chunk("fdAT", struct.pack(">I", 2) + zlib.compress(b"\0\5\6\7\x08"))),
}

INVALID = [
    ("IHDR", png(chunk("tEXt", b"a\0b"), header(), data())),
    ("more than one IHDR", png(header(), header(), data())),
    ("width", png(header(width=0), data())),
    ("height", png(header(height=2**31), data())),
    ("color", png(header(color=5), data())),
    ("compression", png(header(methods=(1, 0, 0)), data())),
    ("filter", png(header(methods=(0, 1, 0)), data())),
    ("interlace", png(header(methods=(0, 0, 2)), data())),
    ("chunks[0].body", png(chunk("IHDR", header()[8:-4] + b"\0"), data())),
    ("no IDAT", png(header())),
    ("between two IDAT", png(header(), chunk("IDAT", SPLIT[:3]), chunk("prVt"), chunk("IDAT", SPLIT[3:]))),
    ("needs a PLTE", png(header(INDEXED), data())),
    ("may not have a PLTE", png(header(), PALETTE, data())),
    ("more than one PLTE", png(header(INDEXED), PALETTE, PALETTE, data())),
    ("after an IDAT", png(header(INDEXED), data(), PALETTE)),
    ("more than 256", png(header(INDEXED), chunk("PLTE", bytes(3 * 257)), data())),
    ("chunks[1].body", png(header(INDEXED), chunk("PLTE", bytes(4)), data())),
    ("chunks[2].body", png(header(), data(), chunk("IEND", b"\0"))),
    ("chunks[2]", png(header(), data())[:-12]),
    ("chunks[1].crc", png(header(), data()[:-4] + bytes(4))),
    ("adler32", png(header(), chunk("IDAT", SPLIT[:-4] + bytes(4)))),
]

WARNED = [
    ("not of the size", png(header(), data(bytes(3)))),
    ("not of the size", png(header(RGBA, 16, 2**31 - 1, 2**31 - 1), data())),
    ("critical", png(header(), chunk("NEWs"), data())),
    ("chunks[1].body", png(header(), chunk("gAMA", b"\0"), data())),
]


def every_depth():
    """Each pair of color type and depth, with what its error must say, or None if it is allowed."""
    for color, allowed in DEPTHS.items():
        for depth in (0, 1, 2, 3, 4, 8, 16, 32):
            rows = bytes(1 + (depth * CHANNELS[color] + 7) // 8)
            picture = png(header(color, depth), PALETTE if color == INDEXED else b"", data(rows))
            yield None if depth in allowed else "bit depth", picture


def write_samples():
    for name, picture in SAMPLES.items():
        (ROOT / f"tests/corpus/formats/png/{name}.png").write_bytes(picture)
    rows = b"".join(b"\0" + int(row.replace(".", "0").replace("#", "1"), 2).to_bytes(2, "big") for row in ANT.split())
    ant = png(header(INDEXED, 1, 16, 16), PALETTE, chunk("tEXt", b"Title\0An ant"), data(rows))
    (ROOT / "docs/examples/ant.png").write_bytes(ant)


def test(folder):
    checks = Checks()
    cases = {folder / f"{index}.png": case for index, case in enumerate([*INVALID, *every_depth()])}
    for path, (_, picture) in cases.items():
        path.write_bytes(picture)
    for back_end, options in BACK_ENDS.items():
        for path, outcome in decode_each("png", list(cases), *options).items():
            reason = cases[path][0]
            as_expected = is_error(outcome) and reason in outcome if reason else not is_error(outcome)
            checks.expect(as_expected, f"{path.name}, in {back_end}: expected {reason or 'success'}, not {outcome}")
    for warning, picture in [*WARNED, *((None, sample) for sample in SAMPLES.values())]:
        (folder / "warned.png").write_bytes(picture)
        result = formic("decode", "png", "--json", folder / "warned.png")
        as_expected = warning in result.stderr and "warning" in result.stderr if warning else not result.stderr
        checks.expect(result.returncode == 0 and as_expected, f"expected the warning {warning}: {result.stderr}")
    checks.finish()


if sys.argv[1:] == ["--write"]:
    write_samples()
else:
    with tempfile.TemporaryDirectory() as scratch:
        test(Path(scratch))
