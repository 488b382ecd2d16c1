"""Writes the samples of `tiff`, and makes Exif for those of other formats."""
import struct

from corpus import write

# For each type of value, the layout of one number in it and how many numbers make one value.
TYPES = {1: ("B", 1), 2: ("B", 1), 3: ("H", 1), 4: ("I", 1), 5: ("I", 2), 6: ("b", 1), 7: ("B", 1), 8: ("h", 1),
         9: ("i", 1), 10: ("i", 2), 11: ("f", 1), 12: ("d", 1), 13: ("I", 1), 16: ("Q", 1), 17: ("q", 1), 18: ("Q", 1),
         99: ("B", 1)}

Entry = tuple[int, int, list[float] | bytes]


class Tiff:
    """A file that is written from its leaves up, so that every offset is known when it is needed."""

    def __init__(self, order: str, is_big: bool = False) -> None:
        self.order = order
        self.word, self.count = ("Q", "Q") if is_big else ("I", "H")
        self.header = (b"II" if order == "<" else b"MM") + (self.pack("3H", 43, 8, 0) if is_big else self.pack("H", 42))
        self.body = b""

    def pack(self, layout: str, *values: float) -> bytes:
        return struct.pack(self.order + layout, *values)

    def here(self) -> int:
        return 2 * len(self.header) + len(self.body)

    def add(self, data: bytes) -> int:
        self.body += data
        return self.here() - len(data)

    def entry(self, tag: int, kind: int, numbers: list[float] | bytes) -> bytes:
        layout, parts = TYPES[kind]
        value, room = self.pack(f"{len(numbers)}{layout}", *numbers), len(self.header)
        field = self.pack(self.word, self.add(value)) if len(value) > room else value.ljust(room, b"\0")
        return self.pack("HH" + self.word, tag, kind, len(numbers) // parts) + field

    def directory(self, *entries: Entry, following: int = 0) -> int:
        table = b"".join(self.entry(*entry) for entry in entries)
        return self.add(self.pack(self.count, len(entries)) + table + self.pack(self.word, following))

    def finish(self, first: int) -> bytes:
        return self.header + self.pack(self.word, first) + self.body


def exif() -> bytes:
    file = Tiff(">")
    return file.finish(file.directory((271, 2, b"Anthill\0")))


def careless_exif() -> bytes:
    """Its strip, its Exif directory and its next directory are not there."""
    file = Tiff("<")
    return file.finish(file.directory((273, 4, [900]), (279, 4, [4]), (34665, 4, [900]), following=900))


def pages() -> bytes:
    file = Tiff("<")
    second = file.directory((256, 3, [1]), (273, 3, [file.add(b"\x33")]), (279, 3, [1]))
    small = file.directory((254, 4, [1]), following=file.directory((254, 4, [5])))
    camera = file.directory((33434, 5, [1, 500]), (40965, 4, [file.directory((1, 2, b"R98\0"))]))
    return file.finish(file.directory(
        (256, 3, [2]), (257, 4, [2]), (273, 4, [file.add(b"\x11\x11"), file.add(b"\x22\x22")]), (279, 3, [2, 2]),
        (330, 13, [small]), (513, 4, [file.add(b"\xff\xd8")]), (514, 4, [2]), (34665, 4, [camera]),
        (34853, 4, [file.directory((1, 2, b"N\0"))]), following=second))


def every_type() -> bytes:
    file = Tiff(">")
    return file.finish(file.directory(
        (1, 1, [1, 2]), (2, 2, b"one\0\0two"), (3, 3, [1, 2, 3]), (4, 4, [70000]), (5, 5, [1, 3]), (6, 6, [-1]),
        (7, 7, b"abcde"), (8, 8, [-2]), (9, 9, [-3]), (10, 10, [-1, 3]), (11, 11, [0.5]), (12, 12, [-0.25]),
        (13, 99, b"\xab"), (273, 2, b"no\0")))


def big_tiles() -> bytes:
    file = Tiff(">", is_big=True)
    return file.finish(file.directory((1, 17, [-2**40]), (282, 5, [72, 1]), (324, 16, [file.add(b"\x44"), 0]),
                                      (325, 16, [1, 0]), (330, 18, [file.directory()])))


def circle() -> bytes:
    file = Tiff("<")
    return file.finish(file.directory((256, 3, [1]), following=file.here()))


if __name__ == "__main__":
    write("tiff", {"pages.tif": pages(), "every_type.tif": every_type(), "big_tiles.tif": big_tiles(),
                   "circle.tif": circle()})
