"""Writes the samples of `msgpack`, `cbor`, `der` and `protobuf`. The specs beside them test each type on its own."""
from corpus import write


def element(identifier: int, *parts: bytes) -> bytes:
    content = b"".join(parts)
    return bytes([identifier, len(content)]) + content


write("msgpack", {
    "ant.msgpack": b"\x83\xa4name\xa3ant\xa4legs\x92\x06\xcb?\xf8\0\0\0\0\0\0\xa4seen\xd6\xff;\x9a\xca\0",
})
write("cbor", {
    "ant.cbor": b"\xd9\xd9\xf7\xa3\x64name\x63ant\x64legs\x9f\x06\xf9\x3e\0\xff\x64seen\xc1\x1a;\x9a\xca\0",
})
write("der", {"ant.der": element(
    0x30, element(0xA0, element(2, b"\2")), element(0x31, element(6, b"\x55\4\3"), element(0x0C, "fourmi é".encode())),
    element(0x17, b"010909014640Z"),
    element(4, element(0x30, element(1, b"\xff"))), element(3, b"\4\xa0"), element(5))})

# Each value breaks a rule, and gives a warning.
write("der", {"careless.der": element(
    0x30, element(1, b"\1"), element(2, b"\0\1"), element(3, b"\1"), element(3, b"\1\1"), element(6, b"\x55\x80\1"),
    element(0x13, b"a@b"), element(0x16, b"\xe9"), element(0x17, b"011309014640Z"), element(0x18, b"2001"),
    b"\5\x81\0", b"\4\x89" + bytes(8) + b"\1?")})
write("cbor", {"wrong_tags.cbor": b"\x83\xc0\x01\xc2\x60\xc4\x81\x01"})
write("protobuf", {
    "ant.pb": element(0x0A, b"ant") + b"\x10\6" + element(0x1A, element(0x0A, b"nest"), b"\x15\0\0\xc0\x3f"),
    "bad/deep_groups.pb": b"\x0b" * 101 + b"\x0c" * 101,
})
