#!/usr/bin/env python3
"""A stream holds a large element once. This needs the optimised build: a sanitizer's realloc copies, and its free
keeps."""
import re
import subprocess
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "cli"))

from lib import FORMIC, Checks  # noqa: E402
from stream_makers import MAKERS  # noqa: E402


def peak_memory(process):
    return int(re.search(r"VmHWM:\s*(\d+)", Path(f"/proc/{process.pid}/status").read_text())[1]) << 10


def main():
    checks, peaks = Checks(), []
    empty, large = (MAKERS["tar"].element(0, bytes(size)) for size in (0, 24 << 20))
    command = [FORMIC, "decode", "tar", "-", "--each", "members", "--select", "size"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        for element in empty, large, large, large:
            process.stdin.write(element)
            process.stdout.readline()
            peaks.append(peak_memory(process))
        process.stdin.write(bytes(1024))
    checks.expect(peaks[-1] - peaks[0] < 2 * len(large), f"members of 24 MiB took {peaks} bytes")
    checks.finish()


if __name__ == "__main__":
    main()
