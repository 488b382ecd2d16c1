"""Bitmaps whose palettes, profiles and offsets are wrong, and codes that mean two things."""
from bmp import MASKS, bmp, color_space, info
from case import clean, rejected, warned
from corpus import counting, little

COLORS = counting("3Bx3Bx")
ROW = b"\x40\0\0\0"
IS_READ = {"pixels": ROW.hex(), "palette[1].red": 6}


def with_offset(file, offset):
    return file[:10] + little("I", offset) + file[14:]


CASES = [
    warned(with_offset(bmp(info(1), COLORS, ROW), 0), "no room for the palette", IS_READ),
    warned(with_offset(bmp(info(1), COLORS, ROW), 54), "no room for the palette", IS_READ),
    rejected(bmp(info(8, colors=3), COLORS, ROW), "runs into the pixels"),
    rejected(bmp(info(8), b"", ROW), "no palette"),
    warned(bmp(info(16, colors=99), b"", ROW), "runs into the pixels", {"pixels": ROW.hex(), "palette": []}),
    warned(bmp(info(16, 3) + MASKS + color_space(b"MBED") + little("3I4x", 4, 999, 3), b"", ROW), "profile",
           {"pixels": ROW.hex(), "profile": None}),
    clean(bmp(info(24, 4, 4) + MASKS + color_space(bytes(4)), b"", ROW), {"header.compression": "Jpeg"}),
    clean(bmp(info(24, 4, 4), b"", ROW), {"header.compression": "Rle24"}),
    rejected(bmp(info(16, 3) + bytes(24), b"", ROW), "not allowed with this compression"),
    clean(bmp(info(1), COLORS, ROW) + b"appended", IS_READ),
]
