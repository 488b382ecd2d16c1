"""Writes the samples of `bmp`: one for each version of the header, and for each kind of compression."""
from corpus import counting, little, write

MASKS = little("4I", 0x0f00, 0x00f0, 0x000f, 0xf000)
RUNS = b"\2\1\0\1"


def bmp(fields: bytes, tables: bytes, pixels: bytes, profile: bytes = b"") -> bytes:
    start = 18 + len(fields) + len(tables)
    size = start + len(pixels) + len(profile)
    return b"BM" + little("I4xII", size, start, 4 + len(fields)) + fields + tables + pixels + profile


def info(depth: int, compression: int = 0, size: int = 0, colors: int = 0, height: int = 1) -> bytes:
    return little("iiHHIIiiII", 2, height, 1, depth, compression, size, 2835, 3780, colors, 0)


def color_space(kind: bytes) -> bytes:
    return kind[::-1] + little("9i3I", *(n << 26 for n in range(1, 10)), 0x10000, 0x18000, 0x24000)


SAMPLES = {
    "core.bmp": bmp(little("4H", 2, 2, 1, 1), counting("6B"), b"\x40\0\0\0\x80\0\0\0"),
    "os2_short.bmp": bmp(little("iiHH", 2, 1, 1, 8), counting("3Bx3Bx"), b"\0\1\0\0"),
    "os2_huffman.bmp": bmp(info(1, 3, 2) + counting("H2xHH4I", "<"), counting("3Bx3Bx"), b"\xab\xcd"),
    "os2_rle24.bmp": bmp(info(24, 4, 6) + bytes(24), b"", b"\2\1\2\3\0\1"),
    "top_down_unpadded.bmp": bmp(info(24, height=-2), b"", counting("6B2x6B")),
    "rle8.bmp": bmp(info(8, 1, len(RUNS), 2), counting("3Bx3Bx"), RUNS),
    "rle4_no_size.bmp": bmp(info(4, 2, 0, 1), counting("3Bx"), RUNS),
    "masks.bmp": bmp(info(16, 3), MASKS[:12], counting("4B")),
    "alpha_masks.bmp": bmp(info(16, 6), MASKS, counting("4B")),
    "unknown_no_sizes.bmp": b"BM" + bytes(4) + bmp(info(16, 99), b"", b"\xab")[6:],
    "v2.bmp": bmp(info(16, 3) + MASKS[:12], b"", counting("4B")),
    "v3_png.bmp": bmp(info(0, 5, 4) + MASKS, b"", b"\x89PNG"),
    "v4_jpeg.bmp": bmp(info(0, 4, 2) + MASKS + color_space(bytes(4)), b"", b"\xff\xd8"),
    "v5.bmp": bmp(info(32, 3) + MASKS + color_space(b"MBED") + little("3I4x", 4, 132, 3), b"", counting("8B"), b"icc"),
}

if __name__ == "__main__":
    write("bmp", SAMPLES)
