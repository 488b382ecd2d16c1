#!/usr/bin/env python3
"""Prints how much flash a decoder takes on a Cortex-M4, beside nanopb on a message with the same fields.

Debian's nanopb is built for this machine only, so its source is fetched with `apt-get source`, unless $NANOPB names a
folder that holds it."""

import argparse
import os
import shutil
import subprocess
from pathlib import Path

EMBEDDED = Path(__file__).resolve().parent / "embedded"
ARM = ("arm-none-eabi-gcc -mcpu=cortex-m4 -mthumb -Os -ffreestanding -ffunction-sections -fdata-sections -nostdlib "
       "-Wl,--gc-sections").split()
SPECS = {"pair": "`{ a: u8, b: u16be }`", "telemetry": "`telemetry.fmc`"}
NANOPB_OPTIONS = ["-DPB_NO_ERRMSG", "-DPB_BUFFER_ONLY", "-DPB_WITHOUT_64BIT"]  # its smallest build
NANOPB_ENTRY = """#include "{name}.pb.h"
#include "pb_decode.h"

bool decode(const pb_byte_t *data, size_t size, Main *out) {{
    pb_istream_t stream = pb_istream_from_buffer(data, size);
    return pb_decode(&stream, Main_fields, out);
}}
"""


def output(*command: str | Path, folder: Path) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def linked_size(folder: Path, entries: list[str], *inputs: str | Path) -> int:
    """The text and data of all that the entries reach. `memcpy` and its kin are the firmware's, and are not counted."""
    library = [f"-Wl,--defsym={name}=0" for name in ("memcpy", "memset", "memcmp", "memmove")]
    output(*ARM, f"-Wl,-e,{entries[0]}", *(f"-Wl,-u,{entry}" for entry in entries), *library, *inputs, "-lgcc",
           folder=folder)
    text, data = output("arm-none-eabi-size", "a.out", folder=folder).split("\n")[1].split()[:2]
    return int(text) + int(data)


def generate(formic: Path, name: str, folder: Path) -> list[Path]:
    shutil.rmtree(folder / name, ignore_errors=True)
    output(formic, "compile", EMBEDDED / f"{name}.fmc", "-o", name, folder=folder)
    return list((folder / name).glob("*.c"))


def context_size(folder: Path) -> int:
    (folder / "context.c").write_text('#include "pair/formic.h"\nconst char context[sizeof(formic_ctx)] = {1};\n')
    return linked_size(folder, ["context"], "context.c")


def nanopb_source(folder: Path) -> Path:
    if "NANOPB" in os.environ:
        return Path(os.environ["NANOPB"]).resolve()
    folder = folder / "apt"
    if not any(folder.glob("nanopb-*")):
        (folder / "lists/partial").mkdir(parents=True, exist_ok=True)
        lines = output("apt-get", "indextargets", "--format", "deb-src $(REPO_URI) $(RELEASE) main", "Label: Debian",
                       folder=folder)
        (folder / "sources.list").write_text("".join(sorted(set(lines.splitlines(keepends=True)))))
        apt = ["apt-get", "-qq", f"-oDir::Etc::SourceList={folder}/sources.list", "-oDir::Etc::SourceParts=-",
               f"-oDir::State::Lists={folder}/lists", f"-oDir::Cache={folder}"]
        output(*apt, "update", folder=folder)
        output(*apt, "source", "nanopb", folder=folder)
    return next(folder.glob("nanopb-*"))


def nanopb_size(source: Path, name: str, folder: Path) -> int:
    output("nanopb_generator.py", "-q", "-I", EMBEDDED, "-D", ".", EMBEDDED / f"{name}.proto", folder=folder)
    (folder / "entry.c").write_text(NANOPB_ENTRY.format(name=name))
    return linked_size(folder, ["decode"], f"-I{source}", *NANOPB_OPTIONS, "entry.c", f"{name}.pb.c",
                       source / "pb_decode.c", source / "pb_common.c")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--formic", type=Path, required=True)
    parser.add_argument("--folder", type=Path, required=True)
    options = parser.parse_args()
    folder = options.folder.resolve() / "flash"
    folder.mkdir(parents=True, exist_ok=True)

    nanopb = nanopb_source(folder)
    lines = ["| Bytes of flash | Formic | with `_error_text` | nanopb | by hand |", "|---|--:|--:|--:|--:|"]
    for name, title in SPECS.items():
        sources, entry = generate(options.formic.resolve(), name, folder), f"{name}_main_decode"
        by_hand = f"{linked_size(folder, ['frame_decode'], EMBEDDED / 'by_hand.c'):,}" if name == "telemetry" else ""
        lines.append(f"| {title} | {linked_size(folder, [entry], *sources):,} "
                     f"| {linked_size(folder, [entry, f'{name}_error_text'], *sources):,} "
                     f"| {nanopb_size(nanopb, name, folder):,} | {by_hand} |")
    table = "\n".join([*lines, "", f"The context takes {context_size(folder)} bytes of RAM.", ""])
    (options.folder / "flash.md").write_text(table, encoding="utf-8")
    print(table)


if __name__ == "__main__":
    main()
