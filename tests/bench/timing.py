"""Takes the measurements that report.py shows."""

import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

MEGABYTE = 1e6


@dataclass(frozen=True)
class Result:
    size: int
    seconds: float
    memory: int = 0

    @property
    def speed(self) -> float:
        """In megabytes a second."""
        return self.size / MEGABYTE / self.seconds


def race(program: Path, workload: str, rounds: int, contestants: str, files: Sequence[Path]) -> dict[str, Result]:
    """Runs a program that was linked with measure.c."""
    command = [str(program), workload, str(rounds), contestants, *map(str, files)]
    done = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8")
    if done.returncode != 0:
        sys.exit(f"{program} failed")
    rows = (line.split() for line in done.stdout.splitlines())
    return {name: Result(int(size), float(seconds), int(memory)) for name, size, seconds, memory in rows}


def process_seconds(rounds: int, *command: str | Path) -> float:
    """The least CPU time that a whole process takes, with those that it starts. Its output is dropped."""
    times: list[float] = []
    for _ in range(rounds):
        with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
            _, process.returncode, usage = os.wait4(process.pid, 0)
        if process.returncode != 0:
            sys.exit(f"failed: {' '.join(map(str, command))}")
        times.append(usage.ru_utime + usage.ru_stime)
    return min(times)


def peak_memory(*command: str | Path) -> int:
    """In bytes. GNU time starts the process, which would otherwise inherit Python's own peak."""
    done = subprocess.run(["time", "-f", "%M", *command], capture_output=True, encoding="utf-8", check=True)
    return 1024 * int(done.stderr.split()[-1])
