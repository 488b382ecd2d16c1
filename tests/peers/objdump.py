"""`pe` against GNU objdump, on what mingw-w64 links, and on a library of 32 bits from lld."""
import re
from pathlib import Path
from typing import Any

from peer import SOURCES, Facts, Peer, of_machine, run

MINGW = "x86_64-w64-mingw32"
INPUTS = {
    "far.c": "int far(void) { return 1; }",
    "main.c": "int dig(int), dig_deep(void); int main(void) { return dig(1) + dig_deep(); }",
    "ant.def": "LIBRARY ant.dll\nEXPORTS\ndig @3\ndig_deep @7 NONAME\ncounter DATA\nnap = KERNEL32.Sleep",
    "ant.rc": '1 VERSIONINFO FILEVERSION 1,2,3,4 { BLOCK "StringFileInfo" { BLOCK "040904b0" { VALUE "Name", "A" } }\n'
              'BLOCK "VarFileInfo" { VALUE "Translation", 0x409, 1200 } }\n'
              'STRINGTABLE { 17, "nest" }\nNEST RCDATA { "abc" }\nLANGUAGE 12, 1\nNEST RCDATA { "de" }\n7 GRUB { "x" }',
}
HEADER = {"AddressOfEntryPoint": "entry", "ImageBase": "image_base", "SectionAlignment": "section_alignment",
          "FileAlignment": "file_alignment", "SizeOfImage": "image_size", "CheckSum": "checksum",
          "DllCharacteristics": "dll_flags", "NumberOfRvaAndSizes": "directory_count"}


def files(folder: Path, how_many: int) -> list[Path]:
    for name, text in INPUTS.items():
        (folder / name).write_text(text + "\n")
    sources = [SOURCES / "colony.c", "far.c"]
    run(f"{MINGW}-windres", "ant.rc", "resources.o", folder=folder)
    run(f"{MINGW}-gcc", "-shared", "-g", *sources, "ant.def", "resources.o", "-o", "ant.dll", "-Wl,--out-implib,ant.a",
        folder=folder)
    run(f"{MINGW}-gcc", "-s", "main.c", "ant.a", "-Wl,--build-id", "-o", "ant.exe", folder=folder)
    run("clang", "--target=i686-windows-msvc", "-c", *sources, folder=folder)
    run("lld-link", "/dll", "/noentry", "/debug", "/export:dig", "colony.o", "far.o", "/out:narrow.dll", folder=folder)
    return [folder / name for name in ("ant.dll", "ant.exe", "narrow.dll")] + of_machine(
        b"MZ", how_many, 2 << 20, f"usr/lib/gcc/{MINGW}/*/*.dll", f"usr/{MINGW}/lib/*.dll")


def ours(pe: Any) -> Facts:
    optional = pe["optional_header"]
    exports = pe["exports"]["symbols"] if pe["exports"] else []
    return {
        "header": [optional[name] for name in HEADER.values()],
        "directories": [(each["address"], each["size"]) for each in optional["directories"]],
        "sections": [(s["name"], optional["image_base"] + s["address"], s["offset"]) for s in pe["sections"]],
        "libraries": [library["name"] for library in pe["imports"]],
        "imports": [(s["Named"]["hint"], s["Named"]["name"]) if "Named" in s else (s["Ordinal"], "<none>")
                    for library in pe["imports"] for s in library["symbols"]],
        "exports": sorted({(s["ordinal"], s["address"], s["forwarder"] or "") for s in exports}),
        "names": [(s["ordinal"] - pe["exports"]["first_ordinal"], s["name"]) for s in exports if s["name"]],
        "resources": [(each["language"], each["address"], len(each["data"]) // 2) for each in pe["resources"]],
        "resource names": sorted({key["Name"] for each in pe["resources"] for key in (each["type"], each["name"])
                                  if "Name" in key}),
        "relocations": [page["address"] + each["offset"] for page in pe["relocations"] for each in page["entries"]],
        "databases": [each["body"]["Database"]["age"] for each in pe["debug"] if "Database" in each["body"]],
        "symbols": [(s["section"], s["value"], s["name"]) for s in pe["symbols"] if s["class"] == "External"],
    }


def read(path: Path) -> Facts:
    text = run("objdump", "-p", "-h", "-t", path)

    def rows(pattern: str) -> list[Any]:
        return re.findall(pattern, text, re.MULTILINE)

    return {
        "header": [int(rows(rf"^{name}\s+(\w+)")[0], 16) for name in HEADER],
        "directories": [(int(address, 16), int(size, 16)) for address, size in rows(r"^Entry \w (\w+) (\w+)")],
        "sections": [(name, int(address, 16), int(offset, 16))
                     for name, address, offset in rows(r"^ *\d+ (\S+) +\w+ +(\w+) +\w+ +(\w+) +2\*\*")],
        "libraries": rows(r"DLL Name: (.*)"),
        "imports": [(int(hint, 16 if name == "<none>" else 10), name)
                    for hint, name in rows(r"^\t[0-9a-f]+\t +([0-9a-f]+)  (\S+)")],
        "exports": [(int(ordinal), int(address, 16), forwarder)
                    for ordinal, address, forwarder in rows(r"\+base\[ *(\d+)\] (\w+) \w+ RVA(?: -- (.*))?")],
        "names": [(int(index), name) for index, name in rows(r"^\t\[ *(\d+)\] ([^+\s]\S*)$")],
        "resources": [tuple(int(number, 16) for number in row)
                      for row in rows(r"ID: (\w+), Value: \w+\n\w+ +Leaf: Addr: (\w+), Size: (\w+)")],
        "resource names": sorted(set(rows(r"Entry: name: \[.*\]: (.*), Value"))),
        "relocations": [int(address, 16) for address in rows(r"^\treloc +\d+ offset +\w+ \[ *(\w+)\]")],
        "databases": [int(age) for age in rows(r"format RSDS signature \w+ age (\d+)")],
        "symbols": [(int(section), int(value, 16), name)
                    for section, value, name in rows(r"\(sec +(-?\d+)\).*\(scl +2\) \(nx \d\) (\w+) (.*)")],
    }


PEER = Peer("pe", files, ours, lambda paths: [read(path) for path in paths])
