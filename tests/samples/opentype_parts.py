"""Lays out the parts of a font's tables, which offsets join."""
from typing import NamedTuple

from corpus import big


class Link(NamedTuple):
    """The offset of a part."""
    target: bytes
    layout: str = "H"


def far(target: bytes) -> Link:
    return Link(target, "I")


def part(*fields: int | bytes | Link) -> bytes:
    """Numbers of 16 bits, bytes and offsets, and after them all that the offsets point to."""
    stored = [big("H", field & 0xffff) if isinstance(field, int) else field for field in fields]
    size = sum(len(big(field.layout, 0) if isinstance(field, Link) else field) for field in stored)
    head = tail = b""
    for field in stored:
        if isinstance(field, Link):
            head, tail = head + big(field.layout, size + len(tail)), tail + field.target
        else:
            head += field
    return head + tail


def listed(*items: int | bytes | Link) -> bytes:
    return part(len(items), *items)


def fixed(*values: float) -> bytes:
    return b"".join(big("i", int(value * 0x10000)) for value in values)


def normalized(*values: float) -> bytes:
    return b"".join(big("h", int(value * 0x4000)) for value in values)
