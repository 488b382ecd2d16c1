"""Measures streams, and outputs that are not kept. Prints the tables, and keeps them for docs/performance.md."""

import argparse
import gzip
import shlex
import struct
import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from random import Random

from bundled_workloads import packed
from report import figure, markdown, megabytes
from workloads import MEGABYTE, make_gzip, make_log, make_pcap, pack

ROOT = Path(__file__).resolve().parents[2]
PCAP_HEADER_SIZE = 24
Command = list[str | Path]


def save(options: argparse.Namespace, name: str, data: bytes) -> Path:
    path: Path = options.folder / "streams" / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)
    return path


def build(options: argparse.Namespace, spec: str, *flags: str, main: Path | None = None) -> Path:
    folder: Path = options.folder / "streams" / f"{spec}-{main.stem if main else 'main'}"
    subprocess.run([options.formic, "compile", spec, "--main", *flags, "-o", folder], check=True)
    sources = [folder / f"{spec}.c", folder / "formic_runtime.c", main or folder / "formic_main.c"]
    subprocess.run([*options.cc, "-I", ROOT, "-o", folder / "run", *sources, "-lm"], check=True)
    return folder / "run"


def peak(command: Command, pieces: Iterable[bytes] = ()) -> int:
    """In bytes, of a process that is given the pieces on a pipe. Its output is dropped."""
    with subprocess.Popen(["time", "-f", "%M", *command], stdin=subprocess.PIPE, stdout=subprocess.DEVNULL,
                          stderr=subprocess.PIPE) as process:
        assert process.stdin
        process.stdin.writelines(pieces)
        report = process.communicate()[1]
    if process.returncode != 0:
        sys.exit(f"failed: {command}\n{report.decode()}")
    return 1024 * int(report.split()[-1])


def peak_beyond(file: Path, command: Command) -> int:
    """Less the size of the file, unless the process never held all of it."""
    most, size = peak(command), file.stat().st_size
    return most - size if most > size else most


def capture_rows(options: argparse.Namespace) -> list[list[str]]:
    capture = make_pcap(Random(1), 108 * MEGABYTE)
    path, packets = save(options, "capture.pcap", capture), capture[PCAP_HEADER_SIZE:]
    programs: list[Command] = [[build(options, "pcap", "--each", "packets")], [options.formic, "decode", "pcap"]]
    each, long = ["-", "--each", "packets"], [capture, *[packets] * 92]
    return [
        ["a capture of 108 MB on a pipe, `--each packets`",
         *(megabytes(peak([*program, *each], [capture])) for program in programs)],
        ["one of 10 GB, with `--select seconds` too",
         *(megabytes(peak([*program, *each, "--select", "seconds"], long)) for program in programs)],
        ["one of 108 MB in a file, `--quiet`",
         *(megabytes(peak_beyond(path, [*program, path, "--quiet"])) for program in programs)]]


def output_rows(options: argparse.Namespace) -> list[list[str]]:
    data = make_gzip(Random(1), 259 * MEGABYTE)
    plain = gzip.decompress(data)
    files = {"gzip": data, "zstd": packed(plain, "zstd", "-q", "plain", "-o", "packed"),
             "lz4": packed(plain, "lz4", "-q", "plain", "packed")}
    rows = []
    for spec, contents in files.items():
        path = save(options, f"text.{spec}", contents)
        selection = "members[*].data" if spec == "gzip" else "frames[*].data"
        programs: list[Command] = [[build(options, spec, "--sink", selection)], [options.formic, "decode", spec]]
        rows.append([f"{spec}, 259 MB of output, `--raw`",
                     *(megabytes(peak_beyond(path, [*program, path, "--select", selection, "--raw"]))
                       for program in programs)])
    return rows


def feed(program: Path, rounds: int, piece_size: int, path: Path) -> tuple[float, float]:
    """The seconds that the reader takes, and those that a decode of the whole does."""
    _, reading, decoding = subprocess.check_output([str(program), str(rounds), str(piece_size), str(path)]).split()
    return float(reading), float(decoding)


def speed_rows(options: argparse.Namespace) -> list[list[str]]:
    main = ROOT / "tests/bench/feed.c"
    pcap = build(options, "pcap", "--each", "packets", main=main)
    msgpack = build(options, "msgpack", "--entry", "sequence", "--each", ".", main=main)
    inputs = {"pcap": (pcap, make_pcap(Random(1), 16 * MEGABYTE)),
              "msgpack": (msgpack, make_log(Random(1), 16 * MEGABYTE, pack)[1])}
    rows = []
    for name, (program, data) in inputs.items():
        reading, decoding = feed(program, 10, 64 << 10, save(options, f"input.{name}", data))
        rows.append([f"{name}, fed 64 KiB at a time: times the speed of a whole decode", figure(decoding / reading)])
    times = []
    for size in 10, 100:
        count, entries = make_log(Random(1), size * MEGABYTE, pack)
        path = save(options, "long.msgpack", struct.pack(">BI", 0xDD, count) + entries)
        times.append(feed(msgpack, 2, 4 << 10, path))
    (short, _), (long, whole) = times
    return [*rows, ["one element of 100 MB, fed 4 KiB at a time: times the time of 10 MB", figure(long / short)],
            ["that, times the time of a whole decode", figure(long / whole)]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cc", type=shlex.split, required=True)
    for name in "formic", "folder":
        parser.add_argument(f"--{name}", type=Path, required=True)
    options = parser.parse_args()
    tables = "\n".join([
        markdown([["peak memory, MB", "generated C", "interpreter"], *capture_rows(options), *output_rows(options)]),
        markdown([["the generated reader", "ratio"], *speed_rows(options)])])
    (options.folder / "streams.md").write_text(tables, encoding="utf-8")
    print(f"\nStreams\n\n{tables}", end="")


if __name__ == "__main__":
    main()
