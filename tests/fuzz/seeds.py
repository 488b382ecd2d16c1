#!/usr/bin/env python3
"""usage: seeds.py FUZZER FOLDER

Fills a folder with the inputs from which a fuzzer starts. They come from the corpus and from random specs."""
import json
import re
import sys
from pathlib import Path
from typing import Iterator

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests/random"))

from specs import random_case, random_inputs, spec_text  # noqa: E402

CORPUS = ROOT / "tests/corpus"
LARGEST = 4096


def directive_inputs(spec: Path) -> Iterator[bytes]:
    for digits in re.findall(r"^\s*(?://|#)! (?:decode|reject) ((?:[0-9a-f]{2} *)*)", spec.read_text("utf-8"), re.M):
        yield bytes.fromhex(digits)


def with_data(spec: Path) -> bytes:
    return re.sub(rb"(//|#)!.*", b"", spec.read_bytes()) + b"\0" + next(directive_inputs(spec), b"")


def fmc_seeds() -> Iterator[bytes]:
    yield from map(with_data, sorted(CORPUS.rglob("*.fmc")))
    for case in map(random_case, range(200)):
        yield spec_text([case]).encode() + b"\0" + random_inputs(case, 0, 1)[0]


def ksy_seeds() -> Iterator[bytes]:
    yield from map(with_data, sorted(ROOT.glob("tests/**/*.ksy")))


def lsp_seeds() -> Iterator[bytes]:
    place = {"line": 1, "character": 7}
    change = {"range": {"start": place, "end": {"line": 1, "character": 9}}, "text": "\U0001f41c("}
    params = {"textDocument": {"uri": "untitled:fuzzed.fmc", "version": 2}, "position": place, "id": 2,
              "contentChanges": [change]}
    methods = ["textDocument/didChange", "textDocument/didClose", "textDocument/hover", "$/cancelRequest", "shutdown"]
    lines = [json.dumps({"jsonrpc": "2.0", "method": method, "params": params} | ({} if "did" in method else {"id": 2}))
             for method in methods] + ["Content-Length: 4\r\nContent-Type: text\r\n\r\nnull", "", "", ""]
    for i, seed in enumerate(fmc_seeds()):
        if len(seed) < 600:
            yield seed.partition(b"\0")[0] + b"\0" + lines[i % len(lines)].encode()


def format_seeds(name: str) -> Iterator[bytes]:
    for path in sorted((CORPUS / "formats").glob(f"{name}/**/*")):
        if path.suffix == ".fmc":
            yield from directive_inputs(path)
        elif path.is_file() and path.suffix != ".json":
            yield path.read_bytes()


def main(fuzzer: str, folder: Path) -> None:
    makers = {"fmc": fmc_seeds, "ksy": ksy_seeds, "lsp": lsp_seeds}
    seeds = makers[fuzzer]() if fuzzer in makers else format_seeds(fuzzer.removeprefix("format-"))
    folder.mkdir(parents=True, exist_ok=True)
    for i, seed in enumerate(seeds):
        if len(seed) <= LARGEST:
            (folder / f"seed-{i}").write_bytes(seed)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(sys.argv[1], Path(sys.argv[2]))
