"""`elf` against binutils' readelf. clang and lld make files for other processors."""
import re
import struct
from pathlib import Path
from typing import Any

from peer import SOURCES, Facts, Peer, of_machine, payloads, run

TARGETS = ["i386", "x86_64", "armv7", "aarch64_be", "mips", "mips64", "mips64el", "powerpc", "powerpc64",
           "riscv32"]
MANY_SECTIONS = 0xFF10  # more than the header can count
SEGMENT_FIELDS = ["offset", "address", "physical_address", "file_size", "memory_size", "flags", "alignment"]
SECTION_FIELDS = ["address", "offset", "size", "entry_size", "link", "info", "alignment"]
WORDS = {"Function": "FUNC", "ThreadLocal": "TLS", "GnuIndirectFunction": "IFUNC", "GnuUnique": "UNIQUE",
         "Undefined": "UND", "Absolute": "ABS"}


def files(folder: Path, how_many: int) -> list[Path]:
    (folder / "versions").write_text("ANT_1 { global: exported; }; ANT_2 { global: pointers; } ANT_1;")
    for target in TARGETS:
        run("clang", f"--target={target}-linux-gnu", "-O1", "-g", "-fPIC", "-fintegrated-as", "-c", "-x", "c",
            SOURCES / "program.txt", "-o", f"{target}.o", folder=folder)
        link = ["ld.lld", f"{target}.o", "--build-id", "--unresolved-symbols=ignore-all"]
        run(*link, "-o", f"{target}.so", "-shared", "-soname=libant.so.1", "--version-script=versions",
            "--compress-debug-sections=zlib", folder=folder)
        run(*link, "-o", f"{target}.out", "-pie", f"{target}.so", "--dynamic-linker=/lib/ld.so", "-rpath=/opt/ant",
            "--pack-dyn-relocs=relr", folder=folder)
    stripped = bytearray((folder / "powerpc.out").read_bytes())
    struct.pack_into(">I", stripped, 32, 0)
    struct.pack_into(">HH", stripped, 48, 0, 0)
    (folder / "no_sections.out").write_bytes(stripped)
    (folder / "many.s").write_text("".join(f'.section s{i},"a"\n' for i in range(MANY_SECTIONS)))
    run("clang", "--target=i386-linux-gnu", "-c", "many.s", folder=folder)
    made = sorted(path for suffix in ("o", "so", "out") for path in folder.glob(f"*.{suffix}"))
    return made + of_machine(b"\x7fELF", how_many, 2 << 20, "usr/*bin/*", "usr/lib/*-linux-*/*", "usr/lib/gcc/*/*/*.o",
                             "usr/lib/debug/.build-id/*/*")


def word(value: object) -> str:
    return WORDS.get(str(value), str(value).upper())


def unversioned(name: str) -> str:
    return name.partition("@")[0]


def symbol_facts(symbol: Any) -> tuple[object, ...]:
    section = "COM" if symbol["section"] == "Common" else word(symbol["section"])
    return (symbol["value"], symbol["size"], word(symbol["type"]), word(symbol["binding"]), word(symbol["visibility"]),
            section, "" if symbol["type"] == "Section" else unversioned(symbol["name"]))


def ours(elf: Any) -> Facts:
    header, segments, sections = elf["header"], elf["segments"], elf["sections"]
    parts = sections or segments
    shift = 32 if header["class"] == "Elf64" else 8
    relocations = [each for table in payloads(sections, "Relocations") for each in table]
    return {
        "header": [header[name] for name in ("entry", "segment_offset", "section_offset", "flags")],
        "segments": [tuple(s["header"][name] for name in SEGMENT_FIELDS) for s in segments],
        "sections": [(s["name"], *(s["header"][name] for name in SECTION_FIELDS)) for s in sections],
        "interpreter": list(payloads(segments, "Interpreter")),
        "symbols": [symbol_facts(symbol) for table in payloads(sections, "Symbols") for symbol in table],
        "relocations": [(r["offset"], r["symbol"] << shift | r["type"], r["addend"] or 0) for r in relocations],
        "relocated": [unversioned(r["symbol_name"]) for r in relocations if r["symbol_name"][:1] not in ("", ".")],
        "dynamic": [entry["text"] for table in payloads(parts, "Dynamic") for entry in table],
        "needs": [(v["name"], v["index"]) for table in payloads(sections, "VersionNeeds") for need in table
                  for v in need["versions"]],
        "definitions": [(str(v["index"]), v["names"][0]["name"]) for table in payloads(sections, "VersionDefinitions")
                        for v in table],
        "build ids": [found for notes in payloads(parts, "Notes") for found in payloads(notes, "BuildId")],
    }


def read(path: Path) -> Facts:
    text = run("readelf", "--wide", "-hlSsrdnV", path)

    def lines(pattern: str) -> list[Any]:
        return re.findall("(?m)^" + pattern.replace("HEX", "([0-9a-fx]+)"), text)

    def hexadecimal(*numbers: str) -> list[int]:
        return [int(number.replace(" ", "") or "0", 16) for number in numbers]

    relocations = lines(r"HEX +HEX R_\w+ *(?:[0-9a-f]{8,}|\S+\(\))?(?: +(\S+))??(?: +([-+]? ?[0-9a-f]+))? *$")
    return {
        "header": [int(n, 0) for n in lines(r"  (?:Entry point address|Start of \w+ headers|Flags): +(\w+)")],
        "segments": [(*hexadecimal(*numbers), sum(bit for bit, letter in zip((4, 2, 1), flags) if letter != " "),
                      int(alignment, 0))
                     for *numbers, flags, alignment in lines(r"  \S+ +HEX HEX HEX HEX HEX ([R ][W ][E ]) HEX$")],
        "sections": [(name, *hexadecimal(address, offset, size, entry), int(link), int(info), int(alignment))
                     for name, address, offset, size, entry, link, info, alignment in
                     lines(r"  \[ *\d+\] (\S*) .*? ([0-9a-f]{8,16}) HEX HEX HEX +[A-Za-z]* +(\d+) +(\d+) +(\d+)$")],
        "interpreter": lines(r" +\[Requesting program interpreter: (.+)\]"),
        "symbols": [(int(value, 16), int(size, 0), kind, *others, "" if kind == "SECTION" else unversioned(name))
                    for value, size, kind, *others, name in
                    lines(r" +\d+: HEX +(\w+) (\w+) +(\w+) +(\w+) +(?:\[.*?\] +)?(\w+) (\S*)")],
        "relocations": [tuple(hexadecimal(offset, info, addend)) for offset, info, _, addend in relocations],
        "relocated": [unversioned(name) for _, _, name, _ in relocations if name[:1] not in ("", ".", "<")],
        "dynamic": [found or None for found in lines(r" 0x\w+ \(.+?\) +(?:.*: \[(.*)\]$)?")],
        "needs": [(name, int(index)) for name, index in lines(r" +\w+: +Name: (\S+) +Flags: .* Version: (\d+)")],
        "definitions": lines(r" +\w+: Rev: 1 .* Index: (\d+) +Cnt: \d+ +Name: (\S+)"),
        "build ids": lines(r".*Build ID: (\w+)"),
    }


PEER = Peer("elf", files, ours, lambda paths: [read(path) for path in paths])
