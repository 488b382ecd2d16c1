#!/usr/bin/env python3
"""Holds bundled formats to other programs that read them, on files that those programs make and on the machine's."""
import argparse
import json
import os
import subprocess
import sys
import tempfile
from itertools import zip_longest
from pathlib import Path

import archivers
import audio
import compressors
import javap
import llvm_objdump
import objdump
import protoc
import readelf
import sqlite_library
import wabt
from peer import Facts, Peer

FORMIC = os.environ.get("FORMIC", str(Path(__file__).resolve().parents[2] / "build/formic"))
PEERS = [*audio.PEERS, *compressors.PEERS, objdump.PEER, llvm_objdump.PEER, protoc.PEER,
         readelf.PEER, javap.PEER, wabt.PEER, sqlite_library.PEER, *archivers.PEERS]
FILES_AT_ONCE = 100


def difference(ours: Facts, theirs: Facts) -> str | None:
    for name in sorted({*ours, *theirs}):
        for index, (our, their) in enumerate(zip_longest(ours.get(name, []), theirs.get(name, []))):
            if our != their:
                return f"{name}[{index}] is {our!r:.200}, and for the other reader {their!r:.200}"
    return None


def fault(peer: Peer, path: Path, theirs: Facts, options: list[str]) -> str | None:
    result = subprocess.run([FORMIC, "decode", "--json", *options, peer.spec, path], capture_output=True)
    if result.returncode != 0 or result.stderr:
        return f"exit status {result.returncode}: {result.stderr.decode(errors='replace')[:400]}"
    return difference(peer.ours(json.loads(result.stdout)), theirs)


def compare(peer: Peer, paths: list[Path], options: list[str]) -> bool:
    failed = values = 0
    for start in range(0, len(paths), FILES_AT_ONCE):
        batch = paths[start:start + FILES_AT_ONCE]
        for path, theirs in zip(batch, peer.theirs(batch), strict=True):
            values += sum(map(len, theirs.values()))
            if message := fault(peer, path, theirs, options):
                print(f"FAIL {peer.spec} {path}: {message}")
                failed += 1
    print(f"{peer.spec}: {len(paths) - failed} files agree and {failed} differ, over {values} entries")
    return values > 0 and failed == 0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("formats", nargs="*", help=f"by default, all of: {' '.join(peer.spec for peer in PEERS)}")
    parser.add_argument("--count", type=int, default=20, help="how many of the machine's files to take for each")
    parser.add_argument("--native", action="store_true", help="decode with generated C")
    arguments = parser.parse_args()
    results = []
    for peer in PEERS:
        if peer.spec in (arguments.formats or [peer.spec]):
            with tempfile.TemporaryDirectory() as scratch:
                paths = peer.files(Path(scratch), arguments.count)
                results.append(compare(peer, paths, ["--native"] if arguments.native else []))
    sys.exit(0 if results and all(results) else 1)


if __name__ == "__main__":
    main()
