"""Writes the samples of `mp4`. They have every box that it reads, and media data that plays nothing."""
from corpus import big, counting, write


def box(kind: str, *parts: bytes) -> bytes:
    body = b"".join(parts)
    return big("I", 8 + len(body)) + kind.encode("latin1") + body


def full(kind: str, *parts: bytes, version: int = 0, flags: int = 0) -> bytes:
    return box(kind, big("I", version << 24 | flags), *parts)


def table(kind: str, *entries: bytes, version: int = 0) -> bytes:
    return full(kind, big("I", len(entries)), *entries, version=version)


def sized(data: bytes) -> bytes:
    return big("H", len(data)) + data


def descriptor(tag: int, *parts: bytes) -> bytes:
    body = b"".join(parts)
    return bytes([tag, 0x80, len(body)]) + body


def media(handler: bytes, *boxes: bytes) -> bytes:
    header = full("mdhd", counting("4I"), ENGLISH, bytes(2))
    return box("mdia", header, full("hdlr", bytes(4), handler, bytes(12), b"ants\0"), box("minf", *boxes))


def video(codec: str, *boxes: bytes, depth: int = 24, palette_id: int = -1) -> bytes:
    return box(codec, big("6xH16x2H2I4xH32pHh", 1, 64, 48, 72 << 16, 72 << 16, 1, b"ant", depth, palette_id), *boxes)


def audio(codec: str, version: int, *boxes: bytes) -> bytes:
    return box(codec, big("6x2H6x2H4xI", 1, version, 2, 16, 44100 << 16), *boxes)


def tag(name: str, kind: int, value: bytes) -> bytes:
    return box(name, box("data", big("II", kind, 0), value))


ENGLISH = big("H", 5 << 10 | 14 << 5 | 7)
TURN = big("9i", 0, 1 << 16, 0, -1 << 16, 0, 0, 0, 0, 1 << 30)
KEY = counting("16B")
SAMPLE_FLAGS = big("I", 0x0161_0007)

VIDEO_TRACK = box(
    "trak", full("tkhd", counting("3I4xI8x2h"), big("h2x", 128), TURN, big("2I", 64 << 16, 48 << 16), flags=3),
    box("tref", box("chap", big("I", 2))), box("edts", table("elst", big("Iii", 10, -1, 1 << 16))),
    media(b"vide", full("vmhd", counting("4H")), box("dinf", table("dref", full("url ", b"a.mp4\0"))), box(
        "stbl", table("stsd", video("avc1", box("avcC", b"\1\x64\0\x1f\xff\xe1", sized(b"\x67"), b"\1", sized(b"\x68")),
                                    box("pasp", counting("2I")), box("btrt", counting("3I")))),
        table("stts", counting("2I")), table("ctts", big("Ii", 1, -2), version=1), table("stsc", counting("3I")),
        full("stsz", big("4I", 0, 2, 1, 3)), table("stco", big("I", 36)), table("stss", big("I", 1)),
        full("sdtp", b"\x26"), full("sbgp", b"roll", big("4I", 9, 1, 2, 3), version=1),
        full("sgpd", b"roll", big("IIh", 2, 1, -1), version=1),
        full("sgpd", b"rap ", big("3IB", 0, 1, 1, 7), version=1), full("sgpd", b"old ", big("IB", 1, 7)))))

DECODER = descriptor(4, b"\x40\x15\0\0\5", counting("2I"), descriptor(5, b"\x12\x10"))
AAC = descriptor(3, b"\0\1\xe2\0\3\1u\0\4", DECODER, descriptor(6, b"\2"))
SOUND_TRACK = box("trak", media(b"soun", full("smhd", big("h2x", -128)), box(
    "stbl", table("stsd", audio("mp4a", 0, full("esds", AAC)), audio("Opus", 1, box("dOps", counting("BBHIhB")))),
    full("stz2", big("3xBI", 4, 3), b"\x12\x30"), table("co64", big("Q", 2**33)))))

TAGS = box("udta", full("meta", full("hdlr", bytes(4), b"mdir", bytes(13)), box(
    "ilst", tag("©nam", 1, "café".encode()), tag("©ART", 2, "蟻".encode("utf-16be")), tag("tmpo", 21, b"\xff\xfe"),
    tag("plID", 22, b"\1\0"), tag("covr", 13, b"\xff\xd8"), box("----", full("mean", b"org.ants")))))

QUICKTIME_SOUND = table("stsd", audio("twos", 1, counting("4I"), box("wave", box("frma", b"twos"))),
                        audio("lpcm", 2, big("Id", 72, 96000), counting("I4x4I")))
QUICKTIME = box(
    "moov", full("mvhd", big("QQIQih10x", 2**32, 2, 600, 2**33, 1 << 16, 256), TURN, big("24xI", 4), version=1),
    box("trak", box("edts", table("elst", big("Qqi", 2**32, -1, 1 << 15), version=1)),
        box("mdia", full("mdhd", counting("4I"), bytes(4)), full("hdlr", b"mhlrsoun", bytes(12), b"\5sound"),
            box("minf", box("stbl", QUICKTIME_SOUND, full("stsz", counting("2I")))))),
    box("trak", media(b"vide", table("stsd", video("raw ", big("6xH", 0), counting("4H"), depth=8, palette_id=0)))),
    box("trak", media(b"tmcd", table("stsd", box("tmcd", big("6xHB", 1, 2))))),
    box("meta", full("hdlr", bytes(4), b"mdta", bytes(13)), table("keys", box("mdta", b"org.ants.nest"))),
    box("udta", box("©nam", big("H", 3), ENGLISH, b"ant"), bytes(4)))

PROTECTION = box("sinf", box("frma", b"hvc1"), full("schm", b"cbcs", big("I", 0x10000), b"urn:a\0", flags=1),
                 box("schi", full("tenc", b"\0\x19\1\0", KEY, b"\2\xab\xcd", version=1)))
HEVC = box("hvcC", bytes.fromhex("01 21 60000000 900000000000 5d f000 fc fd fa fa 0000 0f 01 a0 0001"), sized(b"\x40"))
FRAGMENTS = [
    box("moov", box("mvex", full("mehd", big("Q", 2**32), version=1), full("trex", counting("4I"), SAMPLE_FLAGS)),
        box("trak", media(b"vide", table("stsd", video("encv", HEVC, PROTECTION)))),
        full("pssh", KEY, big("I", 1), KEY, big("IB", 1, 7), version=1)),
    full("sidx", counting("4I2x"), big("H3I", 1, 1 << 31 | 100, 200, 0x9000_0005)),
    full("emsg", b"urn:a\0old\0", counting("4IB")), full("emsg", counting("IQII"), b"urn:a\0new\0", version=1),
    full("prft", counting("IQI")),
    box("moof", full("mfhd", counting("I")), box(
        "traf", full("tfhd", counting("IQ3I"), SAMPLE_FLAGS, flags=0x3b), full("tfdt", counting("I")),
        full("trun", big("Ii", 1, -8), SAMPLE_FLAGS, big("IIIi", 2, 3, 0, -4), version=1, flags=0xf05),
        full("trun", big("I", 2**32 - 1)), full("saiz", b"cenc", big("IBIB", 0, 0, 1, 8), flags=1),
        table("saio", big("I", 99)), full("senc", counting("IQ")))),
    box("mdat", b"\1\2\3"),
    box("mfra", full("tfra", big("3I", 1, 0b00_01_11, 1), counting("IIBHI")), full("mfro", counting("I")))]

PICTURE = full(
    "meta", full("hdlr", bytes(4), b"pict", bytes(13)), full("pitm", big("H", 1)),
    full("iloc", b"\x44\x84", big("4H", 1, 1, 1, 0), big("QH", 5, 1), counting("3I"), version=1),
    full("iinf", big("H", 2), full("infe", big("HH", 1, 0), b"av01Color\0", version=2),
         full("infe", big("IH", 2, 0), b"mime\0text/xml\0", version=3)),
    full("iref", box("cdsc", big("3H", 2, 1, 1))), box("idat", b"\xab"),
    box("iprp", box("ipco", full("ispe", counting("2I")), full("pixi", b"\3\x08\x08\x08"), box("irot", b"\3"),
                    box("av1C", b"\x81\x25\x4c\0"), box("colr", b"nclx", counting("3H"), b"\x80"),
                    box("colr", b"proficc")),
        table("ipma", big("H3B", 1, 2, 1, 0x84)), full("ipma", big("IIBH", 1, 2, 1, 0x8100), version=1, flags=1)))

# Boxes without their optional fields, a header that is cut short, and media with no handler.
SPARSE = [
    full("tfhd", counting("I")), full("trun", counting("2I"), flags=0x200), full("trun", counting("2I"), flags=0x100),
    full("sbgp", b"roll", bytes(4)), full("sgpd", b"roll", big("3IB", 1, 2, 1, 3), version=2),
    full("esds", descriptor(3, b"\0\1\0")), full("schm", b"cenc", counting("I")), full("tenc", b"\0\0\1\x08", KEY),
    full("pssh", KEY, bytes(4)), full("infe", counting("2H"), b"old\0"), full("iloc", b"\x44\0", big("4H2I", *[1] * 6)),
    full("mvhd"), box("mdia")]

SAMPLES = {
    "sparse.mp4": b"".join(SPARSE),
    "movie.mp4": box("ftyp", b"isom", big("I", 512), b"isommp41")
    + big("I4sQ", 1, b"mdat", 20) + b"\1\2\3\4" + box("uuid", KEY, b"\xab")
    + box("moov", full("mvhd", counting("4I"), big("ih10x", 1 << 16, 256), TURN, big("24xI", 3)), VIDEO_TRACK,
          SOUND_TRACK, TAGS),
    "quicktime.mov": QUICKTIME + box("wide") + big("I4s", 0, b"mdat") + b"\1\2",
    "fragments.mp4": box("styp", b"msdh", bytes(4)) + b"".join(FRAGMENTS),
    "picture.avif": box("ftyp", b"avif", bytes(4), b"mif1") + PICTURE,
}

if __name__ == "__main__":
    write("mp4", SAMPLES)
