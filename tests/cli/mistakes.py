#!/usr/bin/env python3
"""Holds the messages for newcomers' mistakes to their snapshots, in mistakes.txt. Where a message offers an edit, that
must lead somewhere: making each edit in turn must leave a spec that checks, or whose next error still says what to do.

    tests/cli/mistakes.py [--update]      with --update it rewrites the snapshots, for you to read"""
import difflib
import json
import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from lib import Checks, formic

SNAPSHOTS = Path(__file__).with_name("mistakes.txt")
CASE = re.compile(r"^=== (\w+)\n(.*?)^---\n(.*?)\n(?====|\Z)", re.MULTILINE | re.DOTALL)
MOST_EDITS = 8


def edited(text, fix):
    lines = text.splitlines(keepends=True)
    start = sum(map(len, lines[:fix["line"] - 1])) + fix["column"] - 1
    end = sum(map(len, lines[:fix["end_line"] - 1])) + fix["end_column"] - 1
    return text[:start] + fix["replacement"] + text[end:]


def follow_advice(checks, folder):
    """Returns how many of the specs the edits alone have mended."""
    names, mended = sorted(path.name for path in folder.iterdir()), 0
    for _ in range(MOST_EDITS):
        errors = json.loads(formic("check", "--json", *names, cwd=folder).stdout) if names else []
        first = {error["file"]: error for error in reversed(errors)}
        mended += len(names) - len(first)
        names = [name for name in first if "fix" in first[name]]
        for name, error in first.items():
            checks.expect("help" in error, f"{name}: `{error['message']}` does not say what to do")
            if "fix" in error:
                (folder / name).write_text(edited((folder / name).read_text(), error["fix"]))
    checks.expect(not names, f"the edits do not come to an end in {', '.join(names)}")
    return mended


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
        mended = follow_advice(checks, folder)
    checks.expect(mended >= len(updated) / 2, f"the edits mend only {mended} of {len(updated)} specs")
    if "--update" in sys.argv:
        SNAPSHOTS.write_text("".join(updated), encoding="utf-8")
    checks.finish()


main()
