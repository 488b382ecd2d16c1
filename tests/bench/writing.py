#!/usr/bin/env python3
"""usage: writing.py FORMIC CC FOLDER

Prints the table of writing: the encoder's speed, the size of its DEFLATE, the cost of nesting, and the generator."""
import gzip
import json
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path
from random import Random

from timing import process_seconds
from workloads import make_msgpack

HERE = Path(__file__).resolve().parent
FORMATS = "bmp cbor der dns gif gzip midi msgpack pcap pcapng png protobuf riff tar wasm zip zlib".split()
NESTED = "format main = { tag: u8, body: sized(%s, if tag == 0 then Leaf(rest) else Inner(main)) }"


def run(*command: str | Path, data: bytes = b"") -> bytes:
    return subprocess.run(command, input=data, stdout=subprocess.PIPE, check=True).stdout


def packers(formic: str, cc: str, folder: Path) -> str:
    run(formic, "compile", "msgpack", "--encode", "--only", "main", "--name", "ours", "-o", folder)
    run(*shlex.split(cc), "-I", folder, HERE / "packers.c", *folder.glob("*.c"), "-lmsgpackc", "-lm", "-o",
        folder / "packers")
    ours, theirs = map(float, run(folder / "packers", data=make_msgpack(Random(1), 4_000_000)).split())
    return f"{theirs / ours:.2f}"


def deflated_size(formic: str) -> str:
    text = b"".join(path.read_bytes() for path in sorted(HERE.parents[1].glob("docs/*.md")))
    ours = run(formic, "encode", "deflate", "-", data=json.dumps(text.hex()).encode())
    return f"{len(ours) / (len(gzip.compress(text, 1)) - 18):.2f}"


def nesting(formic: str, folder: Path, size: str) -> str:
    (folder / "nested.fmc").write_text(NESTED % size)
    times = []
    for depth in (1, 500):
        leaf = f'{{"tag": 0, "body": {{"Leaf": "{"00" * 4_000_000}"}}}}'
        (folder / "nested.json").write_text('{"tag": 1, "body": {"Inner": ' * depth + leaf + "}}" * depth)
        times.append(process_seconds(3, formic, "encode", folder / "nested.fmc", folder / "nested.json"))
    return f"{times[1] / times[0]:.1f}"


def generator(formic: str, folder: Path, name: str) -> str:
    """Coverage is of the format's own file, and is rounded down."""
    inputs, spec = folder / "inputs", folder / "cases.fmc"
    rates = []
    for count in (10_000, 1000):
        shutil.rmtree(inputs, ignore_errors=True)
        seconds = process_seconds(1, formic, "generate", name, "-n", str(count), "--seed", "1", "-o", inputs)
        rates.append(f"{round(count / seconds, -2):,.0f}")
    spec.write_text(run(formic, "list", "--source", name).decode() + "\n//! sample inputs/*.bin\n")
    found = re.search(rb"cases.fmc: (\d+) of (\d+) branches", run(formic, "test", "--update", "--coverage", spec))
    assert found
    return f"| `{name}` | {' | '.join(rates)} | {100 * int(found[1]) // int(found[2])}% |"


def main(formic: str, cc: str, folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    print("| | Ratio |\n|---|--:|")
    print(f"| speed of the generated `msgpack` encoder, to msgpack-c's packer | {packers(formic, cc, folder)} |")
    print(f"| size of the DEFLATE of this manual, to zlib's level 1 | {deflated_size(formic)} |")
    for size in ("u32be", "uleb128"):
        print(f"| time to encode 4 MB inside 500 sizes of `{size}`, to inside one | {nesting(formic, folder, size)} |")
    print("\n| `generate` | Inputs a second, of 10,000 | Of 1,000 | Branches that 1,000 reach |\n|---|--:|--:|--:|")
    for name in FORMATS:
        print(generator(formic, folder, name), flush=True)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2], Path(sys.argv[3]))
