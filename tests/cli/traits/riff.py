"""RIFF files as writers on a pipe leave them, and with damage to chunks that are and are not needed."""
from case import clean, rejected, warned
from corpus import little
from riff import LOSSLESS, PCM, UNKNOWN, chunk

SAMPLES = b"\1\0\2\0\3\0\4\0\5\0\6\0"
DATA = chunk(b"data", SAMPLES)
INFO = chunk(b"LIST", b"INFO", chunk(b"INAM", b"ant\0"))
TOO_LARGE = b"id3 " + little("I", 99) + b"ID3\0"
FRAME = chunk(b"00dc", b"\xff\xd8")
IS_READ = {"chunks[1].body.Samples": SAMPLES.hex()}


def wave(size, *chunks):
    return b"RIFF" + little("I", size) + b"WAVE" + b"".join(chunks)


def piped(size, data_size):
    return wave(size, PCM, b"data", little("I", data_size), SAMPLES)


def wide(*chunks):
    sizes = chunk(b"ds64", little("3QI4sQ", 52 + sum(map(len, chunks)), len(SAMPLES), 2**32, 1, b"axml", 2))
    return b"RF64" + UNKNOWN + b"WAVE" + sizes + b"".join(chunks)


CASES = [
    # As SoX (with blocks of 4 and 6 bytes), arecord, GStreamer, LAME, FFmpeg and flac leave the sizes.
    *(clean(piped(size + 36, size), IS_READ) for size in (0x7ffff000, 0x7fffeffc, 0x80000000, 0x7fff0000, 0x7fffffff)),
    clean(piped(2**32 - 1, 2**32 - 1), {**IS_READ, "size": 48, "chunks[1].size": 12}),
    clean(piped(2**32 - 1, 2**32 - 37), IS_READ),
    clean(piped(0, 0), IS_READ),
    warned(piped(36, 0), "past the stated size", IS_READ),
    warned(piped(8, 0), "past the stated size", IS_READ),
    clean(chunk(b"RIFF", b"WAVE", PCM, chunk(b"data"), INFO), {"chunks[1].body.Samples": "", "chunks[2].id": "LIST"}),
    *(clean(b"RIFF" + size + b"AVI LIST" + size + b"movi" + FRAME, {"chunks[0].body.List.chunks[0].size": 2})
      for size in (UNKNOWN, bytes(4))),

    clean(wide(PCM, b"data" + UNKNOWN + SAMPLES, b"axml" + UNKNOWN + b"<>", chunk(b"fact", UNKNOWN)),
          {"size": 118, "chunks[2].size": 12, "chunks[3].size": 2, "chunks[4].body.Fact.sample_count": 2**32}),
    rejected(wide(PCM, b"data" + UNKNOWN + SAMPLES)[:-2], r"chunks\[2\].body"),

    clean(chunk(b"RIFF", b"WAVE", PCM, DATA) + b"TAG" + b"a title".ljust(125, b"\0"), IS_READ),
    warned(wave(48, PCM, DATA, INFO), "past the stated size", {"chunks[2].id": "LIST"}),
    warned(wave(200, PCM, DATA), "smaller than it says", IS_READ),
    rejected(wave(200, PCM), "ends early"),
    rejected(piped(136, 100), r"chunks\[1\].body"),

    # With no padding, the next header has the look of one even from its second byte.
    clean(chunk(b"RIFF", b"WAVE", PCM, chunk(b"note", b"odd")[:-1], chunk(b"data", bytes(64))), {"chunks[2].size": 64}),
    clean(chunk(b"RIFF", b"WAVE", PCM, chunk(b"note", b"odd")[:-1], b" ", DATA), {"chunks[2].id": "data"}),

    warned(chunk(b"RIFF", b"WAVE", PCM, DATA, TOO_LARGE), "larger than the rest", IS_READ),
    warned(chunk(b"RIFF", b"WAVE", PCM, DATA, chunk(b"LIST", b"INFO", TOO_LARGE)), r"chunks\[2\]", IS_READ),
    warned(chunk(b"RIFF", b"WAVE", PCM), "is missing"),
    rejected(chunk(b"RIFF", b"WAVE", PCM, TOO_LARGE, DATA), "larger than the rest"),
    rejected(chunk(b"RIFF", b"WAVE", chunk(b"fmt ", b"\1\0"), DATA), r"chunks\[0\].body"),
    rejected(chunk(b"RIFF", b"AVI ", chunk(b"LIST", b"movi", FRAME, TOO_LARGE)), r"chunks\[0\].body"),
    rejected(chunk(b"RIFF", b"WEBP", LOSSLESS.replace(b"\x2f", b"\x2e")), r"chunks\[0\].body"),
    warned(chunk(b"RIFF", b"WEBP", LOSSLESS, chunk(b"EXIF", b"XX")), r"chunks\[1\].body"),
]
