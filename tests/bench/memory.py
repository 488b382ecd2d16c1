"""Measures the peak memory of decodes that make much garbage, in both back ends. Prints the table, and keeps it for
docs/performance.md."""

import argparse
import shlex
import subprocess
from pathlib import Path
from random import Random

from report import figure, markdown, megabytes
from timing import peak_memory, process_seconds

HERE = Path(__file__).resolve().parent
ROUNDS = 3

Command = list[str | Path]


def decoders(options: argparse.Namespace, spec: str | Path) -> list[Command]:
    """The generated program and the interpreter. Each builds the whole value, and writes it as JSON."""
    folder = options.folder / "memory" / Path(spec).stem
    subprocess.run([options.formic, "compile", spec, "--main", "-o", folder], check=True)
    subprocess.run([*options.cc, "-o", folder / "decode", *folder.glob("*.c"), "-lm"], check=True)
    return [[folder / "decode"], [options.formic, "decode", spec, "--json"]]


def noise(options: argparse.Namespace, size: int) -> Path:
    path: Path = options.folder / "memory" / f"noise-{size}"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(Random(size).randbytes(size))
    return path


def peaks(commands: list[Command], data: Path) -> list[str]:
    return [megabytes(peak_memory(*command, data) - data.stat().st_size) for command in commands]


def lines_of_png(options: argparse.Namespace) -> int:
    folder: Path = options.folder / "memory/png"
    subprocess.run([options.formic, "compile", "png", "--only", "main", "-o", folder], check=True)
    return (folder / "png.c").read_bytes().count(b"\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cc", type=shlex.split, required=True)
    for name in "formic", "folder", "stl", "gif":
        parser.add_argument(f"--{name}", type=Path, required=True)
    options = parser.parse_args()

    sliding, scratch, columns = (decoders(options, HERE / f"memory/{name}.fmc")
                                 for name in ("sliding", "scratch", "accumulators"))
    short, long = noise(options, 1_200_000), noise(options, 12_000_000)
    table = markdown([
        ["workload", "generated C", "interpreter"],
        ["nothing to decode, MB", *peaks(sliding, noise(options, 0))],
        ["16 bytes of sliding state, over 5 MB, MB", *peaks(sliding, noise(options, 5_000_000))],
        ["100,000 items with scratch values, MB", *peaks(scratch, noise(options, 100_000 * 64))],
        ["gif, MB", *peaks(decoders(options, "gif"), options.gif)],
        ["stl, MB", *peaks(decoders(options, HERE / "specs/stl.fmc"), options.stl)],
        ["twelve sequences that grow to 1 MB each, MB", *peaks(columns, long)],
        ["those, times the time of a tenth",
         *(figure(process_seconds(ROUNDS, *each, long) / process_seconds(ROUNDS, *each, short)) for each in columns)],
    ]) + f"\nWith `--only main`, `png.c` has {lines_of_png(options):,} lines.\n"
    (options.folder / "memory.md").write_text(table, encoding="utf-8")
    print(f"\nPeak memory beyond the input\n\n{table}", end="")


if __name__ == "__main__":
    main()
