#!/usr/bin/env python3
"""Damages the samples of the bundled formats, and checks what `formic decode` says of each."""
import re
import tempfile
from pathlib import Path

from lib import ROOT, Checks, formic

FORMATS = ROOT / "tests/corpus/formats"

# The sample; an offset, or the bytes whose first place is meant; what is written there; and what must be said.
DAMAGE = [
    ("zip/fields.zip", b"\x4b\xcc", b"\x4b\xca", r"error: .*members\[0\]\.local\.content.*CRC-32"),
    ("zip/fields.zip", b"PK\3\4", b"PK\3\5", r"error: .*members\[0\]\.local"),
    ("zip/fields.zip", 395 + 10, b"\4", r"error: .*does not have the stated members"),
    ("zip/fields.zip", 395 + 17, b"\x7f", r"error: .*not where it should be"),
    ("zip/descriptors.zip", b"PK\7\x08", b"PK\7\x08?", r"warning: .*members\[0\]\.local\.descriptor"),
    ("tar/pax.tar", 0, b"G", r"error: .*members\[0\]\.header\.checksum"),
    ("tar/pax.tar", b"18 path", b"17", r"error: .*members\[1\]\.extensions\[0\]\.body"),
    ("tar/v7.tar", 0, b"", r"warning: .*two blocks of zeros"),
    ("tar/v7.tar", 0, bytes(512), r"error: .*no header at the start"),
    ("elf/powerpc.elf", 4, b"\3", r"error: .*header\.class"),
    ("elf/powerpc.elf", 380 + 20, b"\1", r"error: .*ends early"),
    ("elf/powerpc.elf", 540 + 8, bytes(8) + b"\1", r"warning: .*sections\[5\].*past the end"),
    ("elf/powerpc.elf", 460 + 23, b"\x1f", r"warning: .*sections\[3\]\.body"),
    ("elf/powerpc.elf", 212 + 16, b"\1", r"warning: .*sections\[3\]\.body.*name"),
    ("java_class/Ant.class", 7, b"\2", r"error: .*major_version"),
    ("java_class/Ant.class", 10, b"\2", r"error: .*no constant with this tag"),
    ("java_class/Ant.class", b"\0\x21\0\x0b", b"\0\x21\0\1", r"error: .*this_class.*should be a class"),
    ("java_class/Ant.class", b"\x10\xfe", b"\xfe", r"error: .*methods\[0\].*instructions"),
    ("wasm/version2.wasm", b"\x20\1\x0e", b"\xff", r"error: .*instructions\[2\].*no such instruction"),
    ("wasm/version2.wasm", b"\x20\1\x0e", b"\x02\x40", r"error: .*instructions\[20\].*end of the slice"),
    ("wasm/version2.wasm", b"\x20\1\x0e", b"\x0b\x0b", r"error: .*sections\[9\]\.body\[0\]\.body"),
    ("sqlite/overflow.db", 16, b"\3", r"error: .*header\.page_size"),
    ("sqlite/overflow.db", 31, b"\7", r"error: .*shorter than its header says"),
    ("sqlite/overflow.db", 512 + 11, b"\2", r"error: .*may form a circle"),
    ("sqlite/overflow.db", 512 + 11, b"\3", r"error: .*pages of the table are out of order"),
    ("sqlite/overflow.db", 2 * 512 + 4, b"\0", r"error: .*more cells than its header says"),
    ("sqlite/overflow.db", 100 + 4, b"\0", r"error: .*in schema.*more cells than its header says"),
    ("sqlite/overflow.db", 4 * 512 - 1, b"\0", r"error: .*no page 0"),
    ("sqlite/overflow.db", 5 * 512 + 3, b"\6", r"warning: .*free list"),
    ("bmp/rle8.bmp", 34, b"\2", r"error: .*pixels.*goes on past the size"),
    ("flac/metadata.flac", 0x5b, b"\2", r"warning: .*more tags than are counted"),
    ("pe/library.dll", b"Sleep", b"s", r"warning: .*checksum"),
    ("pe/library.dll", 64 + 24, b"\7\1", r"error: .*neither PE32 nor PE32\+"),
    ("macho/library.dylib", 16, b"\x0d", r"error: .*commands\[12\]"),
    ("macho/library.dylib", 16, b"\x0b", r"warning: .*more commands or sections"),
    ("mp4/movie.mp4", 759, bytes(161), r"error: .*boxes\[3\].*wiped or damaged"),
    ("mp4/movie.mp4", 779, bytes(141), r"warning: .*may have been wiped"),
    ("mp4/movie.mp4", 763 + 11, b"\0", r"warning: .*more than its count says"),
    ("mp4/picture.avif", 0x62, b"\0\0\0\1", r"warning: .*ends early: a chunk of samples"),
    ("mp4/fragments.mp4", 462 + 28, b"\1", r"warning: .*ends early: its `sidx`"),
    ("riff/animated.webp", b"VP8L", bytes(4), r"error: .*the frame has no picture"),
    ("riff/movie.avi", 444, bytes(4), r"warning: .*zeros where a chunk should be"),
    ("tiff/circle.tif", 8, bytes(18), r"error: .*empty, or has been wiped"),
    ("elf/powerpc.elf", 620, bytes(40), r"warning: .*may have been wiped"),
    ("elf/powerpc.elf", 24, bytes(28), r"warning: .*header is blank"),
    ("opentype/outlines.ttf", b"post", bytes(4), r"warning: .*has been wiped"),
    ("pcap/ethernet.pcap", 1 << 20, bytes(16), r"warning: .*zeros where a packet should be"),
    ("gzip/three_members.gz", 29, b"?", r"warning: .*no member, or a damaged one"),
    ("pcap/odd.pcap", 0, b"", r"(?s)warning: .*packets\[0\].*cut short.*packets\[1\].*circle.*packets\[2\].*version"),
    ("pcap/odd.pcap", 3, b"\xa2", r"error: .*magic number"),
    ("pcapng/two_sections.pcapng", 36, b"\x2c", r"error: .*length_again"),
    ("pcapng/two_sections.pcapng", 108 + 8, b"\2", r"warning: .*no block has described the interface"),
]


def check_damage(checks, path):
    for name, place, patch, expected in DAMAGE:
        data = (FORMATS / name).read_bytes()
        offset = place if isinstance(place, int) else data.index(place)
        path.write_bytes(data[:offset] + patch + data[offset + len(patch):])
        result = formic("decode", "--json", Path(name).parent, path)
        checks.expect(re.search(expected, result.stderr) and result.returncode == ("error: " in expected),
                      f"{name}, with {patch.hex()} at {offset}: not /{expected}/ but {result.stderr}")


def check_joined(checks, path):
    for name, expected in (("tar/pax.tar", "more members follow"), ("mp4/movie.mp4", "a second `moov` box")):
        path.write_bytes(2 * (FORMATS / name).read_bytes())
        result = formic("decode", "-q", Path(name).parent, path)
        checks.expect(expected in result.stderr, f"{name}, twice over, gives {result.stderr}")


def check_cut_mark(checks, path):
    path.write_bytes(b"\x30\x80\x05\0\0")
    result = formic("decode", "-q", "der", path)
    checks.expect("ends early" in result.stderr, f"half a mark for the end of a value gives {result.stderr}")


def check_whole_and_cut(checks, path):
    samples = sorted({FORMATS / name for name, *_ in DAMAGE}) + sorted(FORMATS.glob("*/ant.*[!n]"))
    for sample, line in zip(samples, formic("identify", *samples).stdout.splitlines(), strict=True):
        checks.expect(line == f"{sample}: {sample.parent.name}", f"identify says {line}")
        data = sample.read_bytes()
        path.write_bytes(data[:len(data) // 2 - 1])
        result = formic("decode", "-q", sample.parent.name, path)
        checks.expect(result.returncode == 1, f"half of {sample} is accepted")
        error = result.stderr.rpartition("error: ")[2]
        checks.expect("ends early" in error and not re.search(r"\b_[a-z]", error), f"half of {sample} gives {error}")


with tempfile.TemporaryDirectory() as scratch:
    all_checks = Checks()
    check_damage(all_checks, Path(scratch) / "damaged")
    check_joined(all_checks, Path(scratch) / "joined")
    check_cut_mark(all_checks, Path(scratch) / "mark")
    check_whole_and_cut(all_checks, Path(scratch) / "cut")
    all_checks.finish()
