"""Streams in the bundled formats, for the tests of `--each`. A maker gives the bytes of the element with a number,
around some data."""
import gzip
import struct
import tarfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass

REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def pcap_packet(number, data):
    return struct.pack("<4I", number, 0, len(data), len(data)) + data


def pcapng_block(kind, body):
    body += bytes(-len(body) % 4)
    return struct.pack("<II", kind, len(body) + 12) + body + struct.pack("<I", len(body) + 12)


def pcapng_packet(number, data):
    return pcapng_block(6, struct.pack("<5I", 0, 0, number, len(data), len(data)) + data)


def tar_member(number, data):
    header = tarfile.TarInfo(str(number))
    header.size = len(data)
    return header.tobuf() + data + bytes(-len(data) % 512)


def ogg_page(number, data, flags=None):
    data = data[:65000]
    sizes = bytes([255] * (len(data) // 255) + [len(data) % 255])
    before = b"OggS\0" + struct.pack("<BqII", 2 * (number == 0) if flags is None else flags, 0, 7, number)
    after = bytes([len(sizes)]) + sizes + data
    mirrored = zlib.crc32((before + bytes(4) + after).translate(REVERSED_BITS), 0xffffffff) ^ 0xffffffff
    return before + mirrored.to_bytes(4, "big").translate(REVERSED_BITS) + after


@dataclass(frozen=True)
class Maker:
    arguments: list[str]
    element: Callable[[int, bytes], bytes]
    start: bytes = b""
    elements_in_start: int = 0


PCAP_HEADER = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 147)
PCAPNG_SECTION = pcapng_block(0x0A0D0D0A, struct.pack("<IHHq", 0x1A2B3C4D, 1, 0, -1))
PCAPNG_INTERFACE = pcapng_block(1, struct.pack("<HHI", 147, 0, 0))
MAKERS = {
    "pcap": Maker(["--each", "packets"], pcap_packet, PCAP_HEADER),
    "pcapng": Maker(["--each", "sections[*].blocks"], pcapng_packet, PCAPNG_SECTION + PCAPNG_INTERFACE, 2),
    "tar": Maker(["--each", "members"], tar_member),
    "gzip": Maker(["--each", "members"], lambda _, data: gzip.compress(data, 1)),
    "ogg": Maker(["--each", "pages"], ogg_page),
    "msgpack": Maker(["--entry", "sequence", "--each", "."], lambda _, data: b"\xdd" + struct.pack(">I", len(data) // 9)
                     + b"".join(b"\xcf" + data[i:i + 8] for i in range(0, len(data) // 9 * 8, 8))),
    "cbor": Maker(["--entry", "sequence", "--each", "."], lambda _, data: b"\x9f"
                  + b"".join(b"\x1b" + data[i:i + 8] for i in range(0, len(data) // 9 * 8, 8)) + b"\xff"),
}
