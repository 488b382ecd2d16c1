"""Writes the samples of `jpeg`. Their scans are a few bytes that look like markers, and draw nothing."""
from corpus import big, counting, write
from tiff import careless_exif, exif


def segment(marker: int, body: bytes) -> bytes:
    return big("BBH", 0xff, marker, len(body) + 2) + body


def jpeg(*parts: bytes) -> bytes:
    return b"\xff\xd8" + b"".join(parts) + b"\xff\xd9"


def frame(marker: int, height: int = 9, precision: int = 8, components: bytes = b"\1\x21\0\2\x11\0") -> bytes:
    return segment(marker, big("BHHB", precision, height, 17, len(components) // 3) + components)


def scan(first: int, last: int, bits: int, data: bytes, components: bytes = b"\1\1\2\1") -> bytes:
    return segment(0xda, bytes([len(components) // 2, *components, first, last, bits])) + data


JFIF = b"JFIF\0" + big("3B2H", 1, 2, 1, 72, 96)
HUFFMAN = b"\0" + bytes([0, 3] + [0] * 14) + b"\5\6\7" + b"\x11" + bytes([0] * 15 + [1]) + b"\xf0"
QUANTIZATION = segment(0xdb, b"\0" + counting("64B"))
TABLES = QUANTIZATION + segment(0xc4, HUFFMAN)

SAMPLES = {
    "baseline.jpg": jpeg(
        segment(0xe0, JFIF + b"\1\1\xaa\xbb\xcc"), QUANTIZATION, frame(0xc0),
        segment(0xc4, HUFFMAN), segment(0xdd, big("H", 4)), scan(0, 63, 0, b"\x12\xff\0\x34\xff\xd0\x56")),
    "progressive.jpg": jpeg(
        segment(0xdb, b"\x10" + counting("64H")), frame(0xca, height=0), segment(0xcc, b"\x11\5"),
        scan(0, 0, 0x01, b"\1"), segment(0xdc, big("H", 9)), segment(0xdf, b"\x10"),
        scan(1, 63, 0x10, b"\2", b"\2\1"), segment(0xcc, b"\0\1"), scan(0, 0, 0x10, b"\3")),
    "metadata.jpg": jpeg(
        segment(0xe0, b"JFXX\0\x13\0\0"), segment(0xe1, b"Exif\0\0" + exif()),
        segment(0xe1, b"http://ns.adobe.com/xap/1.0/\0<x/>"), segment(0xe2, b"ICC_PROFILE\0\1\2\xab"),
        segment(0xe2, b"MPF\0" + exif()), segment(0xee, b"Adobe" + big("3HB", 100, 1, 2, 1)),
        segment(0xed, b"Photoshop 3.0\0" + b"8BIM\4\4\0\0\0\0\0\1\xcd\0" + b"8BIM\4\5\1a\0\0\0\1\xef"),
        segment(0xe5, b"\1\2"), segment(0xfe, b"caf\xe9"), TABLES, frame(0xc1), scan(0, 63, 0, b"\0")),
    "careless.jpg": jpeg(
        segment(0xe0, JFIF), b"stray\xff\xff", segment(0xe1, b"Exif\0\0" + careless_exif()),
        segment(0xe1, b"Exif\0\0" + exif()[:-4]), segment(0xe1, b"Exif\0\0XX"), b"\xff\x01", frame(0xc0),
        scan(0, 63, 0, b"")),
}

if __name__ == "__main__":
    write("jpeg", SAMPLES)
