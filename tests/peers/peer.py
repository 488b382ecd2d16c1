"""What the comparisons share."""
import os
import random
import subprocess
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Callable, Iterator

SOURCES = Path(__file__).resolve().parent / "sources"

# What a reader finds in a file: lists of plain values, each under the name of what it lists.
Facts = dict[str, list[Any]]


@dataclass
class Peer:
    """A bundled format, and another program that reads the same files."""

    spec: str
    files: Callable[[Path, int], list[Path]]  # makes some in a folder, and adds about so many of the machine's
    ours: Callable[[Any], Facts]  # from the JSON of one file
    theirs: Callable[[list[Path]], list[Facts]]


def run_raw(*command: object, folder: Path | None = None, stdin: bytes = b"") -> bytes:
    result = subprocess.run([str(word) for word in command], cwd=folder, input=stdin, capture_output=True,
                            env={**os.environ, "LC_ALL": "C.UTF-8", "TZ": "UTC"})
    if result.returncode != 0:
        raise SystemExit(f"FAIL {' '.join(map(str, command))[:300]}:\n{result.stderr.decode(errors='replace')}")
    return result.stdout


def run(*command: object, folder: Path | None = None) -> str:
    return run_raw(*command, folder=folder).decode(errors="replace")


def of_machine(magic: bytes, how_many: int, largest: int, *patterns: str) -> list[Path]:
    """A seeded choice among the files that match the patterns, from the root, and start with `magic`."""
    paths = sorted(path for pattern in patterns for path in Path("/").glob(pattern))
    random.Random(4).shuffle(paths)
    chosen: list[Path] = []
    for path in paths:
        if len(chosen) == how_many:
            break
        if path.is_file() and not path.is_symlink() and path.stat().st_size <= largest and os.access(path, os.R_OK):
            with path.open("rb") as file:
                chosen += [path] if file.read(len(magic)) == magic else []
    return chosen


def library_folders(how_many: int) -> list[str]:
    """Patterns for where jars and wheels are. Only a long run is worth a walk through all of /usr/lib."""
    return ["usr/share/java", "usr/share/python-wheels"] + (["usr/lib/**"] if how_many > 100 else [])


def payloads(items: list[Any], label: str, field: str = "body") -> Iterator[Any]:
    """What the items hold whose `field` is the variant with this label."""
    return (item[field][label] for item in items if isinstance(item[field], dict) and label in item[field])


def plain(mnemonic: str) -> str:
    """Makes `I32Add` and `i32.add` the same."""
    return mnemonic.lower().replace("_", "").replace(".", "")
