"""Writes the samples of `macho`: a library of 64 bits, an object file of 32, both in a fat file, and damaged ones."""
from struct import pack

from corpus import big, counting, little, write

ARM64, POWERPC = 0x100000C, 18
STRINGS = b" \0_dig\0_sleep\0ant.c\0"
# "_d", and below it "ig" at the offset 16 and "elve" from the first library.
TRIE = b"\0\1_d\0\6" + b"\0\2ig\0\x12elve\0\x16" + b"\2\0\x10\0" + b"\3\x08\1\0\0"


def command(order: str, kind: int, body: bytes) -> bytes:
    body += bytes(-len(body) % 8)
    return pack(order + "2I", kind, 8 + len(body)) + body


def library(trie: bytes = TRIE, tools: int = 1) -> bytes:
    start = 640
    symbols = little("I2BHQ", 2, 0x0F, 1, 0, 0x1000) + little("I2BHQ", 7, 1, 0, 0x100, 0)
    symbols += little("I2BHQ", 14, 0x64, 0, 0, 0)
    parts = [b"\xc0\3\x5f\xd6", symbols, STRINGS, little("I", 1), trie, b"\x10\x84\1\0"]
    code, table, strings, indirect, exports, starts = (start + len(b"".join(parts[:i])) for i in range(len(parts)))
    sections = little("16s16s2Q8I", b"__text", b"__TEXT", 0x1000, 4, code, 2, 0, 0, 0x80000400, 0, 0, 0)
    sections += little("16s16s2Q8I", b"__bss", b"__TEXT", 0x1004, 99, 0, 0, 0, 0, 1, 0, 0, 0)
    commands = [command("<", kind, body) for kind, body in [
        (0x19, little("16s4Q4I", b"__TEXT", 0x1000, 0x4000, code, 4, 7, 5, 2, 0) + sections),
        (0x02, little("4I", table, 3, strings, len(STRINGS))),
        (0x0B, counting("12I", "<") + little("6I", indirect, 1, 0, 0, 0, 0)),
        (0x0D, little("4I", 24, 2, 0x10203, 0x10000) + "@rpath/é".encode() + b"\0"),
        (0x8000001C, little("I", 12) + b"/opt\0"),
        (0x80000033, little("2I", exports, len(trie))),
        (0x26, little("2I", starts, 4)),
        (0x1B, counting("16B")),
        (0x32, little("6I", 1, 0xB0000, 0xE0200, tools, 4, 0x100)),
        (0x2A, little("Q", 1 << 40 | 2 << 30 | 5)),
        (0x80000028, counting("2Q", "<")),
        (0x7777, b"what"),
    ]]
    header = little("8I", 0xFEEDFACF, ARM64, 0x80000002, 6, len(commands), len(b"".join(commands)), 0x85, 0)
    return (header + b"".join(commands)).ljust(start, b"\0") + b"".join(parts)


def object_file() -> bytes:
    """Its relocations are a plain one and a scattered one."""
    section = big("16s16s9I", b"__data", b"__DATA", 0, 4, 240, 2, 244, 2, 0, 0, 0)
    commands = command(">", 1, big("16s8I", b"", 0, 4, 240, 4, 7, 7, 1, 0) + section)
    commands += command(">", 2, big("4I", 260, 1, 272, len(STRINGS))) + command(">", 5, big("4I", 1, 2, 7, 8))
    header = big("7I", 0xFEEDFACE, POWERPC, 0, 1, 3, len(commands), 0)
    relocations, symbol = big("4I", 1, 5 << 8 | 0xD3, 0xA4000002, 77), big("I2BHI", 2, 0x1F, 1, 0, 3)
    return (header + commands).ljust(240, b"\0") + b"ant\0" + relocations + symbol + STRINGS


def fat(is_wide: bool, *members: tuple[int, bytes]) -> bytes:
    table, contents = big("2I", 0xCAFEBABE + is_wide, len(members)), b""
    for cpu, data in members:
        place = (cpu, 0, 128 + len(contents), len(data), 2)
        table += big("2I2QI4x", *place) if is_wide else big("5I", *place)
        contents += data + bytes(-len(data) % 4)
    return table.ljust(128, b"\0") + contents


write("macho", {
    "library.dylib": library(),
    "object.fat": fat(False, (POWERPC, object_file()), (ARM64, b"!<arch>\n")),
    # The table names another processor, and a command that no loader needs is too short.
    "damaged.fat": fat(True, (POWERPC, library(tools=9))),
    "bad/cut.dylib": library()[:642],
    "bad/circle.dylib": library(trie=b"\0\1a\0\0"),
    "bad/cut.fat": fat(False, (POWERPC, object_file()))[:-8],
})
