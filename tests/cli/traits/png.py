"""Pictures that keep and break each rule of PNG."""
import zlib

from case import clean, rejected, warned
from png import GRAY, GRAY_ALPHA, INDEXED, PALETTE, RGB, RGBA, SPLIT, chunk, data, frame, header, packed, png

DEPTHS = {GRAY: (1, 2, 4, 8, 16), RGB: (8, 16), INDEXED: (1, 2, 4, 8), GRAY_ALPHA: (8, 16), RGBA: (8, 16)}
CHANNELS = {GRAY: 1, RGB: 3, INDEXED: 1, GRAY_ALPHA: 2, RGBA: 4}
ADAM7 = header(width=2, height=2, methods=(0, 0, 1))
IS_READ = {"image_data": "007f"}


def of_depth(color, depth):
    rows = bytes(1 + (depth * CHANNELS[color] + 7) // 8)
    picture = png(header(color, depth), PALETTE if color == INDEXED else b"", data(rows))
    return clean(picture) if depth in DEPTHS[color] else rejected(picture, "bit depth")


def animation(stream, count=2):
    return png(header(), packed("acTL", "II", count, 0), frame(0, 0), data(), frame(1, 0),
               chunk("fdAT", b"\0\0\0\2" + stream))


CASES = [
    *(of_depth(color, depth) for color in DEPTHS for depth in (0, 1, 2, 3, 4, 8, 16, 32)),
    rejected(png(chunk("tEXt", b"a\0b"), header(), data()), "IHDR"),
    rejected(png(chunk("CgBI", bytes(4)), header(), data()), "Apple's CgBI"),
    rejected(png(header(), header(), data()), "more than one IHDR"),
    rejected(png(header(width=0), data()), "width"),
    rejected(png(header(height=2**31), data()), "height"),
    rejected(png(header(color=5), data()), "color"),
    rejected(png(header(methods=(1, 0, 0)), data()), "compression"),
    rejected(png(header(methods=(0, 1, 0)), data()), "filter"),
    rejected(png(header(methods=(0, 0, 2)), data()), "interlace"),
    rejected(png(chunk("IHDR", header()[8:-4] + b"\0"), data()), r"chunks\[0\].body"),
    rejected(png(header(), data())[:-12], r"chunks\[2\]"),

    # The palette matters only if pixels are indices.
    rejected(png(header(INDEXED), data()), "needs a PLTE"),
    rejected(png(header(INDEXED), PALETTE, PALETTE, data()), "more than one PLTE"),
    rejected(png(header(INDEXED), data(), PALETTE), "after an IDAT"),
    rejected(png(header(INDEXED), chunk("PLTE", bytes(3 * 257)), data()), "more than 256"),
    rejected(png(header(INDEXED), chunk("PLTE", bytes(4)), data()), r"chunks\[1\].body"),
    warned(png(header(), PALETTE, data()), "may not have a PLTE", IS_READ),
    warned(png(header(RGB), data(bytes(4)), PALETTE), "after an IDAT"),
    warned(png(header(RGB), chunk("PLTE", bytes(4)), data(bytes(4))), r"chunks\[1\].body"),

    clean(animation(SPLIT, count=2**32 - 1)),

    # Image data
    rejected(png(header()), "no IDAT"),
    rejected(png(header(), chunk("IDAT", SPLIT[:3]), chunk("prVt"), chunk("IDAT", SPLIT[3:])), "between two IDAT"),
    rejected(png(header(), data()[:-4] + bytes(4)), r"chunks\[1\].crc"),
    rejected(png(header(), chunk("IDAT", SPLIT[:-4] + bytes(4))), "adler32"),
    rejected(png(header(height=2), data()), "too few bytes"),
    rejected(png(header(RGBA, 16, 2**31 - 1, 2**31 - 1), data()), "too few bytes"),
    rejected(png(header(height=2), data(b"\4\x09\5\0")), "filter type"),
    rejected(png(ADAM7, data(b"\0\x09\1\x09\5\x09\x09")), "filter type"),
    clean(png(ADAM7, data(b"\0\x09\1\x09\4\x09\x09"))),
    warned(png(header(), data(bytes(3))), "too many bytes"),
    warned(png(header(), chunk("IDAT", SPLIT + b"\1")), "goes on after its end", IS_READ),
    clean(png(header(), data()) + b"appended", IS_READ),

    # What the picture does not need
    warned(png(header(), chunk("tEXt", b"a\0b")[:-4] + bytes(4), data()), r"chunks\[1\].crc", IS_READ),
    warned(png(header(), chunk("gAMA", b"\0"), data()), r"chunks\[1\].body", IS_READ),
    warned(png(header(), data(), packed("gAMA", "I", 1)), "belongs before", IS_READ),
    warned(png(header(GRAY_ALPHA), packed("tRNS", "H", 1), data(bytes(3))), "may not have a tRNS"),
    warned(png(header(), chunk("NEWs"), data()), "critical"),
    warned(png(header(), chunk("a1b2"), data()), "four letters"),
    warned(png(header(), data(), chunk("IEND", b"\0")), "IEND chunk is not empty", IS_READ),
    warned(animation(SPLIT[:-1]), "frame_data", {"frame_data": ["007f", None]}),
    warned(animation(zlib.compress(b"\0")), "too few bytes", {"frame_data": ["007f", None]}),
]
