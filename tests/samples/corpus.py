"""What the scripts beside this one share. Each writes the samples of one format: `python3 tests/samples/gif.py`.

`formic test --update tests/corpus/formats` then writes their snapshots, which are to be read before they are kept.
With --check a script writes nothing, and fails unless the corpus holds just what it would write.
"""
import re
import struct
import sys
from pathlib import Path

FORMATS = Path(__file__).resolve().parents[1] / "corpus/formats"


def big(layout: str, *values: float | bytes) -> bytes:
    return struct.pack(">" + layout, *values)


def little(layout: str, *values: float | bytes) -> bytes:
    return struct.pack("<" + layout, *values)


def counting(layout: str, order: str = ">") -> bytes:
    """The fields of a `struct` layout, holding 1, 2, 3 and so on, so that a snapshot shows one that is out of place."""
    fields = sum(int(times or 1) for times, _ in re.findall(r"(\d*)([bBhHiIqQ])", layout))
    return struct.pack(order + layout, *range(1, fields + 1))


def write(format_name: str, samples: dict[str, bytes]) -> None:
    for name, data in samples.items():
        path = FORMATS / format_name / name
        if "--check" not in sys.argv:
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(data)
        elif not path.exists() or path.read_bytes() != data:
            sys.exit(f"FAIL {path} is not what {sys.argv[0]} makes")
