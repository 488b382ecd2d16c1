#!/usr/bin/env python3
"""With no option set, a file of 1 MB that unpacks to gigabytes is refused within 1.1 GB and ten seconds of processor
time, by a message that names the option which raises the limit. Ordinary files of 100 MB pass."""
import os
import re
import struct
import subprocess
import sys
import zlib
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

sys.path.append(str(Path(__file__).resolve().parents[1] / "cli"))

from lib import BACK_ENDS, FORMIC, Checks  # noqa: E402

MILLION = 1000000


def flat_gif():
    """LZW's table fills with ever longer runs, and the longest is then repeated."""
    codes = [(4, 3), (0, 3), *((code, code.bit_length()) for code in range(6, 4096)), *[(4095, 12)] * 660000]
    bits = "".join(f"{code:0{width}b}" for code, width in reversed(codes))
    data = int(bits, 2).to_bytes((len(bits) + 7) // 8, "little")
    pieces = b"".join(bytes([len(data[at:at + 255])]) + data[at:at + 255] for at in range(0, len(data), 255))
    return b"GIF89a\xff\xff\xff\xff\0\0\0," + struct.pack("<4HBB", 0, 0, 65535, 65535, 0, 2) + pieces + b"\0;"


def zeros(millions):
    """Raw DEFLATE."""
    packer = zlib.compressobj(9, wbits=-15)
    blocks = [packer.compress(bytes(MILLION)) + packer.flush(zlib.Z_SYNC_FLUSH) for _ in range(2)]
    return blocks[0] + blocks[1] * (millions - 1) + packer.flush()


def gzip_member(data):
    packer = zlib.compressobj(wbits=31)
    return packer.compress(data) + packer.flush()


def flat_png():
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
    header = struct.pack(">II5B", MILLION - 1, 1000, 8, 0, 0, 0, 0)
    packed = b"\x78\xda" + zeros(1000) + struct.pack(">HH", 1000 * MILLION % 65521, 1)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", header) + chunk(b"IDAT", packed) + chunk(b"IEND", b"")


def flat_zstd():
    """Each block of four bytes is a run of 128 KiB."""
    run = (131072 << 3 | 2).to_bytes(3, "little") + b"\0"
    return b"\x28\xb5\x2f\xfd\0\x38" + run * 250000 + b"\1\0\0"


def overlapping_zip():
    """Every entry of the directory leads to the same member."""
    packed = zeros(50)
    fields = struct.pack("<5H3I2H", 20, 0, 8, 0, 33, zlib.crc32(bytes(50 * MILLION)), len(packed), 50 * MILLION, 1, 0)
    member, entry, count = b"PK\3\4" + fields + b"a" + packed, b"PK\1\2\x14\0" + fields + bytes(14) + b"a", 20000
    return member + entry * count + b"PK\5\6" + struct.pack("<4H2IH", 0, 0, count, count, len(entry) * count,
                                                            len(member), 0)


def bombs():
    yield "gif", flat_gif()
    yield "gzip", b"\x1f\x8b\x08" + bytes(7) + zeros(1000) + bytes(8)
    yield "gzip", gzip_member(bytes(MILLION)) * 1000
    yield "png", flat_png()
    yield "zstd", flat_zstd()
    yield "zip", overlapping_zip()


def ordinary():
    """Each has 100 MB, packed or not."""
    yield "gzip", gzip_member(bytes(100 * MILLION))
    yield "gzip", gzip_member(bytes(Random(1).choices(b"abcdefgh    ", k=MILLION))) * 230


def decode(spec, *options):
    """Gives the exit status, the messages, the seconds and the peak memory."""
    done = subprocess.run(["time", "-q", "-f", "%U %S %M", FORMIC, "decode", spec, "input", "--json", *options],
                          stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8")
    *messages, usage = done.stderr.splitlines()
    user, system, kilobytes = usage.split()
    return done.returncode, "\n".join(messages[-3:]), float(user) + float(system), 1024 * int(kilobytes)


def main():
    checks = Checks()
    os.environ["CFLAGS"] = "-O1"
    for spec, data in bombs():
        Path("input").write_bytes(b"")
        decode(spec, "--native")  # The C compiler is not what is measured.
        Path("input").write_bytes(data)
        for way, options in BACK_ENDS.items():
            status, message, seconds, memory = outcome = decode(spec, *options)
            is_named = re.search(r"error: .*the (\w+) limit .*; raise it with `--max-\1`", message)
            checks.expect(status == 1 and is_named and seconds < 10 and memory < 1100 * MILLION,
                          f"a {spec} bomb of {len(data)} bytes, in {way}, should be refused: {outcome}")
    for spec, data in ordinary():
        Path("input").write_bytes(data)
        outcome = decode(spec, "--native")
        checks.expect(outcome[:2] == (0, ""), f"an ordinary {spec} file of {len(data)} bytes should pass: {outcome}")
    Path("greedy.fmc").write_text("format main = yield [0u64; 100 * remaining]")
    limit = re.search(r"the memory limit of (\d+) bytes", decode("greedy.fmc", "--max-work=1000G")[1])
    checks.expect(limit and int(limit[1]) > 128 * len(data), f"the limit should grow with the input: {limit}")
    checks.finish()


with TemporaryDirectory() as folder:
    os.chdir(folder)
    main()
