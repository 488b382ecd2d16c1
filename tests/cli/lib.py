"""What the tests in Python share: running the program, and counting expectations."""
import os
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
FORMIC = Path(os.environ.get("FORMIC", ROOT / "build/formic"))
BACK_ENDS = {"the interpreter": [], "generated C": ["--native"]}

# A job in the background inherits an ignored SIGINT, and would pass that on to the programs under test.
signal.signal(signal.SIGINT, signal.default_int_handler)


def formic(*arguments, **options):
    return subprocess.run([FORMIC, *map(str, arguments)], capture_output=True, encoding="utf-8", **options)


def decode_each(spec, paths, *options):
    """Decodes many files in one run. Gives each path its line of JSON, or else its error, which starts "error: "."""
    result = formic("decode", spec, "--json", *options, *paths)
    lines = iter(result.stdout.split("\n"))
    errors = {path: line[len(f"{path}: "):] for path in paths for line in result.stderr.split("\n")
              if line.startswith(f"{path}: error: ")}
    if result.returncode != (1 if errors else 0):
        sys.exit(f"FAIL: formic decode {spec} {' '.join(options)} exited with {result.returncode}:\n{result.stderr}")
    return {path: errors.get(path) or next(lines) for path in paths}


def is_error(outcome):
    return outcome.startswith("error: ")


class Checks:
    """Counts expectations. The test fails if any did, or if there were none."""

    def __init__(self):
        self.passed = self.failed = 0

    def expect(self, holds, otherwise):
        if holds:
            self.passed += 1
        else:
            self.failed += 1
            print(f"FAIL {otherwise}")
        return holds

    def finish(self):
        print(f"{sys.argv[0]}: {self.passed} passed, {self.failed} failed")
        sys.exit(1 if self.failed or not self.passed else 0)
