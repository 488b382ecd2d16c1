"""Runs one part of `make bench`, prints its table as Markdown, and keeps that in the folder of the benchmarks.

The part `docs` measures nothing: it copies the tables that were kept, and the chart, into the README and the docs.
"""

import argparse
import os
import platform
import re
import shlex
import shutil
import subprocess
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, replace
from operator import attrgetter
from pathlib import Path
from statistics import geometric_mean

import chart
from shapes import SHAPES
from timing import MEGABYTE, Result, peak_memory, process_seconds, race

ROOT = Path(__file__).resolve().parents[2]
INPUTS = {
    "pcap": "packets.pcap",
    "msgpack": "values.msgpack",
    "stl": "mesh.stl",
    "samples": "samples.bin",
    "varints": "varints.bin",
    "gzip": "text.gz",
}
# For each format, the options of `formic decode`, and another program that gives the same.
COMMANDS = {
    "gzip": ("--select members[*].data --raw", "gzip -dc"),
    "zstd": ("--select frames[*].data --raw", "zstd -dc"),
    "lz4": ("--select frames[*].data --raw", "lz4 -dc"),
    "flac": ("--entry pcm --raw", "flac -dcs"),
    "cbor": ("--json", "fq -d cbor -c torepr"),
    "tar": ("--json", "fq -d tar -c tovalue"),
}
WAYS: list[list[str]] = [[], ["--native"]]
SLOW_ROUNDS = 3
LARGEST_SPECS = 5

Table = list[list[str]]


@dataclass(frozen=True)
class Bench:
    formic: Path
    cc: list[str]
    folder: Path
    megabytes: int
    rounds: int
    seed: str

    def input(self, workload: str, scale: int = 1) -> Path:
        return self.folder / f"inputs-{self.megabytes * scale}" / INPUTS[workload]

    def bundled_input(self, name: str) -> Path:
        return self.folder / f"bundled-{self.megabytes}-{self.seed}" / f"input.{name}"

    def race(self, workload: str, rounds: int, contestants: str, *files: Path) -> dict[str, Result]:
        return race(self.folder / workload / "measure", workload, rounds, contestants, files)


def figure(number: float) -> str:
    return f"{number:,.0f}" if number >= 100 else f"{number:.1f}" if number >= 10 else f"{number:.2f}"


def megabytes(size: int) -> str:
    return f"{size / MEGABYTE:,.1f}"


def libraries(bench: Bench, names: list[str]) -> Table:
    table = [["format", "library", "library, MB/s", "`_decode`", "`_validate`", "library, MB", "`_decode`, MB",
              "`_validate`, MB", "interpreter, times slower"]]
    bars = {}
    for name in names:
        file = bench.bundled_input(name)
        results = race(bench.folder / f"{name}.bundled/measure", name, bench.rounds, "validate,library", [file])
        decode, validate, theirs = results.values()
        library = list(results)[-1]
        bars[name] = {"Formic": decode.speed / theirs.speed, library: 1.0}
        interpreted = process_seconds(SLOW_ROUNDS, bench.formic, "decode", name, file, "--quiet")
        table.append([name, library, figure(theirs.speed), f"**{figure(bars[name]['Formic'])}**",
                      figure(validate.speed / theirs.speed),
                      *(megabytes(result.memory) for result in (theirs, decode, validate)),
                      figure(interpreted / validate.seconds)])
    (bench.folder / "performance.svg").write_text(chart.draw(bars), encoding="utf-8")
    headline = [[row[column] for row in table] for column in (0, 1, 3)]
    (bench.folder / "headline.md").write_text(markdown(headline))
    for left_out in ["cbor"], ["cbor", "zstd", "lz4", "flac"]:
        title = f"without {', '.join(left_out)}"
        speeds = [bar["Formic"] for name, bar in bars.items() if name not in left_out]
        table += [["geometric mean", title, "", f"**{figure(geometric_mean(speeds))}**", *[""] * 5]] if speeds else []
    return table


def commands(bench: Bench, names: list[str]) -> Table:
    table = [["`formic decode`", "other program", "its time, ms", "interpreter", "`--native`"]]
    for name in filter(COMMANDS.__contains__, names):
        options, other = COMMANDS[name]
        is_slow = other.startswith("fq")
        file = (replace(bench, megabytes=1) if is_slow else bench).bundled_input(name)
        ours: list[str | Path] = [bench.formic, "decode", name, file, *options.split()]
        theirs = process_seconds(1 if is_slow else SLOW_ROUNDS, *other.split(), file)
        table.append([f"`{name} {options}`", f"`{other}`", figure(1000 * theirs),
                      *(figure(theirs / process_seconds(SLOW_ROUNDS, *ours, *way)) for way in WAYS)])
    return table


def decoders(bench: Bench, workloads: list[str]) -> Table:
    table = [["workload", "baseline, MB/s", "`_decode`", "`_validate`", "`memcpy`", "baseline, MB", "`_decode`, MB",
              "`_validate`, MB"]]
    speeds = []
    for workload in workloads:
        results = bench.race(workload, bench.rounds, "validate,memcpy,baseline", bench.input(workload))
        ratios = {name: result.speed / results["baseline"].speed for name, result in results.items()}
        speeds.append(ratios["decode"])
        table.append([
            workload,
            figure(results["baseline"].speed),
            f"**{figure(ratios['decode'])}**",
            figure(ratios["validate"]) if ratios["validate"] < 1000 else "over 1,000",
            figure(ratios["memcpy"]),
            *(megabytes(results[name].memory) for name in ("baseline", "decode", "validate")),
        ])
    return [*table, ["geometric mean", "", f"**{figure(geometric_mean(speeds))}**", *[""] * 5]]


def output(bench: Bench, workloads: list[str]) -> Table:
    table = [["workload", "interpreter, MB/s", "against the baseline", "interpreter to JSON, MB/s",
              "generated C to JSON, MB/s"]]
    for workload in workloads:
        results = bench.race(workload, SLOW_ROUNDS, "json,baseline", bench.input(workload))
        spec = ROOT / "tests/bench/specs" / f"{workload}.fmc"
        command = bench.formic, "decode", str(spec) if spec.exists() else workload, bench.input(workload)
        quiet, json = (Result(results["baseline"].size, process_seconds(SLOW_ROUNDS, *command, option)).speed
                       for option in ("--quiet", "--json"))
        table.append([workload, figure(quiet), f"{quiet / results['baseline'].speed:.3f}", figure(json),
                      figure(results["json"].speed)])
    return table


def scaling(bench: Bench, workloads: list[str]) -> Table:
    table = [["workload", "time", "memory", "baseline's time", "`_validate`, MB"]]
    for workload in workloads:
        small, large = (bench.race(workload, SLOW_ROUNDS, "validate,baseline", bench.input(workload, scale))
                        for scale in (1, 10))
        table.append([
            workload,
            figure(large["decode"].seconds / small["decode"].seconds),
            figure(large["decode"].memory / small["decode"].memory),
            figure(large["baseline"].seconds / small["baseline"].seconds),
            megabytes(large["validate"].memory),
        ])
    return table


def kaitai(bench: Bench, workloads: list[str]) -> Table:
    table = [["workload", "`.fmc`, MB/s", "`.ksy`, MB/s", "ratio", "`.fmc`, MB", "`.ksy`, MB"]]
    for workload in workloads:
        forms = workload, f"{workload}.ksy"
        turns = [[bench.race(form, bench.rounds, "decode", bench.input(workload))["decode"] for form in forms]
                 for _ in range(SLOW_ROUNDS)]
        fmc, ksy = (min(results, key=attrgetter("seconds")) for results in zip(*turns))
        table.append([workload, figure(fmc.speed), figure(ksy.speed), figure(ksy.speed / fmc.speed),
                      megabytes(fmc.memory), megabytes(ksy.memory)])
    return table


def real_files(bench: Bench, name: str) -> list[Path]:
    if name == "elf":
        return [bench.formic]
    if name == "png":
        return sorted((ROOT / "docs").rglob("*.png"))
    path = bench.folder / "source.zip"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in sorted(file for folder in ("src", "elab", "formats") for file in (ROOT / folder).rglob("*")):
            archive.write(file, file.relative_to(ROOT))
    return [path]


def real(bench: Bench, names: list[str]) -> Table:
    table = [["format", "input, kB", "`_decode`, MB/s", "`_validate`, MB/s", "to JSON, MB/s"]]
    for name in names:
        results = bench.race(name, bench.rounds, "validate,json", *real_files(bench, name))
        table.append([name, f"{results['decode'].size / 1000:,.0f}",
                      *(figure(results[kind].speed) for kind in ("decode", "validate", "json"))])
    return table


def compiler(bench: Bench, names: list[str]) -> Table:
    folder = bench.folder / "compiled"
    lines = {}
    for name in names:
        subprocess.run([bench.formic, "compile", name, "-o", folder], check=True)
        lines[name] = (folder / f"{name}.c").read_bytes().count(b"\n")
    table = [["format", "lines of C", "`formic compile`, ms", "`cc -O0 -c`, ms", "ratio"]]
    for name in sorted(names, key=lambda name: -lines[name])[:LARGEST_SPECS]:
        ours = process_seconds(bench.rounds, bench.formic, "compile", name, "-o", folder)
        theirs = process_seconds(SLOW_ROUNDS, *bench.cc, "-O0", "-c", "-o", os.devnull, folder / f"{name}.c")
        table.append([name, f"{lines[name]:,}", figure(1000 * ours), figure(1000 * theirs), f"{ours / theirs:.3f}"])
    return table


def checker(bench: Bench, names: list[str]) -> Table:
    table = [["shape", "size", "ms", "MB", "times the time", "times the memory"]]
    spec = bench.folder / "shape.fmc"
    for name in names or SHAPES:
        write, size = SHAPES[name]
        results = []
        for scale in (1, 10):
            spec.write_text(write(size * scale))
            command = (bench.formic, "check", spec)
            results.append(Result(size * scale, process_seconds(bench.rounds, *command), peak_memory(*command)))
        small, large = results
        table.append([name, f"{large.size:,}", figure(1000 * large.seconds), megabytes(large.memory),
                      figure(large.seconds / small.seconds), figure(large.memory / small.memory)])
    return table


PARTS: dict[str, tuple[Callable[[Bench, list[str]], Table], str]] = {
    "libraries": (libraries, "The bundled formats: speed as a multiple of the library's, and peak memory"),
    "commands": (commands, "Whole commands: speed as a multiple of the other program's"),
    "decoders": (decoders, "Generated decoders: speed as a multiple of the baseline's, and peak memory"),
    "output": (output, "The interpreter, and JSON output"),
    "kaitai": (kaitai, "The same formats, described in Kaitai Struct's language"),
    "real": (real, "Real files"),
    "scaling": (scaling, "Ten times the input: how many times the time and the memory"),
    "compiler": (compiler, "The compiler"),
    "checker": (checker, "`formic check`, and how it compares with a tenth of the spec"),
}


def markdown(table: Table) -> str:
    widths = [max(map(len, column)) for column in zip(*table)]
    rule = ["-" * widths[0], *("-" * (width - 1) + ":" for width in widths[1:])]
    rows = ([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])] for row in [table[0], rule, *table[1:]])
    return "".join(f"| {' | '.join(row)} |\n" for row in rows)


def machine(bench: Bench) -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    version = subprocess.run([*bench.cc, "--version"], stdout=subprocess.PIPE, encoding="utf-8").stdout.split("\n")[0]
    return (f"Measured on {model[1] if model else platform.machine()} with {os.cpu_count()} cores, under "
            f"{platform.system()}, with {version}, on inputs of {bench.megabytes} MB.\n")


def update_docs(bench: Bench) -> None:
    for page in ROOT / "README.md", ROOT / "docs/performance.md":
        text = re.sub(r"(<!-- (\w+) -->\n).*?(<!-- end -->)",
                      lambda part: f"{part[1]}\n{(bench.folder / f'{part[2]}.md').read_text()}\n{part[3]}",
                      page.read_text(encoding="utf-8"), flags=re.DOTALL)
        page.write_text(text, encoding="utf-8")
    shutil.copy(bench.folder / "performance.svg", ROOT / "docs")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--formic", type=Path, required=True)
    parser.add_argument("--cc", type=shlex.split, required=True)
    parser.add_argument("--folder", type=Path, required=True)
    parser.add_argument("--megabytes", type=int, required=True)
    parser.add_argument("--rounds", type=int, required=True)
    parser.add_argument("--seed", required=True)
    parser.add_argument("part", choices=[*PARTS, "docs"])
    parser.add_argument("names", nargs="*")
    args = parser.parse_args()
    bench = Bench(args.formic, args.cc, args.folder, args.megabytes, args.rounds, args.seed)
    if args.part == "docs":
        update_docs(bench)
        return
    measure, title = PARTS[args.part]
    bench.folder.mkdir(parents=True, exist_ok=True)
    os.environ["CCACHE_DISABLE"] = "1"
    table = markdown(measure(bench, args.names))
    (bench.folder / f"{args.part}.md").write_text(table)
    (bench.folder / "machine.md").write_text(machine(bench))
    print(f"\n{title}\n\n{table}", end="")


if __name__ == "__main__":
    main()
