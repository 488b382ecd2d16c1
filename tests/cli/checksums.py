#!/usr/bin/env python3
"""An edit leaves no size, count or checksum stale, even one that no spec checks: it is updated, or the edit is refused.

Each file is built here from its format's specification, before and after the change, and the bytes must agree.
"""
import io
import json
import struct
import tempfile
import zipfile
import zlib
from pathlib import Path

from lib import ROOT, Checks, formic

CORPUS = ROOT / "tests/corpus/formats"
V4_ENDS, V6_ENDS = bytes([10, 0, 0, 1, 10, 0, 0, 2]), bytes(15) + b"\1" + bytes(15) + b"\2"
FAR = bytes(range(32, 48))
PACKET = "packets[0].frame.payload"


class Bench:
    def __init__(self, folder):
        self.checks, self.source, self.target = Checks(), folder / "in", folder / "out"

    def run(self, command, spec, data, *arguments):
        self.source.write_bytes(data)
        self.target.unlink(missing_ok=True)
        result = formic(command, ROOT / f"formats/{spec}.fmc", self.source, *arguments, "-o", self.target)
        return result.stderr, self.target.read_bytes() if self.target.exists() else None

    def edits(self, spec, before, after, *edits, reader=bytes):
        errors, written = self.run("edit", spec, before, *edits)
        self.checks.expect(written and reader(written) == after, f"{spec} {edits} gives other bytes: {errors}")

    def refuses(self, spec, data, words, *edits, command="edit"):
        errors, written = self.run(command, spec, data, *edits)
        self.checks.expect(written is None and words in errors, f"{spec} {edits} does not say `{words}`: {errors}")

    def value(self, spec, data):
        self.source.write_bytes(data)
        return json.loads(formic("decode", ROOT / f"formats/{spec}.fmc", self.source, "--json").stdout)

    def encodes(self, spec, value, wanted, reader=bytes):
        errors, written = self.run("encode", spec, json.dumps(value).encode())
        self.checks.expect(written and reader(written) == wanted, f"{spec} is encoded as other bytes: {errors}")


def internet_sum(data):
    return struct.pack(">H", 0xfffe - (int.from_bytes(data + bytes(len(data) % 2), "big") - 1) % 0xffff)


def udp(ends, payload=b"abcd", port=4000):
    header = struct.pack(">HHH", port, 4001, 8 + len(payload))
    return header + internet_sum(ends + struct.pack(">HH", 17, 8 + len(payload)) + header + payload) + payload


def ipv4(payload, options=b"", flags=0, protocol=17):
    header = struct.pack(">BBHHHBB", 0x45 + len(options) // 4, 0, 20 + len(options + payload), 1, flags, 64, protocol)
    return b"\x08\0" + header + internet_sum(header + V4_ENDS + options) + V4_ENDS + options + payload


def ipv6(kind, extension, payload):
    extension = bytes([17, len(extension) // 8]) + extension
    header = struct.pack(">IHBB", 6 << 28, len(extension + payload), kind, 64)
    return b"\x86\xdd" + header + V6_ENDS + extension + payload


def capture(packet, has_fcs=False, cut=0, snap_length=65535):
    frame = bytes(12) + packet
    frame += struct.pack("<I", zlib.crc32(frame)) if has_fcs else b""
    header = struct.pack("<IHHiIII", 0xa1b2c3d4, 2, 4, 0, 0, snap_length, 1)
    return header + struct.pack("<IIII", 0, 0, len(frame) - cut, len(frame)) + frame[:len(frame) - cut]


def check_packets(bench):
    longer = PACKET + '.payload.payload.Other="6c6f6e676572"'
    source, next_stop = V6_ENDS[:16], V6_ENDS[16:]
    for build in (
        lambda data: capture(ipv4(udp(V4_ENDS, data)), has_fcs=True),
        lambda data: capture(ipv4(udp(V4_ENDS[:4] + FAR[:4], data), b"\1\x83\7\4" + FAR[:4])),
        lambda data: capture(ipv6(43, b"\0\2" + bytes(20) + FAR, udp(source + FAR, data))),
        lambda data: capture(ipv6(43, b"\0\0" + bytes(20) + FAR, udp(V6_ENDS, data))),
        lambda data: capture(ipv6(43, b"\3\1\x0d\x50\0\0abc" + bytes(5), udp(source + next_stop[:13] + b"abc", data))),
        lambda data: capture(ipv6(43, b"\4\1\1\0\0\0" + FAR + next_stop, udp(source + FAR, data))),
        lambda data: capture(ipv6(60, b"\1\2\0\0\xc9\x10" + FAR, udp(FAR + next_stop, data))),
    ):
        bench.edits("pcap", build(b"abcd"), build(b"longer"), longer)
    bench.edits("pcap", capture(ipv4(udp(V4_ENDS)), cut=2), capture(ipv4(udp(V4_ENDS, port=9)), cut=2),
                PACKET + ".payload.source_port=9")

    moved = PACKET + '.source="10.0.0.9"'
    bench.refuses("pcap", capture(ipv4(udp(V4_ENDS), flags=0x2000)), "fragment", moved)
    bench.refuses("pcap", capture(ipv4(udp(V4_ENDS), protocol=136)), "kept as bytes", moved)
    bench.refuses("pcap", capture(ipv6(43, b"\x09\1" + bytes(20), udp(V6_ENDS))), "routing header", longer)
    bench.refuses("pcap", capture(b"\x88\xccabc", has_fcs=True), "checksum", 'packets[0].frame.source="010203040506"')
    bench.refuses("pcap", capture(b"\0\3abc"), "length", PACKET + '.Other="00"')
    bench.refuses("pcap", capture(ipv4(udp(V4_ENDS)), snap_length=46), "snap_length", longer)


def check_packet_hash(bench):
    def block(kind, body):
        return struct.pack("<II", kind, len(body) + 12) + body + struct.pack("<I", len(body) + 12)

    def hashed(data):
        option = struct.pack("<HHBI7x", 3, 5, 2, zlib.crc32(data))
        return (block(0x0a0d0d0a, struct.pack("<IHHq", 0x1a2b3c4d, 1, 0, -1)) + block(1, struct.pack("<H6x", 147))
                + block(6, struct.pack("<12xII", 4, 4) + data + option))

    packet = "sections[0].blocks[2].body"
    changed, digest = packet + '.frame.Other="77787970"', struct.pack("<I", zlib.crc32(b"wxyp")).hex()
    renewed = f'{packet}.options[0].value.Hash.digest="{digest}"'
    bench.refuses("pcapng", hashed(b"abcd"), "hash", changed)
    bench.edits("pcapng", hashed(b"abcd"), hashed(b"wxyp"), changed, renewed)


def check_dns(bench):
    def message(name, kind=5):
        question = bytes([len(name)]) + name + b"\3org\0\0\1\0\1"
        answer = b"\xc0\x0c" + struct.pack(">HHIH", kind, 1, 60, 4) + b"\1w\xc0" + bytes([13 + len(name)])
        return struct.pack(">6H", 1, 0x8000, 1, 1, 0, 0) + question + answer

    renamed = 'questions[0].name="bee.org"', 'answers[0].name="bee.org"'
    bench.encodes("dns", bench.value("dns", message(b"a")), message(b"a"))
    bench.edits("dns", message(b"a"), message(b"bee"), *renamed)
    bench.refuses("dns", message(b"a", kind=47), "may point to a name", *renamed)


def check_block_gzip(bench):
    def content(data):
        return struct.unpack_from("<H", data, 16)[0] + 1 == len(data) and zlib.decompress(data, 31)

    tail = zlib.compress(b"a", 0)[2:-4] + struct.pack("<II", zlib.crc32(b"a"), 1)
    block = b"\x1f\x8b\x08\x04\0\0\0\0\0\xff\6\0BC\2\0" + struct.pack("<H", 17 + len(tail)) + tail
    bench.edits("gzip", block, b"longer", 'members[0].data="6c6f6e676572"', reader=content)
    value = bench.value("gzip", block)
    value["members"][0]["data"] = b"longer".hex()
    bench.encodes("gzip", value, b"longer", reader=content)


def check_dictzip(bench):
    def dictionary(name):
        packer = zlib.compressobj(wbits=-15)
        chunk = packer.compress(b"a") + packer.flush(zlib.Z_FULL_FLUSH)
        header = b"\x1f\x8b\x08\x0c\0\0\0\0\0\3\x0c\0RA" + struct.pack("<5H", 8, 1, 58315, 1, len(chunk))
        return header + name + b"\0" + chunk + packer.flush() + struct.pack("<II", zlib.crc32(b"a"), 1)

    longer = f'members[0].data="{bytes(range(20)).hex()}"'
    bench.edits("gzip", dictionary(b"a"), dictionary(b"bee"), 'members[0].name="bee"')
    bench.refuses("gzip", dictionary(b"a"), "dictzip", longer)
    bench.edits("gzip", dictionary(b"a"), bytes(range(20)), longer, "--delete", "members[0].extra.body.Subfields[0]",
                reader=lambda data: zlib.decompress(data, 31))
    bench.refuses("gzip", json.dumps(bench.value("gzip", dictionary(b"a"))).encode(), "dictzip", command="encode")


def check_zip(bench):
    overruled = (ROOT / "tests/files/unicode-path.zip").read_bytes()
    bench.encodes("zip", bench.value("zip", overruled), overruled)
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_BZIP2) as archive:
        archive.writestr("a", "abc")
    bench.refuses("zip", file.getvalue(), "`crc32`", 'members[0].local.content={"Compressed":"00"}')
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("a", "abc")
        archive.start_dir += file.write(struct.pack("<QQ", 24, 24) + b"APK Sig Block 42")
    bench.refuses("zip", file.getvalue(), "signed APK", 'members[0].local.content={"Data":"00"}')
    bench.refuses("zip", file.getvalue(), "signed APK", "members[0].external_attributes=1")


def check_animation(bench):
    def chunk(kind, body):
        return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))

    def animation(frames):
        def control(number):
            return chunk(b"fcTL", struct.pack(">5I2H2B", number, 1, 1, 0, 0, 1, 1, 0, 0))

        row = zlib.compress(b"\0\0")
        later = control(1) + chunk(b"fdAT", b"\0\0\0\2" + row) if frames > 1 else b""
        return (b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", struct.pack(">IIB4x", 1, 1, 8))
                + chunk(b"acTL", struct.pack(">II", frames, 0)) + control(0) + chunk(b"IDAT", row) + later
                + chunk(b"IEND", b""))

    shorter = "--delete", "chunks[4]", "--delete", "chunks[5]"
    bench.refuses("png", animation(2), "acTL", *shorter)
    bench.edits("png", animation(2), animation(1), "chunks[1].body.frames=1", *shorter)
    value = bench.value("png", animation(2))
    del value["chunks"][4:6]
    bench.refuses("png", json.dumps(value).encode(), "acTL", command="encode")


def riff(form, *chunks):
    body = form + b"".join(name + struct.pack("<I", len(data)) + data + bytes(len(data) % 2) for name, data in chunks)
    return b"RIFF" + struct.pack("<I", len(body)) + body


def check_riff(bench):
    def sound(samples, rate=8000):
        return riff(b"WAVE", (b"fmt ", struct.pack("<HHIIHHH", 7, 1, rate, rate, 1, 8, 0)),
                    (b"fact", struct.pack("<I", len(samples))), (b"data", samples))

    def picture(*metadata):
        return riff(b"WEBP", (b"VP8X", bytes([4 * len(metadata)]) + bytes(9)), (b"VP8L", b"\x2f\0\0\0\0"), *metadata)

    longer = 'chunks[2].body.Samples="61626364"'
    bench.refuses("riff", sound(b"ab"), "fact", longer)
    bench.edits("riff", sound(b"ab"), sound(b"abcd"), longer, "chunks[1].body.sample_count=4")
    bench.edits("riff", sound(b"ab"), sound(b"ab", 11025), "chunks[0].body.sample_rate=11025")
    bench.refuses("riff", sound(b"ab"), "block_size", "chunks[0].body.channels=2")
    value = bench.value("riff", sound(b"ab"))
    value["chunks"][2]["body"]["Samples"] = "61626364"
    bench.refuses("riff", json.dumps(value).encode(), "fact", command="encode")
    described = picture((b"XMP ", b"<x/>"))
    bench.refuses("riff", described, "VP8X", "--delete", "chunks[2]")
    bench.edits("riff", described, picture(), "--delete", "chunks[2]", "chunks[0].body.has_xmp=false")


def check_exif(bench):
    def photo(orientation, maker=b"Maker\0"):
        table = struct.pack(">H2H2I2HI2HI", 2, 271, 2, len(maker), 38, 274, 3, 1, orientation, 0, 0)
        exif = b"Exif\0\0MM\0*\0\0\0\x08" + table
        return b"\xff\xd8\xff\xe1" + struct.pack(">H", 2 + len(exif + maker)) + exif + maker + picture[2:]

    picture = (CORPUS / "jpeg/baseline.jpg").read_bytes()
    entries = "segments[0].body.Exif.directories[0].entries"
    bench.edits("jpeg", photo(1), photo(6), entries + "[1].value.Shorts[0]=6")
    bench.edits("jpeg", photo(1), photo(1, b"Other\0"), entries + '[0].value.Strings[0]="Other"')
    bench.refuses("jpeg", photo(1), "error", entries + '[0].value.Strings[0]="A longer name"')


def check_font(bench):
    def total(data):
        return sum(struct.unpack(f">{-(-len(data) // 4)}I", data + bytes(-len(data) % 4))) % 2**32

    def font(revision):
        head = struct.pack(">4I2H34x", 1 << 16, revision << 16, 0, 0x5f0f3cf5, 0, 1000)
        directory = struct.pack(">I4H4s3I", 1 << 16, 1, 16, 0, 0, b"head", total(head), 28, len(head))
        adjustment = struct.pack(">I", (0xb1b0afba - total(directory + head)) % 2**32)
        return directory + head[:8] + adjustment + head[12:] + b"\0\0"

    bench.edits("opentype", font(1), font(2), "head.revision=2")


def check_programs(bench):
    def windows(timestamp, signature=b""):
        def image(checksum):
            header = struct.pack("<4sHHIIIHH", b"PE", 0x14c, 0, timestamp, 0, 0, 224, 2)
            optional = struct.pack("<H30xII24xI24xI32xII88x", 0x10b, 512, 512, checksum, 16, 312 * bool(signature),
                                   len(signature))
            return b"MZ" + bytes(58) + b"\x40\0\0\0" + header + optional + signature

        return image((int.from_bytes(image(0), "little") - 1) % 0xffff + 1 + len(image(0)))

    bench.edits("pe", windows(1), windows(123456789), "header.timestamp=123456789")
    signed = windows(1, struct.pack("<IHH", 8, 0x200, 2))
    bench.refuses("pe", signed, "signed", "header.timestamp=2")
    bench.edits("pe", signed, signed, "header.timestamp=1")
    bench.refuses("pe", (CORPUS / "pe/library.dll").read_bytes(), "signed", "header.timestamp=2")
    library = (CORPUS / "elf/x86_64.elf").read_bytes()
    bench.refuses("elf", library, "hash table", "sections[3].body.Symbols[1].name_offset=0")
    apple = struct.pack("<12I", 0xfeedfacf, 0x100000c, 0, 2, 1, 16, 0, 0, 0x1d, 16, 48, 4) + bytes(4)
    bench.refuses("macho", apple, "signed", "header.flags=1")

    module = b"\0asm\1\0\0\0" + b"\7\5\1\1a\0\0" + b"\0\x11\x10sourceMappingURL"
    bench.refuses("wasm", module, "source map", 'sections[0].body.Exports[0].name="longer"')


def main():
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch))
        for check in (check_packets, check_packet_hash, check_dns, check_block_gzip, check_dictzip, check_zip,
                      check_animation, check_riff, check_exif, check_font, check_programs):
            check(bench)
    bench.checks.finish()


main()
