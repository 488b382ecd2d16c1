#!/usr/bin/env python3
"""Holds the bundled formats to real files from other projects, in both back ends.

The files are not part of the project. $FORMIC_SAMPLES, by default ../shared/samples, has a folder for each format and a
MANIFEST.tsv with the columns `format`, `valid` (yes or no), `file` and `facts` (a JSON object from another reader).
Arguments name the formats to test; with none, all that are bundled are. --interpreter leaves out generated C.

A valid file must be accepted and identified, its value must have its facts, and its first half must be rejected.
What else is known of a format is in facts/FORMAT.py, which may define:

    facts(value)    each fact by its name, from the one place in the value where it belongs
    REASONS         for each invalid file, a regular expression that its error must match
    VALID_HALVES    the files whose first half is valid too, as shell patterns, each with the reason
    UNIDENTIFIED    the files that `formic identify` cannot tell, likewise
"""
import csv
import json
import os
import re
import runpy
import sys
import tempfile
from fnmatch import fnmatch
from pathlib import Path

from lib import ROOT, Checks, decode_each, formic, is_error

SAMPLES = Path(os.environ.get("FORMIC_SAMPLES", ROOT.parent / "shared/samples"))


class Known:
    """What facts/FORMAT.py says."""

    def __init__(self, spec):
        path = ROOT / f"tests/cli/facts/{spec}.py"
        names = runpy.run_path(str(path)) if path.exists() else {}
        self.facts = names.get("facts", lambda _: {})
        self.reasons = names.get("REASONS", {})
        self.valid_halves = names.get("VALID_HALVES", {})
        self.unidentified = names.get("UNIDENTIFIED", {})


def is_among(name, patterns):
    return any(fnmatch(name, pattern) for pattern in patterns)


def check_facts(checks, row, found):
    for name, fact in json.loads(row["facts"]).items():
        if checks.expect(name in found, f"{row['file']}: facts/{row['format']}.py does not say where {name} is"):
            checks.expect(found[name] == fact, f"{row['file']}: {name} is {found[name]!r}, not {fact!r}")


def check_row(checks, known, row, whole, half):
    name = row["file"]
    if row["valid"] == "no":
        reason = known.reasons.get(name)
        if checks.expect(reason, f"{name} has no line in REASONS; it gives {whole[:300]}"):
            checks.expect(is_error(whole) and re.search(reason, whole), f"{name}: not /{reason}/ but {whole[:300]}")
    elif checks.expect(not is_error(whole), f"{name}: {whole}"):
        check_facts(checks, row, known.facts(json.loads(whole)))
        if not is_among(name, known.valid_halves):
            checks.expect(is_error(half), f"{name}: its first half is accepted")


def path_of(row):
    return SAMPLES / row["format"] / row["file"]


def check_format(checks, spec, known, rows, scratch):
    wholes = [path_of(row) for row in rows]
    halves = [scratch / f"half-{index}-{path.name}" for index, path in enumerate(wholes)]
    for whole, half in zip(wholes, halves):
        data = whole.read_bytes()
        half.write_bytes(data[:len(data) // 2])
    interpreted = decode_each(spec, wholes + halves)
    if "--interpreter" not in sys.argv:
        for path, native in decode_each(spec, wholes + halves, "--native").items():
            checks.expect(native == interpreted[path], f"{path}: generated C differs: {native[:300]}")
    for row, whole, half in zip(rows, wholes, halves):
        check_row(checks, known, row, interpreted[whole], interpreted[half])


def check_identify(checks, rows):
    lines = formic("identify", *map(path_of, rows)).stdout.splitlines()
    checks.expect(len(lines) == len(rows), f"identify answered for {len(lines)} files of {len(rows)}")
    for row, line in zip(rows, lines):
        names = [answer.split()[0] for answer in line.rpartition(": ")[2].split(", ")]
        checks.expect(row["format"] in names, f"identify says {line}")


def main():
    if not (SAMPLES / "MANIFEST.tsv").exists():
        print(f"{sys.argv[0]}: skipped, as there is no {SAMPLES}/MANIFEST.tsv")
        return
    sys.setrecursionlimit(10000)
    named = [argument for argument in sys.argv[1:] if not argument.startswith("-")]
    bundled = [line.split()[0] for line in formic("list", check=True).stdout.splitlines()]
    with open(SAMPLES / "MANIFEST.tsv", encoding="utf-8", newline="") as manifest:
        listed = list(csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE))
    rows = [row for row in listed if row["format"] in (named or bundled)]
    known = {spec: Known(spec) for spec in sorted({row["format"] for row in rows})}
    checks = Checks()
    with tempfile.TemporaryDirectory() as scratch:
        for spec in known:
            check_format(checks, spec, known[spec], [row for row in rows if row["format"] == spec], Path(scratch))
    check_identify(checks, [row for row in rows if row["valid"] == "yes"
                            and not is_among(row["file"], known[row["format"]].unidentified)])
    unbundled = " ".join(sorted({row["format"] for row in listed}.difference(bundled)))
    if unbundled and not named:
        print(f"{sys.argv[0]}: skipped the formats that are not bundled: {unbundled}")
    checks.finish()


main()
