#!/usr/bin/env python3
"""Holds the bundled formats to the small files of tests/files, each of which has a trait that readers get wrong.

A row of an EXPECTED.tsv there gives a file, its format or spec, and a verdict: `clean`, `warn`, `reject`, `accept`
(clean or warn) or `flag` (warn or reject). It may give the JSON that `--select PATH` prints; the path `*` is anywhere.
Generated C must say all that the interpreter does. Arguments name the formats to test; --interpreter leaves out C.
"""
import csv
import json
import sys
from collections import defaultdict

from lib import ROOT, Checks, formic

VERDICTS = {"clean": {"clean"}, "warn": {"warn"}, "reject": {"reject"},
            "accept": {"clean", "warn"}, "flag": {"warn", "reject"}}


def holds(value, wanted):
    parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else []
    return value == wanted or any(holds(part, wanted) for part in parts)


def check_row(checks, spec, path, row):
    is_selected = row["path"] not in ("", "*")
    result = formic("decode", spec, path, "--json")
    verdict = {0: "warn" if ": warning: " in result.stderr else "clean", 1: "reject"}.get(result.returncode)
    is_right = checks.expect(verdict in VERDICTS[row["verdict"]],
                             f"{path.name}: not {row['verdict']} but {verdict}, though {row['why']}\n{result.stderr}")
    if is_right and row["path"]:
        if is_selected:
            result = formic("decode", spec, path, "--json", "--select", row["path"])
        found, wanted = json.loads(result.stdout or "null"), json.loads(row["value"])
        checks.expect(result.returncode == 0 and (found == wanted if is_selected else holds(found, wanted)),
                      f"{path.name}: {row['path']} is not {row['value']} but {result.stdout[:300]}{result.stderr}")


def check_generated_c(checks, spec, paths):
    interpreted, native = (formic("decode", spec, "--json", *options, *paths) for options in ([], ["--native"]))
    for part in ("returncode", "stdout", "stderr"):
        checks.expect(getattr(native, part) == getattr(interpreted, part),
                      f"{spec}: generated C differs in its {part}: {str(getattr(native, part))[:1000]}")


def main():
    named = [argument for argument in sys.argv[1:] if not argument.startswith("-")]
    checks, files = Checks(), defaultdict(list)
    for table in sorted(ROOT.glob("tests/files/**/EXPECTED.tsv")):
        lines = table.read_text(encoding="utf-8").splitlines()
        for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
            if not named or row["format"] in named:
                spec = table.parent / row["format"] if "." in row["format"] else row["format"]
                files[spec].append(table.parent / row["file"])
                check_row(checks, spec, files[spec][-1], row)
    if "--interpreter" not in sys.argv:
        for spec, paths in files.items():
            check_generated_c(checks, spec, paths)
    checks.finish()


main()
