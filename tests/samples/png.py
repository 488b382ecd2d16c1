"""Writes the samples of `png`, and the picture of the manual."""
import struct
import zlib

from corpus import write

GRAY, RGB, INDEXED, GRAY_ALPHA, RGBA = 0, 2, 3, 4, 6


def chunk(kind: str, body: bytes = b"") -> bytes:
    covered = kind.encode() + body
    return struct.pack(">I", len(body)) + covered + struct.pack(">I", zlib.crc32(covered))


def packed(kind: str, layout: str, *values: int) -> bytes:
    return chunk(kind, struct.pack(">" + layout, *values))


def header(color: int = GRAY, depth: int = 8, width: int = 1, height: int = 1,
           methods: tuple[int, int, int] = (0, 0, 0)) -> bytes:
    return packed("IHDR", "II5B", width, height, depth, color, *methods)


def data(rows: bytes = b"\0\x7f") -> bytes:
    return chunk("IDAT", zlib.compress(rows))


def png(*chunks: bytes) -> bytes:
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunks) + chunk("IEND")


def frame(sequence: int, dispose: int) -> bytes:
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

ANT_ROWS = b"".join(b"\0" + int(row.replace(".", "0").replace("#", "1"), 2).to_bytes(2, "big") for row in ANT.split())

if __name__ == "__main__":
    write("png", {f"{name}.png": picture for name, picture in SAMPLES.items()})
    write("../../../docs/examples", {
        "ant.png": png(header(INDEXED, 1, 16, 16), PALETTE, chunk("tEXt", b"Title\0An ant"), data(ANT_ROWS))})
