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


def database(*objects: tuple[str, str, str, str | None, bytes], free_trunk: int = 0) -> bytes:
    """In UTF-8. Each object is its type, its name, its table, its statement and its root page."""
    def column(string: str | None) -> tuple[int, bytes]:
        return (0, b"") if string is None else (13 + 2 * len(string), string.encode())

    header = HEADER[:24] + big("12I20x2I", 7, 1 + len(objects), free_trunk, free_trunk, 1, 4, 0, 0, 1, 0, 0, 0, 7, 0)
    schema = [row(varint(number), record(*map(column, (kind, name, table)), (1, varint(number)), column(sql)))
              for number, (kind, name, table, sql, _) in enumerate(objects, 2)]
    return page(13, schema, before=header) + b"".join(root for *_, root in objects)


def numbers(*values: int) -> bytes:
    return record(*((1, bytes([value])) for value in values))


def table(*values: int) -> bytes:
    return page(13, [row(b"\1", numbers(*values))])


def index(*values: int) -> bytes:
    return page(10, [row(b"", numbers(*values))])


PLAIN = ("table", "t", "t", "CREATE TABLE t(a)")

write("sqlite", {
    # The even numbers are of REAL columns, and the odd ones are not.
    "reals.db": database(
        ("table", "t", "t", "CREATE TABLE t(real, /* , */ \"a,\"\"\" DOUBLE(1,2) UNIQUE, v REAL AS (1), -- (\n"
         "[c] FLOATING POINT, d CHECK (d != 'real'), e float)", table(1, 2, 3, 5, 4)),
        ("index", "sqlite_autoindex_t_1", "t", None, index(2, 1)),
        ("index", "i", "t", "CREATE INDEX i ON t(c, E DESC, e + 1)", index(3, 4, 5, 1))),
    "reals_by_keywords.db": database(
        ("table", "t", "t", "CREATE TABLE t(stored REAL AS (1), a, b REAL)", table(1, 2)),
        ("index", "i", "t", "CREATE INDEX i ON t(b IS NULL, b COLLATE binary ASC)", index(1, 2, 1))),
    "reals_without_rowid.db": database(
        ("table", "t", "t", "CREATE TABLE t(a, b REAL, PRIMARY KEY (b)) WITHOUT ROWID", index(2, 1)),
        ("index", "i", "t", "CREATE INDEX i ON t(a)", index(1, 2))),
    "damaged_index.db": database((*PLAIN, table(1)), ("index", "i", "t", "CREATE INDEX i ON t(a)", bytes(PAGE_SIZE)),
                                 free_trunk=9),
    "bad/long_record.db": database((*PLAIN, page(13, [row(b"\1", numbers(1) + b"?")]))),
    "bad/cell_in_header.db": database((*PLAIN, table(1)[:8] + big("H", 1) + table(1)[10:])),
    "bad/mixed_tree.db": database((*PLAIN, page(2, [big("I", 1) + row(b"", numbers(1))], right=big("I", 1)))),
})
