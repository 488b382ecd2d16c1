"""Writes the samples of `zip`."""
import zlib
from dataclasses import dataclass

from corpus import counting, little, write

TEXT = b"ant, ant, ant\n"
DEFLATED = bytes.fromhex("4bcc2bd1514884125c00")
WIDE = 0xFFFFFFFF


@dataclass
class Member:
    name: bytes
    method: int = 0
    flags: int = 0
    extra: bytes = b""
    descriptor: bytes = b""
    is_wide: bool = False


def field(kind: int, data: bytes) -> bytes:
    return little("2H", kind, len(data)) + data


def archive(members: list[Member], comment: bytes = b"", is_wide: bool = False) -> bytes:
    body = directory = b""
    for member in members:
        data = DEFLATED if member.method == 8 else TEXT
        common = little("5H", 20, member.flags, member.method, 0x645C, 0x2B29)
        sums = little("3I", zlib.crc32(TEXT), len(data), len(TEXT))
        offset, extra = len(body), member.extra
        body += b"PK\3\4" + common + (bytes(12) if member.descriptor else sums) + little("2H", len(member.name), 0)
        body += member.name + data + member.descriptor
        if member.is_wide:
            extra = field(1, little("3Q", len(TEXT), len(data), offset))
            sums, offset = sums[:4] + little("2I", WIDE, WIDE), WIDE
        directory += b"PK\1\2\x1e\3" + common + sums + little("5H2I", len(member.name), len(extra), 0, 0, 1, 0, offset)
        directory += member.name + extra
    count = len(members)
    end = little("4H2I", 0, 0, count, count, len(directory), len(body))
    if is_wide:
        record = b"PK\6\6" + little("Q2H2I4Q", 44, 45, 45, 0, 0, count, count, len(directory), len(body))
        directory += record + b"PK\6\7" + little("IQI", 0, len(body) + len(directory), 1)
        end = b"\xff" * 16
    return body + directory + b"PK\5\6" + end + little("H", len(comment)) + comment


EXTRA = (field(0x5455, b"\3" + counting("I", "<")) + field(0x7875, b"\1\2\xe8\3\1\x64")
         + field(0x5855, counting("2I", "<")) + field(0x000A, little("I2H", 0, 1, 24) + counting("3Q", "<"))
         + field(0x7075, b"\1\0\0\0\0caf\xc3\xa9") + field(0x1234, b"?") + b"\0\0")
CRC = little("I", zlib.crc32(TEXT))

write("zip", {
    "empty.zip": archive([]),
    "fields.zip": archive([Member(b"caf\x82", 8, extra=EXTRA), Member(b"bzip2", 12),
                           Member(b"secret", 99, 1, field(0x9901, b"\2\0AE\3\x08\0"))], b"a comment"),
    "descriptors.zip": archive([Member("é".encode(), 8, 0x808, descriptor=b"PK\7\x08" + CRC + little("2I", 10, 14)),
                                Member(b"bare", 0, 8, descriptor=CRC + little("2Q", 14, 14))]),
    "prefixed_zip64.zip": b"#!/bin/sh\n" + archive([Member(b"wide", is_wide=True)], is_wide=True),
})


def unicode(kind: int, original: bytes, text: str) -> bytes:
    return field(kind, b"\1" + little("I", zlib.crc32(original)) + text.encode())


PLAIN = archive([Member(b"name")])

write("zip", {
    # The second name was changed by a tool that kept the Unicode field, which no longer counts.
    "unicode.zip": archive([Member(b"?", extra=unicode(0x7075, b"?", "蟻") + unicode(0x6375, b"", "note")),
                            Member(b"renamed", extra=unicode(0x7075, b"?", "蟻"))]),
    "signature_in_comment.zip": archive([Member(b"name")], b"PK\5\6" + bytes(18)) + b"after",
    "local_name_differs.zip": PLAIN.replace(b"name", b"evil", 1),
    "long_extra.zip": archive([Member(b"name", extra=little("2H", 0x5455, 9) + b"\1")]),
    "bad/cut.zip": PLAIN[:-30],
    "joined.zip": PLAIN + PLAIN,
    "bad/cut_at_inner.zip": PLAIN[:34] + PLAIN,
    "bad/cut_after_inner.zip": PLAIN[:34] + PLAIN + b"more",
    "bad/count.zip": PLAIN[:-14] + little("2H", 2, 2) + PLAIN[-10:],
    "bad/other_disk.zip": PLAIN[:-18] + little("2H", 1, 1) + PLAIN[-14:],
})
