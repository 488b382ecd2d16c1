"""Movies with bytes that are no boxes, text of each kind, and fields that the brand or a later field decides."""
from case import clean, rejected, warned
from corpus import big, counting
from mp4 import ENGLISH, audio, box, descriptor, full, media, table

ISO = box("ftyp", b"isom", bytes(4))
QUICKTIME = box("ftyp", b"qt  ", bytes(4))
MOVIE = ISO + box("moov") + box("mdat", b"\1\2")
TRACK = box("trak")
IS_READ = {"boxes[2].body.Data": "0102"}
IN_MOVIE = "boxes[1].body.Boxes[0].body"


def title(language, text):
    return QUICKTIME + box("moov", box("udta", box("©nam", big("H", len(text)), language, text)))


def titled(language, text, meant):
    return clean(title(language, text), {f"{IN_MOVIE}.Boxes[0].body.UserText[0].text": meant})


def named(brand, component, name, meant):
    handler = full("hdlr", component, b"soun", bytes(12), name)
    return clean(brand + box("moov", handler), {f"{IN_MOVIE}.Handler.name": meant})


def sound(brand, version, entry, **fields):
    path = f"{IN_MOVIE}.Boxes[2].body.Boxes[0].body.Entries.boxes[0].body.AudioEntry"
    return clean(brand + box("moov", media(b"soun", table("stsd", entry, version=version))),
                 {f"{path}.{name}": value for name, value in fields.items()})


def coded(codec, settings, **fields):
    return sound(ISO, 0, audio(codec, 0, box("btrt", bytes(12)), settings), **fields)


def aac(settings, **fields):
    decoder = descriptor(4, b"\x40" + bytes(12), descriptor(5, bytes.fromhex(settings)))
    return coded("mp4a", full("esds", descriptor(3, bytes(3), decoder)), **fields)


def without_media(flags):
    where = box("dinf", table("dref", full("url ", flags=flags)))
    return ISO + box("moov", box("minf", where, box("stbl", table("stco", big("I", 99)))))


CASES = [
    *(warned(MOVIE + tail, "is no box", IS_READ)
      for tail in (b"\n", bytes(4), bytes(99), b"TAGa title, and an artist", b"\0\0\1\0free", b"\0\0\0\3\1\2\3\4")),
    rejected(MOVIE[:-1], r"boxes\[2\].body"),
    rejected(ISO + b"\0\0\1\0free" + box("moov"), r"boxes\[1\].body"),
    rejected(ISO + box("mdat") + b"\0\0\1", "ends early"),
    warned(ISO + box("mdat", b"\1"), "no `moov`"),
    warned(without_media(flags=1), "ends early"),
    clean(without_media(flags=0)),
    warned(MOVIE + box("moof", box("traf", full("trun", big("I", 1)))), "ends early"),
    clean(ISO + box("moov") + big("I4sQB", 1, b"mdat", 17, 7), {"boxes[2].size": 17, "boxes[2].large_size": 17}),
    clean(ISO + box("moov") + big("I4sB", 0, b"mdat", 7), {"boxes[2].size": 9, "boxes[2].body.Data": "07"}),

    clean(ISO + box("moov", TRACK, bytes(12))),
    warned(ISO + box("moov", TRACK, b"\0\0\1\0udta"), "is no box", {"boxes[1].body.Boxes[0].type": "trak"}),
    rejected(ISO + box("moov", b"\0\0\1\0udta", TRACK), r"boxes\[1\].body"),
    warned(ISO + box("moov", box("udta", box("©nam", b"\1"))), r"boxes\[1\]"),
    rejected(ISO + box("moov", full("mvhd")), r"boxes\[1\]"),
    *(rejected(ISO + box("moov", box("stbl", full(kind, big("2I", 0, 9) if kind == "stsz" else big("I", 9)))), "boxes")
      for kind in ("stsd", "stts", "stsc", "stsz", "stco", "co64")),
    rejected(ISO + box("moof", box("traf", full("trun", big("I", 9), flags=0x200))), "too small"),

    titled(bytes(2), b"caf\x8e", "café"),
    titled(bytes(2), "café".encode(), "café"),
    titled(b"\x7f\xff", b"caf\x8e", "café"),
    titled(big("H", 11), "蟻".encode("shift_jis"), "蟻"),
    titled(big("H", 32), "муравей".encode("mac_cyrillic"), "муравей"),
    warned(title(big("H", 14), "μυρμήγκι".encode("mac_greek")), "text"),
    titled(ENGLISH, "café".encode(), "café"),
    titled(ENGLISH, "\ufeffcafé".encode("utf-16be"), "café"),

    named(ISO, bytes(4), b"!" + b"a" * 32 + b"\0", "!" + "a" * 32),
    named(ISO, b"mhlr", b"\3ant", "ant"),
    named(QUICKTIME, b"mhlr", b"\4caf\x8e\0\0", "café"),
    named(QUICKTIME, b"mhlr", b"SoundHandler\0", "SoundHandler"),
    clean(QUICKTIME + box("moov", box("meta", box("free"))), {f"{IN_MOVIE}.Metadata.header": None}),

    sound(QUICKTIME, 0, audio("twos", 1, b"\0\0\0\1abcd", bytes(8)), **{"quicktime.Packets.samples": 1}),
    sound(ISO, 1, audio("ipcm", 1, box("\1abc", bytes(8)), full("srat", big("I", 96000))),
          quicktime=None, sample_rate=96000),
    sound(QUICKTIME, 0, audio("lpcm", 2, big("IdI4xI", 72, 192000, 6, 24), counting("3I")),
          sample_rate=192000, channels=6, bits_per_sample=24),
    aac("1230", channels=6, sample_rate=44100),
    aac("1008", channels=1, sample_rate=96000),
    aac("1781770008", channels=1, sample_rate=192000),
    aac("e9880800", channels=2, sample_rate=96000),
    aac("1200", channels=2),
    coded("alac", full("alac", big("9xB10xI", 6, 176400)), channels=6, sample_rate=176400),
    coded("fLaC", full("dfLa", big("14xI", 96000 << 12 | 2 << 9)), channels=3, sample_rate=96000),
    coded("Opus", box("dOps", big("BB9x", 0, 1)), channels=1),
    coded("ac-3", box("dac3", bytes.fromhex("503de0")), channels=6),
    coded("ec-3", box("dec3", bytes.fromhex("0e00600f00")), channels=6),
]
