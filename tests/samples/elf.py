"""Writes the samples of `elf`: one library in two of its four encodings, and a program that has no sections."""
from struct import pack

from corpus import counting, write

STRINGS = b"\0ant\0libc.so\0V1\0.strings\0.other\0"


def library(is_wide: bool, order: str, machine: int, has_sections: bool = True) -> bytes:
    def fields(layout: str, *values: int) -> bytes:
        """W is a word of the file's class, and w a signed one."""
        return pack(order + layout.translate(str.maketrans("Ww", "Qq" if is_wide else "Ii")), *values)

    def segment(kind: int, offset: int, size: int) -> bytes:
        place = (offset, 0x1000 + offset, 0x2000 + offset, size, size + 1)
        return fields("2I6W", kind, 5, *place, 4) if is_wide else fields("8I", kind, *place, 5, 4)

    header_size, segment_size, section_size = (64, 56, 64) if is_wide else (52, 32, 40)
    start = header_size + 3 * segment_size
    symbol = fields("I2BH2W", 1, 0x12, 2, 0xFFF1, 77, 8) if is_wide else fields("3I2BH", 1, 77, 8, 0x12, 2, 0xFFF1)
    dynamic = fields("8W", 1, 5, 5, 0x1000 + start, 10, len(STRINGS), 0, 0)
    sections = [  # the type, the link and the contents
        (3, 0, STRINGS),
        (6, 1, dynamic),
        (11, 1, bytes(len(symbol)) + symbol),
        (4, 3, fields("2Ww", 0x1234, 1 << (32 if is_wide else 8) | 7, -4)),
        (7, 0, fields("3I", 4, 3, 3) + b"GNU\0\xab\xcd\xef\0"
         + fields("3I", 4, 16, 1) + b"GNU\0" + counting("4I", order)),
        (0x6FFFFFFE, 1, fields("2H3I", 1, 1, 5, 16, 0) + fields("I2H2I", 99, 0, 2, 13, 0)),
        (8, 0, b""),
    ][:7 if has_sections else 2]
    contents, table = b"", bytes(section_size)
    for kind, link, data in sections:
        name = STRINGS.index(b".strings" if kind == 3 else b".other")
        table += fields("2I4W2I2W", name, kind, 2, 0, start + len(contents), len(data), link, 1, 4, 0)
        contents += data
    segments = segment(1, 0, start + len(contents)) + segment(2, start + len(STRINGS), len(dynamic))
    segments += segment(3, start + 5, 8)
    header = (b"\x7fELF" + bytes([1 + is_wide, 1 + (order == ">"), 1, 3])).ljust(16, b"\0")
    header += fields("2HI3WI6H", 3, machine, 1, 0x1040, header_size, has_sections * (start + len(contents)), 0,
                     header_size, segment_size, 3, section_size, has_sections * 8, has_sections)
    return header + segments + contents + has_sections * table


def extended(names_section: int) -> bytes:
    """An object file that keeps its counts in the first section, and a symbol's section in a table of its own."""
    sections = [(3, 0, STRINGS), (2, 1, pack("<3I2BH", 1, 0, 0, 0x10, 0, 0xFFFF)), (18, 2, pack("<I", 0xFFF1))]
    contents, table = b"", pack("<10I", 0, 0, 0, 0, 0, 1 + len(sections), names_section, 0, 0, 0)
    for kind, link, data in sections:
        table += pack("<10I", 1, kind, 0, 0, 52 + len(contents), len(data), link, 0, 1, 0)
        contents += data
    header = pack("<2H5I6H", 1, 3, 1, 0, 0, 52 + len(contents), 0, 52, 0, 0xFFFF, 40, 0, 0xFFFF)
    return b"\x7fELF\1\1\1".ljust(16, b"\0") + header + contents + table


write("elf", {
    "extended.elf": extended(1),
    "lost_names.elf": extended(9),
    "x86_64.elf": library(True, "<", 62),
    "powerpc.elf": library(False, ">", 20),
    "no_sections.elf": library(False, "<", 3, has_sections=False),
})
