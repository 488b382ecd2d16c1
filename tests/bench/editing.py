#!/usr/bin/env python3
"""Measures the language server: the cost of an edit beside one `formic check` of the file, and its memory over many.

    tests/bench/editing.py FORMIC [EDITS]

The edits that are timed add a field and take it out again, so the spec stays valid and goes through every stage. Their
cost is the processor time of the process. Those for memory type the field a character at a time, errors and all.
It fails if an edit costs more than a check, or if memory grows."""
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Iterator

sys.path.insert(0, str(Path(__file__).resolve().parents[2]))
from tests.cli.lsp_client import Client, Json, position_at  # noqa: E402

FORMATS = Path(__file__).resolve().parents[2] / "formats"
TYPED = "added: [u16be; 2], "
EDITS_TIMED, CHECKS_TIMED, ALLOWED_GROWTH = 100, 20, 1.10


def edits(text: str, step: int) -> Iterator[Json]:
    place = position_at(text, text.index("{", text.index("format main")) + 1)
    while True:
        for typed in range(0, len(TYPED), step):
            at = {**place, "character": place["character"] + typed}
            yield {"range": {"start": at, "end": at}, "text": TYPED[typed:typed + step]}
        yield {"range": {"start": place, "end": {**place, "character": place["character"] + len(TYPED)}}, "text": ""}


class Editor:
    def __init__(self, formic: Path, spec: Path, step: int) -> None:
        self.client, self.uri = Client(formic), spec.as_uri()
        self.client.start(spec.parent)
        if self.client.open(self.uri, spec.read_text()):
            sys.exit(f"FAIL: {spec} has errors")
        self.edits = edits(spec.read_text(), step)

    def type(self, count: int) -> None:
        """Each edit waits for its diagnostics."""
        for _ in range(count):
            self.client.change(self.uri, next(self.edits))
            if self.client.read()["params"]["version"] != self.client.version:
                sys.exit("FAIL: the diagnostics are not those of the edit")

    def seconds(self) -> float:
        threads = Path(f"/proc/{self.client.process.pid}/task").iterdir()
        return sum(int((thread / "schedstat").read_text().split()[0]) for thread in threads) / 1e9

    def megabytes(self) -> float:
        pages = int(Path(f"/proc/{self.client.process.pid}/statm").read_text().split()[1])
        return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def check_seconds(formic: Path, spec: Path) -> float:
    process = subprocess.Popen([formic, "check", spec])
    _, process.returncode, usage = os.wait4(process.pid, 0)
    return float(usage.ru_utime + usage.ru_stime)


def compare(formic: Path, spec: Path) -> bool:
    """Edits and checks take turns, so that both meet the same noise."""
    editor, checks = Editor(formic, spec, len(TYPED)), 0.0
    start = editor.seconds()
    for _ in range(CHECKS_TIMED):
        editor.type(EDITS_TIMED // CHECKS_TIMED)
        checks += check_seconds(formic, spec)
    edit, check = (editor.seconds() - start) / EDITS_TIMED, checks / CHECKS_TIMED
    editor.client.stop()
    lines = spec.read_text().count("\n")
    print(f"| {spec.stem} | {lines:,} | {edit * 1e3:.2f} | {check * 1e3:.2f} | {edit / check:.2f} |")
    return edit <= check


def watch_memory(formic: Path, spec: Path, count: int) -> bool:
    editor, done, sizes = Editor(formic, spec, 1), 0, []
    print(f"\n| edits of {spec.stem} | resident memory, MB |\n| ---: | ---: |")
    for stop in (count // 100, count // 10, count // 2, count):
        editor.type(stop - done)
        done = stop
        sizes.append(editor.megabytes())
        print(f"| {done:,} | {sizes[-1]:.1f} |")
    editor.client.stop()
    return sizes[-1] <= sizes[0] * ALLOWED_GROWTH


def large_spec(folder: Path) -> Path:
    body = "{ size: u16be, tag: u8, body: slice(size, match tag { 0 => A(u32le), _ => B(rest) }) }"
    parts = (f"format part{i} = {body}" for i in range(2000))
    (folder / "large.fmc").write_text("format main = { head: part0 }\n" + "\n".join(parts) + "\n")
    return folder / "large.fmc"


def main(formic: Path, count: int) -> None:
    print("| spec | lines | an edit, ms | `formic check`, ms | ratio |\n| --- | ---: | ---: | ---: | ---: |")
    with tempfile.TemporaryDirectory() as folder:
        specs = [FORMATS / "gif.fmc", FORMATS / "png.fmc", FORMATS / "opentype.fmc", large_spec(Path(folder))]
        is_quick = all([compare(formic, spec) for spec in specs])
    if not watch_memory(formic, FORMATS / "gif.fmc", count):
        sys.exit("FAIL: memory grows with edits")
    if not is_quick:
        sys.exit("FAIL: an edit costs more than a check")


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve(), int(sys.argv[2]) if sys.argv[2:] else 10000)
