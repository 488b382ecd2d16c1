"""Writes the samples of `pe`: a library of 64 bits with every table, a program of 32, and damaged ones."""
from corpus import counting, little, write

BASE = 0x400000
ADDRESS = 0x1000  # of the one section that has contents
OFFSET = 0x200
EXPORTS, IMPORTS, RESOURCES, CERTIFICATES, RELOCATIONS, DEBUG, DELAYED = 0, 1, 2, 4, 5, 6, 13


class Section:
    """Its contents so far, and the directories that point into them."""

    def __init__(self) -> None:
        self.data = b""
        self.directories: dict[int, tuple[int, int]] = {}

    def next(self) -> int:
        return ADDRESS + len(self.data)

    def add(self, data: bytes, directory: int | None = None) -> int:
        address = self.next()
        self.data += data + bytes(-len(data) % 4)
        if directory is not None:
            self.directories[directory] = address, len(data)
        return address


def wide(text: str) -> bytes:
    return text.encode("utf-16le")


def version_node(key: str, value: bytes = b"", is_text: bool = True, children: bytes = b"") -> bytes:
    name = wide(key + "\0")
    body = name + bytes(-(6 + len(name)) % 4) + value + children
    node = little("3H", 6 + len(body), len(value) // (1 + is_text), is_text) + body
    return node + bytes(-len(node) % 4)


def directory(*entries: tuple[int, int]) -> bytes:
    return little("12x2H", 0, len(entries)) + b"".join(little("2I", *entry) for entry in entries)


def add_resources(section: Section) -> None:
    numbers = little("2I4H7I", 0xFEEF04BD, 0x10000, 2, 1, 4, 3, 0, 0, 0, 0, 4, 2, 0) + bytes(8)
    table = version_node("040904b0", children=version_node("ProductName", wide("Fourmi é\0")))
    contents = {6: little("H", 3) + wide("ant") + bytes(30), 24: b"\xef\xbb\xbf<assembly/>", 99: b"?",
                16: version_node("VS_VERSION_INFO", numbers, False, version_node("StringFileInfo", children=table))}
    below, name_offset = b"", 16 + 8 * len(contents) + 64 * len(contents)
    types = []
    for kind, data in contents.items():
        start = 16 + 8 * len(contents) + len(below)
        types.append((kind, 1 << 31 | start))
        below += directory((1 << 31 | name_offset if kind == 99 else 1, 1 << 31 | start + 24))
        below += directory((1033, start + 48)) + little("4I", section.add(data), len(data), 0, 0)
    section.add(directory(*types) + below + little("H", 4) + wide("NEST"), RESOURCES)


def add_exports(section: Section, last_index: int = 3) -> None:
    """Two names for one address, an unused ordinal, one with no name, and a forwarder."""
    names = [section.add(name) for name in (b"ant.dll\0", b"burrow\0", b"dig\0", b"far\0")]
    tables = [section.add(little("3I", *names[1:])), section.add(little("3H", 0, 0, last_index))]
    addresses = section.add(little("4I", 0x2000, 0, 0x2004, section.next() + 16 + 40))
    section.add(little("2I2H7I", 0, 9, 1, 2, names[0], 5, 4, 3, addresses, *tables) + b"other.near\0", EXPORTS)


def add_imports(section: Section, is_wide: bool) -> None:
    """The program of 32 bits has no lookup table, and its delayed addresses include the base."""
    def symbols(base: int) -> int:
        named = base + section.add(little("H", 7) + b"Sleep\0")
        return section.add(little("3Q", named, 1 << 63 | 12, 0) if is_wide else little("3I", named, 1 << 31 | 12, 0))

    name, base = section.add(b"KERNEL32.dll\0"), 0 if is_wide else BASE
    slots, delayed = symbols(0), symbols(base)
    section.add(little("5I", is_wide * slots, 0, 0, name, slots) + bytes(20), IMPORTS)
    section.add(little("8I", is_wide, base + name, 0, 0, base + delayed, 0, 0, 0) + bytes(32), DELAYED)


def with_checksum(file: bytes) -> bytes:
    total = 0
    for at in range(0, len(file), 2):
        total += int.from_bytes(file[at:at + 2], "little")
        total = (total & 0xFFFF) + (total >> 16)
    return file[:152] + little("I", total + len(file)) + file[156:]


def image(section: Section, is_wide: bool = False, symbols: bytes = b"", certificate: bytes = b"") -> bytes:
    end = OFFSET + len(section.data)
    places = section.directories | ({CERTIFICATES: (end, len(certificate))} if certificate else {})
    optional = (little("H2B5IQ", 0x20B, 2, 40, 1, 2, 3, 0x2000, 0x2000, BASE) if is_wide
                else little("H2B7I", 0x10B, 2, 40, 1, 2, 3, 0x2000, 0x2000, 0x3000, BASE))
    optional += little("2I", 0x1000, 0x200) + counting("6H", "<") + little("4I2H", 0, 0x3000, OFFSET, 0, 3, 0x140)
    optional += counting("4Q" if is_wide else "4I", "<") + little("2I", 0, 14)
    optional += b"".join(little("2I", *places.get(kind, (0, 0))) for kind in range(14))
    header = little("2H3I2H", 0x8664 if is_wide else 0x14C, 2, 1000000000, end + len(certificate) if symbols else 0,
                    3 if symbols else 0, len(optional), 0x2022 if is_wide else 0x102)
    sections = little("8s6I2HI", b".rdata", len(section.data), ADDRESS, len(section.data), OFFSET, 0, 0, 0, 0, 1 << 30)
    sections += little("8s6I2HI", b"/4" if symbols else b".bss", 8, 0x2000, 0, 0, 0, 0, 0, 0, 3 << 30)
    headers = little("2s58xI", b"MZ", 64) + b"PE\0\0" + header + optional + sections
    return headers.ljust(OFFSET, b"\0") + section.data + certificate + symbols


def library() -> bytes:
    section = Section()
    add_imports(section, True)
    add_exports(section)
    add_resources(section)
    section.add(little("2I2H", 0x2000, 12, 0xA008, 0), RELOCATIONS)
    record = b"RSDS" + counting("16B") + little("I", 1) + b"ant.pdb\0"
    address = section.add(record)
    section.add(little("2I2H4I", 0, 0, 0, 0, 2, len(record), address, address - ADDRESS + OFFSET), DEBUG)
    symbols = little("8sIhH2B", b".file", 0, -2, 0, 103, 1) + b"ant.c".ljust(18, b"\0")
    symbols += little("3IhH2B", 0, 4, 4, 2, 0x20, 2, 0) + little("I", 15) + b".long_name\0"
    return with_checksum(image(section, True, symbols, little("I2H", 10, 0x200, 2) + b"\5\0" + bytes(6)))


def program(has_lost_imports: bool = False) -> bytes:
    section = Section()
    add_imports(section, False)
    if has_lost_imports:
        section.directories[IMPORTS] = 0x9000, 40
    return image(section)


def debugging_data() -> bytes:
    """The imports are in the section that has no contents."""
    section = Section()
    section.directories[IMPORTS] = 0x2000, 8
    return image(section)


def stray_export() -> bytes:
    section = Section()
    add_exports(section, last_index=4)
    return image(section)


def circle() -> bytes:
    section = Section()
    section.add(directory((1, 1 << 31)), RESOURCES)
    return image(section)


write("pe", {
    "library.dll": library(),
    "old_linker.exe": program(),
    "debugging_data.exe": debugging_data(),
    # Neither the checksum nor the resources keep a program from starting.
    "damaged.exe": with_checksum(circle()) + b"added",
    "bad/dos.exe": b"MZ" + bytes(99),
    "bad/cut.exe": program()[:-9],
    "bad/lost_imports.exe": program(has_lost_imports=True),
    "bad/stray_export.dll": stray_export(),
})
