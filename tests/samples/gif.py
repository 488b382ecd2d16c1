"""Writes the samples of `gif`."""
from corpus import counting, little, write


def pieces(data: bytes, size: int = 255) -> bytes:
    return b"".join(bytes([len(data[at:at + size])]) + data[at:at + size] for at in range(0, len(data), size)) + b"\0"


def lzw(pixels: bytes, index_bits: int, has_end: bool = True) -> bytes:
    """The textbook compressor, with a table of strings. It clears the table after every 40 codes."""
    clear = 1 << index_bits
    singles = {bytes([index]): index for index in range(clear)}
    table, codes = dict(singles), [(clear, index_bits + 1)]
    while pixels:
        run = max((known for known in table if pixels.startswith(known)), key=len)
        codes.append((table[run], (len(table) + 1).bit_length()))
        table[pixels[:len(run) + 1].ljust(len(run) + 1, b"\xff")] = len(table) + 2
        pixels = pixels[len(run):]
        if len(table) == clear + 40:
            codes.append((clear, (len(table) + 1).bit_length()))
            table = dict(singles)
    if has_end:
        codes.append((clear + 1, (len(table) + 1).bit_length()))
    bits = "".join(f"{code:0{width}b}" for code, width in reversed(codes))
    return int(bits, 2).to_bytes((len(bits) + 7) // 8, "little")


def frame(width: int, height: int, data: bytes, flags: int = 0, palette: bytes = b"") -> bytes:
    return b"," + little("4HB", 1, 2, width, height, flags) + palette + b"\2" + pieces(data, 16)


def screen(version: bytes, flags: int, palette: bytes = b"") -> bytes:
    return b"GIF" + version + little("2H3B", 20, 12, flags, 1, 49) + palette


def application(identifier: bytes, data: bytes) -> bytes:
    return b"!\xff\x0b" + identifier + data


CHECKS = bytes((x // 2 + y) % 4 for y in range(10) for x in range(16))
ROW_PASSES = [(0, 8), (4, 8), (2, 4), (1, 2)]
# Each row spells its own number in base 4.
NUMBERED_ROWS = b"".join(bytes(divmod(y, 4)) for start, step in ROW_PASSES for y in range(start, 10, step))

SAMPLES = {
    "still.gif": screen(b"87a", 0x99, counting("12B")) + frame(16, 10, lzw(CHECKS, 2)) + b";",
    "animated.gif": screen(b"89a", 0) + application(b"NETSCAPE2.0", b"\3\1\5\0\0")
    + b"!\xf9" + pieces(little("BHB", 0x09, 50, 3)) + frame(2, 10, lzw(NUMBERED_ROWS, 2), 0xc1, counting("12B"))
    + b"!\xf9" + pieces(little("BHB", 0x0e, 300, 0)) + frame(9, 1, lzw(b"\1" * 9, 2), 0x80, counting("6B")) + b";",
    "extensions.gif": screen(b"89a", 0) + b"!\xfe" + pieces("café au lait".encode(), 4)
    + b"!\x01\x0c" + counting("4H4B", "<") + pieces(b"hello") + application(b"ANTHILL 1.0", pieces(b"\1\2"))
    + application(b"XMP DataXMP", b"<x/>\1" + bytes(range(255, -1, -1)) + b"\0") + b"!\x77" + pieces(b"\xab") + b";",
    # Extensions of the wrong shape, padding, no last code, too many pixels, and no trailer.
    "careless.gif": screen(b"89a", 0) + b"!\xf9" + pieces(b"\1") + application(b"NETSCAPE2.0", pieces(b"\2"))
    + application(b"XMP DataXMP", pieces(b"<x/>")) + b"\0\0"
    + frame(3, 1, lzw(b"\1\2\3", 2, has_end=False)) + frame(2, 1, lzw(b"\2" * 9, 2)),
}

if __name__ == "__main__":
    write("gif", SAMPLES)
