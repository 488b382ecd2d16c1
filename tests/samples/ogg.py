"""Writes the samples of `ogg`."""
from corpus import little, write

CONTINUED, FIRST, LAST = 1, 2, 4


def crc(data: bytes) -> int:
    state = 0
    for byte in data:
        state ^= byte << 24
        for _ in range(8):
            state = state << 1 ^ (0x104C11DB7 if state >> 31 else 0)
    return state


def page(serial: int, sequence: int, flags: int, *packets: bytes, unfinished: bytes = b"") -> bytes:
    sizes = b"".join(b"\xff" * (len(packet) // 255) + bytes([len(packet) % 255]) for packet in packets)
    sizes += b"\xff" * (len(unfinished) // 255)
    front = b"OggS" + little("BBqII", 0, flags, 10 * sequence if packets else -1, serial, sequence)
    back = bytes([len(sizes)]) + sizes + b"".join(packets) + unfinished
    return front + little("I", crc(front + bytes(4) + back)) + back


OPENING = page(1, 0, FIRST, b"OpusHead")
CUT = page(1, 1, 0, b"whole", unfinished=b"a" * 255)
WHOLE = OPENING + page(1, 1, LAST, b"end")
CODECS = [b"\1vorbis", b"\x7fFLAC", b"Speex   ", b"\x80theora", b"fishead\0", b"?"]

write("ogg", {
    "interleaved.ogg": OPENING + page(2, 0, FIRST, b"\x80theora") + CUT + page(2, 1, 0, b"", b"c" * 255)
    + page(1, 2, CONTINUED, unfinished=b"b" * 255) + page(2, 2, LAST) + page(1, 3, CONTINUED | LAST, b"", b"end"),
    "chained.ogg": b"".join(page(7, 0, FIRST | LAST, codec) for codec in CODECS),
    "tagged.ogg": b"ID3\4\0\0\0\0\0\2\0\0" + WHOLE + b"TAG" + bytes(125),
    "stopped.ogg": OPENING + page(1, 1, 0, b"last"),
    "broadcast.ogg": OPENING + page(1, 90, CONTINUED, unfinished=b"x" * 255)
    + page(1, 91, CONTINUED | LAST, b"y", b"z"),
    "no_first_page.ogg": page(1, 5, LAST, b"late"),
    "restarted.ogg": OPENING + WHOLE,
    "bad/crc.ogg": WHOLE[:-1] + b"!",
    "bad/capture.ogg": WHOLE + b"Ogg!" + WHOLE[4:],
    "bad/cut_capture.ogg": WHOLE + b"Ogg",
    "bad/cut_packet.ogg": OPENING + CUT,
    "bad/not_continued.ogg": OPENING + CUT + page(1, 2, LAST, b"new"),
    "bad/ends_in_packet.ogg": OPENING + page(1, 1, LAST, unfinished=b"a" * 255),
    "bad/many_streams.ogg": b"".join(page(serial, 0, FIRST) for serial in range(257)),
})
