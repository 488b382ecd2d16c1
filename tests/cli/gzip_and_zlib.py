#!/usr/bin/env python3
"""Holds inflate, zlib and gzip to Python's zlib. With --write, it writes the corpus's gzip samples."""
import json
import random
import struct
import sys
import tempfile
import zlib
from pathlib import Path

from lib import BACK_ENDS, ROOT, Checks, decode_each, is_error

STRATEGIES = (zlib.Z_DEFAULT_STRATEGY, zlib.Z_FILTERED, zlib.Z_HUFFMAN_ONLY, zlib.Z_RLE, zlib.Z_FIXED)


def deflated(data, level=9):
    return zlib.compress(data, level)[2:-4]


def member(data, flags=0, optional=b"", level=9):
    head = struct.pack("<BBBBIBB", 0x1F, 0x8B, 8, flags, 1000000000, 2, 3) + optional
    if flags & 2:
        head += struct.pack("<H", zlib.crc32(head) & 0xFFFF)
    return head + deflated(data, level) + struct.pack("<II", zlib.crc32(data), len(data))


SAMPLES = {
    "every_field": member(b"ant, ant, ant\n", 0x1F, b"\x08\0AP\x00\x00BC\0\0" + b"caf\xe9.txt\0" + b"a comment\0"),
    "three_members": member(b"stored", level=0) + member(b"") + member(b"abbaabaaabbbabaababbbaaababbaabbbbabaaaa" * 2),
    "utf8_comment": member(b"", 0x10, "fourmi é\0".encode()),
    "bare_extra": member(b"!", 4, b"\3\0xyz"),
}


def flipped(data, index, mask=1):
    changed = bytearray(data)
    changed[index] ^= mask
    return bytes(changed)


INVALID_GZIP = [
    ("members[0].method", flipped(member(b"a"), 2)),
    ("members[0].flags", member(b"a", 0x20)),
    ("members[0].header_crc", flipped(member(b"a", 2), 10)),
    ("members[0].crc32", flipped(member(b"a"), -5)),
    ("members[1].size", member(b"a") + flipped(member(b"a"), -1)),
    ("members[1]", member(b"a") + member(b"a")[:5]),
    ("members", b""),
]


def contents(rng):
    words = [rng.randbytes(rng.randint(1, 12)) for _ in range(300)]
    far = rng.randbytes(32500)
    skewed = bytes(min(int(rng.expovariate(0.35)), 255) for _ in range(20000))
    return [b"", b"a", bytes(70000), far + far[:1000], skewed, b"".join(rng.choices(words, k=3000))]


def streams(rng):
    """zlib streams with every kind of block, and then some with one bit wrong."""
    for content in contents(rng):
        for level, strategy in [(0, 0), (1, 0), *((9, strategy) for strategy in STRATEGIES)]:
            packer = zlib.compressobj(level, strategy=strategy)
            cut = rng.randint(0, len(content))
            flush = rng.choice((zlib.Z_NO_FLUSH, zlib.Z_SYNC_FLUSH, zlib.Z_BLOCK))
            yield packer.compress(content[:cut]) + packer.flush(flush) + packer.compress(content[cut:]) + packer.flush()
    small = zlib.compress(bytes(rng.choices(b"aaaabbc", k=200)))
    for _ in range(150):
        yield flipped(small, rng.randrange(len(small)), 1 << rng.randrange(8))


def inflated_by_zlib(stream):
    try:
        return zlib.decompress(stream).hex()
    except zlib.error:
        return None


def saved(folder, suffix, files):
    paths = [folder / f"{index}.{suffix}" for index in range(len(files))]
    for path, content in zip(paths, files):
        path.write_bytes(content)
    return paths


def test(folder):
    checks = Checks()
    zlibs = saved(folder, "zlib", list(streams(random.Random(1951))))
    gzips = saved(folder, "gz", [content for _, content in INVALID_GZIP])
    for back_end, options in BACK_ENDS.items():
        for path, outcome in decode_each("zlib", zlibs, *options).items():
            found = None if is_error(outcome) else json.loads(outcome)["data"]
            checks.expect(found == inflated_by_zlib(path.read_bytes()), f"{path.name}, in {back_end}: {outcome[:200]}")
        for (reason, _), outcome in zip(INVALID_GZIP, decode_each("gzip", gzips, *options).values()):
            checks.expect(is_error(outcome) and reason in outcome, f"{back_end}: expected {reason}, not {outcome}")
    checks.finish()


if sys.argv[1:] == ["--write"]:
    for name, sample in SAMPLES.items():
        (ROOT / f"tests/corpus/formats/gzip/{name}.gz").write_bytes(sample)
else:
    with tempfile.TemporaryDirectory() as scratch:
        test(Path(scratch))
