"""Writes the samples of `opentype`."""
import struct
import zlib
from itertools import accumulate

import cff
import opentype_layout as layout
import opentype_variations as variations
from corpus import big, counting, write
from opentype_parts import Link, far, part

Tables = dict[bytes, bytes]


def padded(table: bytes) -> bytes:
    return table + bytes(-len(table) % 4)


def checksum(tag: bytes, table: bytes) -> int:
    words: list[int] = [word for word, in struct.iter_unpack(">I", padded(table))]
    return (sum(words) - (words[2] if tag == b"head" else 0)) % 2**32


def font(signature: bytes, tables: Tables, start: int = 0) -> bytes:
    offsets = accumulate((len(padded(table)) for table in tables.values()), initial=start + 12 + 16 * len(tables))
    records = [big("4s3I", tag, checksum(tag, table), at, len(table))
               for (tag, table), at in zip(tables.items(), offsets)]
    return signature + big("H", len(tables)) + counting("3H") + b"".join([*records, *map(padded, tables.values())])


def head(loca_format: int) -> bytes:
    return big("2H3I2H2q4h2H3h", 1, 0, 0x18000, 7, 0x5f0f3cf5, 3, 1000, 2**32, 2**32 + 1, -1, -2, 3, 4, 3, 9, 2,
               loca_format, 0)


def metrics_header(count: int) -> bytes:
    return big("2H", 1, 0) + counting("10h8x") + big("hH", 0, count)


def names(*records: tuple[int, int, int, bytes]) -> bytes:
    """Version 1, with one language tag."""
    offsets = accumulate((len(text) for *_, text in records), initial=4)
    listed = [big("6H", platform, encoding, 0, name, len(text), at)
              for (platform, encoding, name, text), at in zip(records, offsets)]
    return big("3H", 1, len(records), 12 + 12 * len(records)) + b"".join(listed) + big("3H", 1, 4, 0) + b"\0e\0n" \
        + b"".join(text for *_, text in records)


def cmap(*maps: bytes) -> bytes:
    offsets = accumulate(map(len, maps), initial=4 + 8 * len(maps))
    listed = [big("2HI", 0, encoding, at) for encoding, at in zip(range(len(maps)), offsets)]
    return big("2H", 0, len(maps)) + b"".join([*listed, *maps])


def short_map(kind: int, body: bytes) -> bytes:
    return big("3H", kind, 6 + len(body), 0) + body


def long_map(kind: int, body: bytes) -> bytes:
    return big("H2x2I", kind, 12 + len(body), 0) + body


def post(version: int, glyph_names: bytes = b"") -> bytes:
    return big("Ii", version, -0xc8000) + counting("2h5I") + glyph_names


BOUNDS = counting("4h")
# The points are (10, 20), (20, 40), (15, 40) and (315, -260).
SIMPLE = big("h", 2) + BOUNDS + big("3HB", 2, 3, 1, 0xb0) + b"\x3f\1\x22\x01" \
    + big("3Bh2Bh", 10, 10, 5, 300, 20, 20, -300)
COMPOSITE = big("h", -1) + BOUNDS + big("2H2bh", 0x2a, 1, -1, 2, 0x2000) \
    + big("4H2h", 0x61, 1, 300, 2, 0x4000, -0x4000) \
    + big("2H2h4h", 0xa3, 1, -300, 0, 0, 0x4000, 0x4000, 0) + big("2H2bH2B", 0x102, 1, 0, 0, 2, 0xb0, 1)
GLYPHS = [b"", padded(SIMPLE), padded(COMPOSITE), big("h", 1) + BOUNDS]  # The last is cut short.
LOCATIONS = list(accumulate(map(len, GLYPHS), initial=0))
SEGMENTS = short_map(4, big("4H", 4, 4, 1, 0) + big("2H2x2H2h2H2H", 66, 0xffff, 65, 0xffff, 0, 1, 4, 0, 2, 1))
VARIATIONS = big("H2I", 14, 49, 2) + b"\0\xfe\0" + big("2I", 32, 0) + b"\0\xfe\1" + big("2I", 0, 40) \
    + big("I", 1) + b"\0\0A\1" + big("I", 1) + b"\0\0B\0\2"

TRUETYPE = {
    b"head": head(0), b"maxp": big("IH", 0x10000, 4) + counting("13H"), b"hhea": metrics_header(2),
    b"hmtx": counting("HhHh2h"), b"loca": big("5H", *(at // 2 for at in LOCATIONS)), b"glyf": b"".join(GLYPHS),
    b"OS/2": big("H", 5) + counting("15h10B4I") + b"ANTS" + counting("8H2I7H"),
    b"post": post(0x20000, big("5H", 4, 0, 258, 36, 259) + b"\3leg\6feeler"),
    b"name": names((3, 1, 1, "蟻".encode("utf-16be")), (1, 0, 0, "© café".encode("mac_roman")),
                   (1, 1, 256, b"\x8b\x61")),
    b"cmap": cmap(SEGMENTS, short_map(6, big("4H", 65, 2, 1, 2)), long_map(10, big("2IH", 0x1f41c, 1, 1)),
                  long_map(12, big("4I", 1, 0x1f41c, 0x1f41d, 1)), long_map(13, big("4I", 1, 0, 127, 3)), VARIATIONS,
                  big("H", 99)),
    b"prep": b"\xb0", b"Ants": b"\xab",
}
COMPACT = {
    b"maxp": big("IH", 0x5000, 3), b"CFF ": cff.PLAIN, b"vhea": metrics_header(1), b"vmtx": counting("Hh2h"),
    b"OS/2": big("H", 0) + counting("15h10B4I") + b"ANTS" + counting("3H"), b"post": post(0x30000),
}
WHOLE = {
    **{tag: TRUETYPE[tag] for tag in (b"head", b"maxp", b"hhea", b"hmtx", b"glyf")}, b"post": post(0x30000),
    b"loca": big("5H", *(at // 2 for at in [*LOCATIONS[:4], LOCATIONS[3]])), b"cmap": cmap(SEGMENTS),
}
LAYOUT = {b"GDEF": layout.GDEF, b"GSUB": layout.GSUB, b"GPOS": layout.GPOS, b"BASE": layout.BASE, b"kern": layout.KERN}
VARIABLE = {b"fvar": variations.FVAR, b"avar": variations.AVAR, b"STAT": variations.STAT, b"gvar": variations.GVAR,
            b"HVAR": variations.HVAR, b"MVAR": variations.MVAR}
DRAWING = "<svg>蟻</svg>".encode()
GZIPPED = b"\x1f\x8b\x08" + bytes(7) + struct.pack("<BHh", 1, len(DRAWING), ~len(DRAWING)) + DRAWING \
    + struct.pack("<2I", zlib.crc32(DRAWING), len(DRAWING))
HINTED = {
    b"cvt ": part(20, -1), b"fpgm": b"\xb0\0\x2c\x2d", b"gasp": part(1, 2, 8, 0x0a, 0xffff, 0x05),
    b"hdmx": part(0, 2, big("I", 8), b"\x0b\4\1\2\3\4\0\0", b"\x0c\5\2\3\4\5\0\0"),
    b"VDMX": part(1, 1, 1, b"\1\2\3\4", Link(part(2, b"\x08\x09", 8, 7, -2, 9, 8, -3))),
    b"SVG ": part(0, far(part(2, 1, 1, far(b"<svg/>"), big("I", 6), 2, 3, far(GZIPPED), big("I", len(GZIPPED)))),
                  bytes(4)),
    b"kern": layout.APPLE_KERN, b"DSIG": big("I2H3I4xI", 1, 1, 1, 1, 10, 20, 2) + b"\x30\0",
}
OLD_MAPS = cmap(short_map(0, bytes(65) + b"\1" + bytes(190)), short_map(2, bytes(512) + big("5H", 65, 1, 0, 2, 1)))


def collection() -> bytes:
    """The second font lacks the header of its vertical metrics."""
    first = font(b"true", {b"head": head(1), b"maxp": big("IH", 0x5000, 1), b"loca": bytes(8), b"cmap": OLD_MAPS}, 32)
    second = font(b"typ1", {b"vmtx": bytes(4)}, 32 + len(first))
    return b"ttcf" + big("2H3I12x", 2, 0, 2, 32, 32 + len(first)) + first + second


def careless() -> bytes:
    """Names that are not UTF-16 or not there, maps of the wrong length, and glyphs that stop before instructions."""
    glyphs = big("h", 0) + BOUNDS, big("h", -1) + BOUNDS + big("2H2b", 0x102, 0, 1, 2)
    return font(b"\0\1\0\0", {
        b"head": head(1), b"maxp": big("IH", 0x5000, 2), b"loca": big("3I", 0, 10, 26), b"glyf": b"".join(glyphs),
        b"name": big("15H", 0, 2, 30, 3, 1, 0, 1, 1, 0, 3, 1, 0, 2, 2, 99) + b"A",
        b"cmap": cmap(big("4H", 12, 0, 0, 0), SEGMENTS[:2] + bytes(2) + SEGMENTS[4:])})


if __name__ == "__main__":
    write("opentype", {
        "outlines.ttf": font(b"\0\1\0\0", TRUETYPE), "compact.otf": font(b"OTTO", COMPACT),
        "collection.ttc": collection(), "careless.ttf": careless(), "layout.ttf": font(b"\0\1\0\0", WHOLE | LAYOUT),
        "variable.ttf": font(b"\0\1\0\0", WHOLE | VARIABLE), "hinted.ttf": font(b"\0\1\0\0", WHOLE | HINTED)})
