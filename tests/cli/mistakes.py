#!/usr/bin/env python3
"""Holds the messages for newcomers' mistakes to their snapshots, in mistakes.txt. Each must say what to do. fixes.py
tests where that leads.

    tests/cli/mistakes.py [--update]      with --update it rewrites the snapshots, for you to read"""
import difflib
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from lib import Checks, formic

SNAPSHOTS = Path(__file__).with_name("mistakes.txt")
CASE = re.compile(r"^=== (\w+)\n(.*?)^---\n(.*?)\n(?====|\Z)", re.MULTILINE | re.DOTALL)


def main():
    checks, updated = Checks(), []
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        for name, spec, snapshot in CASE.findall(SNAPSHOTS.read_text(encoding="utf-8")):
            (folder / f"{name}.fmc").write_text(spec)
            result = formic("check", f"{name}.fmc", cwd=folder)
            message = result.stderr.replace(f"{name}.fmc", "spec.fmc")
            updated.append(f"=== {name}\n{spec}---\n{message}\n")
            changes = "".join(difflib.unified_diff(snapshot.splitlines(True), message.splitlines(True)))
            checks.expect(result.returncode == 3 and (not changes or "--update" in sys.argv), f"{name}:\n{changes}")
            checks.expect(message.count("\nhelp: ") == message.count(": error["), f"{name} does not say what to do")
    if "--update" in sys.argv:
        SNAPSHOTS.write_text("".join(updated), encoding="utf-8")
    checks.finish()


main()
