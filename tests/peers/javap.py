"""`java_class` against the JDK's javap. ecj makes classes for old versions of Java, which javac no longer can."""
import random
import re
import shutil
import zipfile
from pathlib import Path
from typing import Any, Iterator

from peer import SOURCES, Facts, Peer, library_folders, of_machine, payloads, plain, run

TAGS = {"Field": "Fieldref", "Method": "Methodref", "InterfaceMethod": "InterfaceMethodref"}
WIDE = {f"{kind}{action}_w" for kind in "ilfda" for action in ("load", "store")}
WORD = r"[\w/;()<>$.]+"  # text that javap prints as it is


def files(folder: Path, how_many: int) -> list[Path]:
    run("ecj", "-1.4", "-target", "1.4", "-nowarn", "-g", "-d", folder / "old", SOURCES / "Old.java")
    (folder / "module-info.java").write_text("module ant { requires java.logging; uses java.lang.Runnable; }")
    run("javac", "-g", "-parameters", "-d", folder / "modern", SOURCES / "Modern.java")
    run("javac", "-d", folder / "module", folder / "module-info.java")
    jars = of_machine(b"PK", how_many, 64 << 20, *(f"{place}/*.jar" for place in library_folders(how_many)))
    for index, jar in enumerate(jars):
        with zipfile.ZipFile(jar) as archive:
            names = [name for name in archive.namelist() if name.endswith(".class")]
            for number, name in enumerate(random.Random(index).sample(names, min(3, len(names)))):
                with archive.open(name) as source, open(folder / f"{jar.stem}-{index}-{number}.class", "wb") as copy:
                    shutil.copyfileobj(source, copy)
    return sorted(folder.rglob("*.class"))


def mnemonics(code: Any) -> Iterator[tuple[int, str, int | None]]:
    for instruction in code["instructions"]:
        operands = instruction["operands"] or {}
        name = operands["Wide"]["opcode"] + "w" if "Wide" in operands else instruction["opcode"]
        number = next((operands[kind] for kind in ("Value", "Constant", "Local", "Target") if kind in operands), None)
        yield instruction["offset"], plain(name), number


def ours(java: Any) -> Facts:
    constants = [(index, *each.popitem()) for index, each in enumerate(java["constants"]) if each != "Unused"]
    members = java["fields"] + java["methods"]
    codes = [code for method in java["methods"] for code in payloads(method["attributes"], "Code")]
    inner = [attribute for code in codes for attribute in code["attributes"]]
    return {
        "version": [java["minor_version"], java["major_version"]],
        "flags": [each["access_flags"] for each in [java, *members]],
        "constants": [(index, TAGS.get(tag, tag)) for index, tag, _ in constants],
        "integers": [value for _, tag, value in constants if tag in ("Integer", "Long")],
        "words": [value.rstrip(" ") for _, tag, value in constants
                  if tag == "Utf8" and re.fullmatch(WORD + " *", value, re.A)],
        "descriptors": [member["descriptor"] for member in members],
        "sizes": [(code["max_stack"], code["max_locals"]) for code in codes],
        "instructions": [each for code in codes for each in mnemonics(code)],
        "handlers": [(h["from"], h["to"], h["target"]) for code in codes for h in code["handlers"]],
        "lines": [(line["line"], line["offset"]) for table in payloads(inner, "Lines") for line in table],
        "frames": [frame["kind"] for table in payloads(inner, "Frames") for frame in table],
    }


def read(text: str) -> Facts:
    def lines(pattern: str, within: str = text) -> list[Any]:
        return re.findall("^" + pattern, within, re.M | re.A)

    def numbers(pattern: str) -> list[tuple[int, ...]]:
        return [tuple(map(int, found)) for found in lines(pattern)]

    body = text[text.index("\n{\n"):text.rindex("\n}\n")]
    instructions = lines(r" +(\d+): (?!return\w)([a-z][a-z0-9_]+)(?: +#?(-?\d+)(?:,  0)?(?: +//.*)?$|\b)", body)
    return {
        "version": [int(number) for number in lines(r"  m..or version: (\d+)")],
        "flags": [int(number, 16) for number in lines(r" {2,4}flags: \((\w+)\)")],
        "constants": [(int(index), tag) for index, tag in lines(r" +#(\d+) = (\w+)")],
        "integers": [int(number) for number in lines(r" +#\d+ = (?:Integer|Long) +(-?\d+)")],
        "words": lines(r" +#\d+ = Utf8 {15}(" + WORD + ")$"),
        "descriptors": lines(r"    descriptor: (.*)", body),
        "sizes": numbers(r" +stack=(\d+), locals=(\d+)"),
        "instructions": [(int(offset), plain(name), int(n) if n and name not in WIDE else None)
                         for offset, name, n in instructions],
        "handlers": numbers(r" +(\d+) +(\d+) +(\d+) +(?:Class |any$)"),
        "lines": numbers(r" +line (\d+): (\d+)$"),
        "frames": [int(kind) for kind in lines(r" +frame_type = (\d+)")],
    }


def theirs(paths: list[Path]) -> list[Facts]:
    listing = run("javap", "-v", "-p", *paths)
    return [read(text) for text in re.split(r"(?m)^Classfile ", listing)[1:]]


PEER = Peer("java_class", files, ours, theirs)
