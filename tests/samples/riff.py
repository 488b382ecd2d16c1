"""Writes the samples of `riff`. Their sound and pictures are a few bytes that play and draw nothing."""
from corpus import big, counting, little, write
from tiff import exif

UNKNOWN = b"\xff" * 4


def chunk(name: bytes, *parts: bytes) -> bytes:
    body = b"".join(parts)
    return name + little("I", len(body)) + body + bytes(len(body) % 2)


def numbers(layout: str) -> bytes:
    return counting(layout, "<")


def wave_format(codec: int) -> bytes:
    return little("HHIIHH", codec, 2, 8000, 32000, 4, 16)


def stream(kind: bytes, header_end: str, *chunks: bytes) -> bytes:
    return chunk(b"LIST", b"strl", chunk(b"strh", kind, b"anty", numbers("IHH8I" + header_end)), *chunks)


def index(name: bytes, words: int, kind: int, entry: bytes) -> bytes:
    return chunk(name, little("HBBI4sQ4x", words, 0, kind, 1, b"00dc", 2**33), entry)


def u24(*values: int) -> bytes:
    return b"".join(value.to_bytes(3, "little") for value in values)


PCM = chunk(b"fmt ", wave_format(1))
FLOAT_GUID = bytes.fromhex("0300000000001000800000aa00389b71")
BROADCAST = little("256s32s32s10s8sQH64x", b"rain", b"ant", b"a1", b"2001-02-03", b"04:05:06", 2**32, 2)
LOSSY = chunk(b"VP8 ", u24(7 << 5 | 0x10), b"\x9d\x01\x2a", little("2H", 5, 0x4003), b"\xab")
LOSSLESS = chunk(b"VP8L", b"\x2f", little("I", 1 << 28 | 2 << 14 | 4), b"\xcd")

SAMPLES = {
    "extensible.wav": chunk(
        b"RIFF", b"WAVE", chunk(b"fmt ", wave_format(0xfffe), little("HHI", 22, 12, 3), FLOAT_GUID),
        chunk(b"fact", numbers("I")), chunk(b"cue ", little("3I4s3I", 1, 7, 2, b"data", 3, 4, 5)),
        chunk(b"smpl", numbers("7I"), little("2I", 1, 0), numbers("6I")),
        chunk(b"LIST", b"adtl", chunk(b"labl", little("I", 7), b"chorus\0")),
        chunk(b"LIST", b"INFO", chunk(b"INAM", b"caf\xe9\0")), chunk(b"JUNK", b"\0"), chunk(b"data", numbers("4B"))),
    "wide.wav": b"RF64" + UNKNOWN + b"WAVE" + chunk(b"ds64", little("3QI", 692, 4, 1, 0)) + PCM
    + b"data" + UNKNOWN + numbers("4B") + chunk(b"bext", BROADCAST, numbers("5h180x"), b"A=PCM\0"),
    "big_endian.wav": b"RIFX" + big("I4s4sIHHIIH", 26, b"WAVE", b"fmt ", 14, 1, 1, 8000, 8000, 1),
    "streamed.wav": b"RIFF" + UNKNOWN + b"WAVE" + PCM + b"data" + UNKNOWN + numbers("3B"),
    "unpadded.wav": chunk(b"RIFF", b"WAVE", chunk(b"note", b"odd")[:-1], PCM, chunk(b"fact", b"\1\2")),
    "movie.avi": chunk(
        b"RIFF", b"AVI ",
        chunk(b"LIST", b"hdrl", chunk(b"avih", numbers("10I16x")),
              stream(b"vids", "4h", chunk(b"strf", little("IiiHH4s", 40, 4, 3, 1, 24, b"MJPG"), numbers("5I")),
                     chunk(b"strn", b"picture\0"), index(b"indx", 4, 0, numbers("QII"))),
              stream(b"auds", "", chunk(b"strf", wave_format(0x55), b"\1\0\xab"), index(b"indx", 1, 0x80, b"data")),
              chunk(b"LIST", b"odml", chunk(b"dmlh", numbers("I")))),
        chunk(b"LIST", b"movi", chunk(b"00dc", b"\xff"), index(b"ix00", 2, 1, little("II", 8, 1 << 31 | 1))),
        chunk(b"idx1", b"00dc", numbers("3I")))
    + chunk(b"RIFF", b"AVIX", chunk(b"LIST", b"movi", chunk(b"LIST", b"rec ", chunk(b"01wb", b"\1\2")))),
    "animated.webp": chunk(
        b"RIFF", b"WEBP", chunk(b"VP8X", b"\x3e\0\0\0", u24(6, 6)), chunk(b"ICCP", b"icc"),
        chunk(b"ANIM", numbers("4BH")), chunk(b"ANMF", u24(1, 2, 4, 2, 40), b"\2", chunk(b"ALPH", b"\x0d\xef"), LOSSY),
        chunk(b"ANMF", u24(0, 0, 4, 2, 80), b"\1", LOSSLESS), chunk(b"EXIF", b"Exif\0\0", exif()),
        chunk(b"XMP ", b"<x/>")),
}

if __name__ == "__main__":
    write("riff", SAMPLES)
