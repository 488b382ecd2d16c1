"""Runs Formic on a batch of random cases."""
from __future__ import annotations

import os
import re
import subprocess
from dataclasses import dataclass
from pathlib import Path

from specs import Case, random_inputs, spec_text

ROOT = Path(__file__).resolve().parents[2]
FORMIC = Path(os.environ.get("FORMIC", ROOT / "build/formic")).resolve()
LIMITS = ["--max-work=1M", "--max-depth=4"]  # as in driver.c
SPEC_WARNING = re.compile(
    r"(?m)^(\S*random\.fmc:\d+:\d+: (warning|note).*|help: .*| *\d* \| .*|and \d+ more warnings|)\n")


class Failure(Exception):
    """A program that should have given a verdict did not."""


@dataclass(frozen=True)
class Outcome:
    json: str | None  # None if the input was rejected
    messages: tuple[str, ...]  # the warnings, and then the error

    def hit_limit(self) -> bool:
        return self.json is None and any(f"the {name} limit" in self.messages[-1] for name in ("work", "memory"))

    def __str__(self) -> str:
        return "\n    ".join([self.json or "rejected", *self.messages])


def run(command: list[str | Path], folder: Path, statuses: tuple[int, ...] = (0,)) -> tuple[str, str]:
    result = subprocess.run(command, cwd=folder, capture_output=True, check=False)
    out, err = result.stdout.decode(), result.stderr.decode(errors="replace")
    if result.returncode not in statuses:
        raise Failure(f"`{' '.join(map(str, command[:3]))}` exited with {result.returncode}:\n{err[-3000:]}")
    return out, err


def read_outcomes(names: list[str], out: str, err: str) -> dict[str, Outcome]:
    """From a line of JSON for each file that was accepted, and messages that start with the name of their file."""
    messages: dict[str, list[str]] = {name: [] for name in names}
    for line in SPEC_WARNING.sub("", err).split("\n")[:-1]:
        name, _, message = line.partition(": ")
        if name not in messages:
            raise Failure(f"a stray line: {line}")
        if not message.startswith("note: "):
            messages[name].append(message)
    accepted = [name for name in names if not any(line.startswith("error: ") for line in messages[name])]
    values = out.split("\n")[:-1]
    if len(values) != len(accepted):
        raise Failure(f"{len(accepted)} inputs were accepted, but {len(values)} values were printed")
    json = dict(zip(accepted, values))
    return {name: Outcome(json.get(name), tuple(messages[name])) for name in names}


class Batch:
    """A folder with `random.fmc` and a file for each input, which is named for its case."""

    def __init__(self, folder: Path, cases: list[Case], inputs_a_case: int) -> None:
        self.folder = folder
        self.inputs = {f"{case.name}.{i}": data for index, case in enumerate(cases)
                       for i, data in enumerate(dict.fromkeys(random_inputs(case, index, inputs_a_case)))}
        (folder / "random.fmc").write_text(spec_text(cases), encoding="utf-8")
        for name, data in self.inputs.items():
            (folder / name).write_bytes(data)

    def interpreted(self, *options: str) -> dict[str, Outcome]:
        command: list[str | Path] = [FORMIC, "decode", "random.fmc", "--json", "-j1", *LIMITS, *options, *self.inputs]
        return read_outcomes(list(self.inputs), *run(command, self.folder, (0, 1)))
