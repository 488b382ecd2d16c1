"""`macho` against llvm-objdump, on what clang, lld, dsymutil and llvm-lipo make."""
import re
from pathlib import Path
from typing import Any

from peer import SOURCES, Facts, Peer, payloads, run

TARGETS = ["arm64-apple-macos11", "x86_64-apple-macos11", "i386-apple-macos10.9", "armv7-apple-ios9"]


def files(folder: Path, _: int) -> list[Path]:
    (folder / "main.c").write_text("int dig(int);\nint main(void) { return dig(1); }\n")
    for target in TARGETS:
        cpu = target.partition("-")[0]
        run("clang", f"--target={target}", "-g", "-c", SOURCES / "colony.c", "-o", f"{cpu}.o", folder=folder)
        if "64" in cpu:
            link = ["lld", "-flavor", "darwin", "-arch", cpu, "-platform_version", "macos", "11.0", "12.3",
                    "-undefined", "dynamic_lookup"]
            run(*link, "-dylib", "-current_version", "1.2.3", f"{cpu}.o", "-o", f"{cpu}.dylib", folder=folder)
            run("clang", f"--target={target}", "-c", "main.c", folder=folder)
            run(*link, "main.o", f"{cpu}.dylib", "-rpath", "@loader_path", "-o", f"{cpu}.out", folder=folder)
    run("dsymutil", "--flat", "arm64.dylib", folder=folder)
    lipo = Path(run("llvm-config", "--bindir").strip()) / "llvm-lipo"
    run(lipo, "-create", "arm64.dylib", "x86_64.dylib", "-output", "fat.dylib", folder=folder)
    run(lipo, "-create", "i386.o", "armv7.o", "-output", "fat.o", folder=folder)
    return sorted(path for path in folder.iterdir() if path.suffix != ".c")


def ours(macho: Any) -> Facts:
    images = list(payloads(macho["Fat"]["architectures"], "Image")) if "Fat" in macho else [macho["Image"]]
    commands = [command for image in images for command in image["commands"]]
    segments = list(payloads(commands, "Segment"))
    sections = [section for segment in segments for section in segment["sections"]]
    tries = [info["exports"] for info in payloads(commands, "LinkerInfo")] + list(payloads(commands, "Exports"))
    return {
        "commands": [command["size"] for command in commands],
        "segments": [(s["name"], s["address"], s["memory_size"], s["offset"], s["file_size"]) for s in segments],
        "sections": [(s["name"], s["segment"], s["address"], s["size"], s["offset"]) for s in sections],
        "libraries": [(each["name"], each["version"]) for each in payloads(commands, "Library")],
        "names": list(payloads(commands, "Name")),
        "uuids": list(payloads(commands, "Uuid")),
        "entries": [main["entry_offset"] for main in payloads(commands, "Main")],
        "exports": sorted(each["name"] for trie in tries for each in trie["content"]),
        "relocations": [(r["offset"], r["is_relative"], r["length"], r["type"], r["is_scattered"], r["target"])
                        for section in sections for r in section["relocations"]],
        "symbols": [(s["value"], s["section"], s["description"], s["name"])
                    for table in payloads(commands, "Symbols") for s in table["symbols"]],
    }


def read(path: Path) -> Facts:
    def dump(*options: str) -> str:
        return run("llvm-objdump", "--macho", "--arch=all", *options, path)

    headers = dump("--private-headers")

    def rows(*keys: str) -> list[Any]:
        """The values of the lines in a row that start with these words."""
        found = re.findall(r"\n *".join(rf"\b{key} (\S*).*" for key in keys), headers)
        return [tuple(int(value, 0) if value[:1].isdigit() and "." not in value else value for value in row)
                for row in found]

    relocations = re.findall(r"(?m)^(\w{8}) (\d) +(\d) +\S+ +(\d+) +(\d) +(\w+)", dump("--reloc", "--non-verbose"))
    symbols = re.findall(r"(?m)^(\w+) \w\w (\w\w) (\w{4}) \w{8} (.*)", run("llvm-nm", "--arch=all", "-apx", path))
    return {
        "commands": [size for _, size in rows("cmd", "cmdsize")],
        "segments": rows("segname", "vmaddr", "vmsize", "fileoff", "filesize"),
        "sections": rows("sectname", "segname", "addr", "size", "offset"),
        "libraries": [(name, version) for name, _, version in rows("name", "time stamp", "current version")],
        "names": re.findall(r"cmd LC_(?:LOAD_DYLINKER|RPATH)\n.*\n *\w+ (\S+)", headers),
        "uuids": [uuid.replace("-", "").lower() for uuid in re.findall(r"uuid (\S+)", headers)],
        "entries": [offset for offset, _ in rows("entryoff", "stacksize")],
        "exports": sorted(re.findall(r"(?m)^0x\w+ +(\S+)", dump("--exports-trie"))),
        "relocations": [(int(offset, 16), *(int(number, 0) for number in others)) for offset, *others in relocations],
        "symbols": [(*(int(number, 16) for number in numbers), name) for *numbers, name in symbols],
    }


PEER = Peer("macho", files, ours, lambda paths: [read(path) for path in paths])
