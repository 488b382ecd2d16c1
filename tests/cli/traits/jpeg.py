"""Pictures that break each rule of T.81's annex B. Where libjpeg can still show one, that is a warning."""
from case import clean, rejected, warned
from corpus import big
from jpeg import HUFFMAN, JFIF, QUANTIZATION, TABLES, frame, jpeg, scan, segment

FRAME = frame(0xc0)
SCAN = scan(0, 63, 0, b"\x12")
DC_SCAN = scan(0, 0, 0, b"\x12")
LINES = segment(0xdc, big("H", 40))
RESOURCE = b"8BIM\4\4\0\0\0\0\0\6ab\0\0cd"
HEIGHT = "segments[2].body.Frame.height"


def picture(*parts):
    return jpeg(TABLES, *parts)


def with_segment(marker, body):
    return picture(segment(marker, body), FRAME, SCAN)


def photoshop(*parts):
    return picture(*(segment(0xed, b"Photoshop 3.0\0" + part) for part in parts), FRAME, SCAN)


def huffman(name, *counts):
    return bytes([name, *counts]).ljust(17, b"\0") + bytes(sum(counts))


CASES = [
    clean(picture(FRAME, SCAN) + b"appended"),
    clean(jpeg(TABLES)),
    clean(picture(frame(0xc0, height=0), SCAN, LINES), {HEIGHT: 40}),
    clean(picture(frame(0xc0, height=0), TABLES, scan(0, 63, 0, b"\1\xff\xd0\2\xff"), LINES), {HEIGHT: 40}),
    warned(picture(FRAME, SCAN, LINES), "another height"),
    rejected(picture(frame(0xc0, height=0), SCAN), "no Dnl segment"),

    # Frames
    rejected(picture(frame(0xc0, precision=12), SCAN), "precision"),
    clean(picture(frame(0xc1, precision=12), SCAN)),
    rejected(picture(frame(0xc2, precision=9), DC_SCAN), "precision"),
    clean(jpeg(segment(0xc4, huffman(0, 1)), frame(0xc3, precision=16), scan(1, 0, 0, b"\0"))),
    rejected(picture(frame(0xc3, precision=17), scan(1, 0, 0, b"\0")), "precision"),
    *(rejected(picture(frame(0xc0, components=bytes([1, factors, 0])), SCAN), "sampling") for factors in (0x01, 0x15)),
    rejected(picture(frame(0xc0, components=b"\1\x11\4"), SCAN), "quantization_table"),
    rejected(picture(frame(0xc2, components=b"\1\x11\0" * 5), DC_SCAN), "at most 4 components"),
    warned(picture(frame(0xc0, components=b"\1\x11\0" * 2), scan(0, 63, 0, b"\0", b"\1\1" * 2)), "same id"),
    rejected(picture(segment(0xc0, FRAME[4:] + b"\0"), SCAN), r"segments\[2\].body"),
    rejected(picture(FRAME, SCAN, FRAME, SCAN), "more than one frame"),
    clean(picture(frame(0xde), frame(0xc1), SCAN, frame(0xc5), SCAN)),
    rejected(picture(FRAME, b"\xff\xd8", SCAN), "starts before"),

    # Scans
    rejected(picture(FRAME, scan(0, 63, 0, b"\0", b"")), "component_count"),
    rejected(picture(FRAME, scan(0, 63, 0, b"\0", b"\1\1\3\1")), "frame lacks"),
    rejected(picture(FRAME, scan(0, 63, 0, b"\0", b"\1\1\1\1")), "twice"),
    rejected(picture(FRAME, scan(0, 63, 0, b"\0", b"\1\1" * 5)), "more than 4"),
    rejected(picture(FRAME, segment(0xda, SCAN[4:])), r"segments\[3\].body"),
    rejected(picture(frame(0xc0, components=b"\1\x33\0\2\x21\0"), SCAN), "10 blocks"),
    warned(picture(FRAME, scan(0, 63, 0, b"\0", b"\1\1")), "in no scan"),
    warned(picture(FRAME, scan(0, 0, 0, b"\0")), "sequential"),
    warned(picture(FRAME, scan(0, 63, 0, b"")), "no data"),
    *(rejected(picture(frame(0xc2), scan(*span, 0, b"\0", b"\1\1")), "range") for span in [(0, 5), (6, 5), (1, 64)]),
    rejected(picture(frame(0xc2), scan(1, 5, 0, b"\0")), "one component"),
    *(rejected(picture(frame(0xc2), scan(0, 0, bits, b"\0")), "refine") for bits in (0x0e, 0x20)),
    rejected(picture(frame(0xc3), scan(8, 0, 0, b"\0")), "predictor"),
    clean(picture(FRAME, scan(0, 63, 0, b"".join(bytes([1, 0xff, 0xd0 + n % 8]) for n in range(10))))),
    clean(picture(FRAME, scan(0, 63, 0, b"\1\xff\xff\xd0\2\xff\xff")), {"segments[3].data": "01ffffd002"}),
    warned(picture(FRAME, scan(0, 63, 0, b"\1\xff\xd0\2\xff\xd2\3")), "out of turn"),
    rejected(picture(FRAME, SCAN)[:-2], "ends early"),

    # Tables
    warned(jpeg(QUANTIZATION, FRAME, SCAN), "Huffman tables are left out"),
    warned(jpeg(segment(0xc4, HUFFMAN), FRAME, SCAN), "quantization tables are left out"),
    rejected(picture(frame(0xc0, components=b"\1\x11\0\2\x11\1"), SCAN), "quantization table that is not defined"),
    rejected(picture(FRAME, scan(0, 63, 0, b"\0", b"\1\x11\2\1")), "DC table is not defined"),
    rejected(picture(FRAME, scan(0, 63, 0, b"\0", b"\1\x09\2\1")), "AC table is not defined"),
    warned(picture(segment(0xc4, huffman(2, 1)), FRAME, scan(0, 63, 0, b"\0", b"\1\x21\2\1")), "baseline"),
    rejected(with_segment(0xdb, b"\4" + b"\1" * 64), "id"),
    warned(with_segment(0xdb, b"\1" + bytes(64)), "value is 0"),
    rejected(with_segment(0xc4, huffman(0x04, 1)), "id"),
    rejected(with_segment(0xc4, huffman(0x20, 1)), "class"),
    rejected(with_segment(0xc4, huffman(0, 1, 3)), "more codes of some length"),
    rejected(with_segment(0xc4, huffman(0, *[0] * 14, 200, 57)), "more than 256"),
    rejected(with_segment(0xc4, huffman(0, 1)[:-1] + b"\x11"), "16 bits"),
    warned(with_segment(0xc4, huffman(0, 1, 2)), "all ones"),
    rejected(with_segment(0xdd, bytes(3)), r"segments\[2\].body"),

    # What the picture does not need
    warned(with_segment(0xed, b"Photoshop 3.0\0" + b"8BIN" + bytes(8)), "Photoshop resources"),
    clean(photoshop(RESOURCE[:14], RESOURCE[14:16], RESOURCE[16:] + RESOURCE)),
    warned(photoshop(RESOURCE[:14], RESOURCE[16:]), "Photoshop resources"),
    clean(with_segment(0xed, b"Photoshop 3.0\0" + b"PHUT" + bytes(8) + bytes(3))),
    warned(with_segment(0x42, b""), "reserved"),
    warned(with_segment(0xe0, JFIF + b"\1\1\0"), "thumbnail", {"segments[2].body.Jfif.x_density": 72}),
    clean(with_segment(0xee, b"Adobe" + big("3HB", 0x101, 0, 0, 2)), {"segments[2].body.Adobe.transform": "Ycck"}),
]
