"""Writes the samples of `midi`."""
from corpus import big, write


def chunk(kind: bytes, body: bytes) -> bytes:
    return kind + big("I", len(body)) + body


def header(layout: int, tracks: int, division: int, more: bytes = b"") -> bytes:
    return chunk(b"MThd", big("3H", layout, tracks, division) + more)


def meta(kind: int, body: bytes = b"") -> bytes:
    return bytes([0, 0xff, kind, len(body)]) + body


def track(*events: bytes) -> bytes:
    return chunk(b"MTrk", b"".join(events))


END = meta(0x2f)
TEXTS = ["café".encode(), b"\xa9 ants", b"march", b"drum", b"la", b"verse", b"curtain", b"piano", b"port"]

SAMPLES = {
    "song.mid": header(1, 2, 96)
    + track(meta(0, big("H", 7)), *(meta(kind, text) for kind, text in enumerate(TEXTS, 1)), meta(0x20, b"\2"),
            meta(0x21, b"\1"), meta(0x51, b"\x07\xa1\x20"), meta(0x54, b"\x61\2\3\4\5"), meta(0x58, b"\6\3\x24\x08"),
            meta(0x59, b"\xfd\1"), meta(0x7f, b"\0\0\x41"), meta(0x60, b"\xab"), END)
    + track(bytes.fromhex("00 c2 05  00 b2 07 64  00 92 3c 40  60 3e 41  81 00 82 3c 00  ff ff ff 7f a2 3e 10"),
            bytes.fromhex("00 d2 11  00 e2 01 40  00 f0 02 7e 7f  00 f7 02 09 f7"), END),
    # Running status across a meta event, messages for a cable, a short tempo, tracks that do not end, and padding.
    "careless.mid": header(2, 2, 0xe728, b"\0\0") + chunk(b"XFIH", b"\1")
    + track(b"\0\x90\x3c\x40", meta(0), b"\0\x3c\0", meta(0x51, b"\1"),
            bytes.fromhex("00 f1 01  00 f2 01 02  00 f3 03  00 f6  00 f8  00 fa  00 fb  00 fc  00 fe"))
    + track() + b"\x1a" * 9,
}

if __name__ == "__main__":
    write("midi", SAMPLES)
