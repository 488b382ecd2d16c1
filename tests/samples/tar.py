"""Writes the samples of `tar`."""
from corpus import write

USTAR = b"ustar\x0000"
GNU = b"ustar  \0"
ENDING = bytes(1024)


def octal(number: int, size: int) -> bytes:
    return b"%0*o\0" % (size - 1, number)


def blocks(data: bytes) -> bytes:
    return data + bytes(-len(data) % 512)


def entry(name: bytes, kind: bytes, data: bytes = b"", dialect: bytes = b"", *, link: bytes = b"",
          size: int | None = None, uid: bytes = octal(1000, 8), is_signed: bool = False) -> bytes:
    front = name.ljust(100, b"\0") + octal(0o644, 8) + uid + b"   144 \0"
    front += octal(len(data) if size is None else size, 12) + octal(1000000000, 12)
    back = (kind + link.ljust(100, b"\0") + dialect).ljust(356, b"\0")
    checksum = sum(byte - 256 if is_signed and byte > 127 else byte for byte in front + b" " * 8 + back)
    return front + octal(checksum, 7) + b" " + back + blocks(data)


def owned(magic: bytes) -> bytes:
    return magic + b"ant".ljust(32, b"\0") + b"colony".ljust(32, b"\0") + octal(1, 8) + octal(2, 8)


def records(**values: str) -> bytes:
    lines = [f" {key}={value}\n".encode() for key, value in values.items()]
    return b"".join(b"%d%s" % (len(line) + (1 if len(line) < 9 else 2), line) for line in lines)


def regions(offsets: range) -> bytes:
    return b"".join(octal(offset, 12) + octal(1, 12) for offset in offsets)


SPARSE = owned(GNU) + octal(3, 12) + octal(4, 12) + bytes(17) + regions(range(0, 40, 10)) + b"\1" + octal(41, 12)

write("tar", {
    "v7.tar": entry(b"caf\xe9", b"\0", b"ant\n", is_signed=True) + entry(b"again", b"1", link=b"caf\xe9", size=4),
    "pax.tar": entry(b"global", b"g", records(comment="for all"), owned(USTAR))
    + entry(b"local", b"x", records(path="fourmi-é", size="3", uid="3000000"), owned(USTAR))
    + entry(b"fourmi", b"0", b"ant", owned(USTAR), size=0) + entry(b"nest/", b"5", b"", owned(USTAR) + b"far/down")
    + ENDING,
    "gnu.tar": entry(b"././@LongLink", b"L", b"long name\0", owned(GNU))
    + entry(b"././@LongLink", b"K", b"long link\0", owned(GNU))
    + entry(b"long", b"2", b"", owned(GNU), uid=b"\x80" + (1 << 40).to_bytes(7, "big"))
    + entry(b"holes", b"S", b"", SPARSE, size=5, uid=b"\xff" * 8) + blocks(regions(range(40, 41))) + blocks(b"abcde")
    + ENDING,
})


def extended(data: bytes, **values: str) -> bytes:
    return entry(b"local", b"x", records(**values), owned(USTAR)) + entry(b"file", b"0", data, owned(USTAR))


def sparse(data: bytes, **values: str) -> bytes:
    return extended(data, **{f"GNU.sparse.{key}": value for key, value in values.items()})


PAIRS = b"".join(records(**{f"GNU.sparse.{key}": value}) for key, value in
                 [("size", "9"), ("offset", "1"), ("numbytes", "1"), ("offset", "7"), ("numbytes", "2")])

write("tar", {
    # A global record holds until a member's own overrules it, or an empty one takes it back.
    "overruled.tar": entry(b"global", b"g", records(uname="queen", gid="7", mtime="5"), owned(USTAR))
    + extended(b"", gname="fourmilière", mtime="-1.25") + extended(b"", gid="", uname="worker", mtime="soon") + ENDING,
    "sparse.tar": entry(b"local", b"x", PAIRS, owned(USTAR)) + entry(b"0.0", b"0", b"abc", owned(USTAR))
    + sparse(b"abc", size="9", name="0.1", map="1,1,7,2")
    + sparse(blocks(b"2\n1\n1\n7\n2\n") + b"abc", major="1", minor="0", name="1.0", realsize="9") + ENDING,
    "wiped_header.tar": entry(b"kept", b"0") + bytes(512) + entry(b"lost", b"0") + ENDING,
    "bad/sparse_map.tar": sparse(b"abc", size="9", map="1,1") + ENDING,
    "bad/pax_record.tar": entry(b"local", b"x", b"\0" + records(path="lost")) + entry(b"file", b"0") + ENDING,
})
