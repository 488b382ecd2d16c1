"""Writes the sample of `sqlite`. It is put together here, so that it does not change with SQLite's version."""
from corpus import big, write

PAGE_SIZE = 512
LOCAL_SIZE = 39  # what a cell keeps of a payload that is a little too large for a page


def varint(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([0x80 | number >> 7, number & 0x7F])


def record(*columns: tuple[int, bytes]) -> bytes:
    types = b"".join(varint(serial_type) for serial_type, _ in columns)
    return varint(len(types) + 1) + types + b"".join(data for _, data in columns)


def text(string: str) -> tuple[int, bytes]:
    data = string.encode("utf-16le")
    return 13 + 2 * len(data), data


def row(row_id: bytes, payload: bytes) -> bytes:
    return varint(len(payload)) + row_id + payload


def page(kind: int, cells: list[bytes], right: bytes = b"", before: bytes = b"") -> bytes:
    offsets = [PAGE_SIZE - len(b"".join(cells[index:])) for index in range(len(cells))]
    head = before + big("B3HB", kind, 0, len(cells), offsets[0], 0) + right + big(f"{len(cells)}H", *offsets)
    return head.ljust(offsets[0], b"\0") + b"".join(cells)


HEADER = (b"SQLite format 3\0" + big("H6B", PAGE_SIZE, 1, 1, 0, 64, 32, 32)
          + big("12I20x2I", 7, 6, 6, 1, 1, 4, 0, 0, 2, 9, 0, 0, 7, 3040001))
TABLE = record(text("table"), text("t"), text("t"), (1, b"\2"), text("CREATE TABLE t(a,b,c,d,e,f)"))
SMALL = record((0, b""), (9, b""), (3, b"\xff\xff\xfe"), (5, b"\1\0\0\0\0\0"), (7, big("d", 0.5)), (16, b"\xab\xcd"))
LARGE = record(text("fourmi é " * 27))

write("sqlite", {
    "overflow.db": page(13, [row(b"\1", TABLE)], before=HEADER)
    + page(5, [big("I", 3) + b"\xff" * 9], right=big("I", 4))
    + page(13, [row(b"\xff" * 9, SMALL)])
    + page(13, [varint(len(LARGE)) + varint(300) + LARGE[:LOCAL_SIZE] + big("I", 5)])
    + (big("I", 0) + LARGE[LOCAL_SIZE:]).ljust(PAGE_SIZE, b"\0")
    + bytes(PAGE_SIZE),
})
