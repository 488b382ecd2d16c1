#!/usr/bin/env python3
"""Holds the bundled formats to real files from other projects, in both back ends.

The files are not part of the project. $FORMIC_SAMPLES, by default ../shared/samples, has a folder for each format and a
MANIFEST.tsv with the columns `format`, `valid` (yes or no), `file` and `facts` (a JSON object from another reader).
Arguments name the formats to test; with none, all that are bundled are. --interpreter leaves out generated C.
"""
import csv
import json
import os
import re
import sys
import tempfile
import zlib
from pathlib import Path

from lib import ROOT, Checks, decode_each, formic, is_error

SAMPLES = Path(os.environ.get("FORMIC_SAMPLES", ROOT.parent / "shared/samples"))

# What the error must say of each invalid file.
REASONS = {
    "xc1n0g08.png": r"in chunks\[0\]\.body.*color",
    "xcrn0g04.png": r"PNG|89 ?50",
    "xcsn0g01.png": r"in chunks\[2\]\.crc",
    "xd3n2c08.png": r"bit depth",
    "xd9n2c08.png": r"bit depth",
    "xhdn0g08.png": r"in chunks\[0\]\.crc",
    "xlfn0g04.png": r"PNG|89 ?50",
    "xs2n0g01.png": r"PNG|89 ?50",
    "xs4n0g01.png": r"PNG|89 ?50",
}

# The formats, or single files, whose first half is valid too, each with the reason.
CANNOT_TELL_A_HALF = {
    "multiple.gz": "its two members are of one size",
}


def inflated(data):
    return {"inflated_length": len(data), "inflated_crc32": zlib.crc32(data)}


def png_facts(png):
    header = png["chunks"][0]["body"]["Header"]
    last = [chunk for chunk in png["chunks"] if chunk["kind"] == "IDAT"][-1]
    return {**header, "last_idat_length": last["length"], "last_idat_crc": last["crc"],
            **inflated(bytes.fromhex(png["image_data"]))}


def gzip_facts(gzip):
    last = gzip["members"][-1]
    return {"last_member_crc32": last["crc32"], "last_member_isize": last["size"], "last_member_mtime": last["mtime"],
            "last_member_name": last["name"], **inflated(bytes.fromhex("".join(m["data"] for m in gzip["members"])))}


# For a format, the facts whose place in its value is known. Any other fact must appear somewhere in the value.
EXACT_FACTS = {
    "gzip": gzip_facts,
    "png": png_facts,
}


def leaves(value):
    pending = [value]
    while pending:
        value = pending.pop()
        if isinstance(value, dict):
            pending += [*value.keys(), *value.values()]
        elif isinstance(value, list):
            pending += value
        elif not isinstance(value, bool):
            yield value


def check_facts(checks, row, value):
    exact = EXACT_FACTS.get(row["format"], lambda _: {})(value)
    present = set(leaves(value))
    for name, fact in json.loads(row["facts"]).items():
        if name in exact:
            checks.expect(exact[name] == fact, f"{row['file']}: {name} is {exact[name]!r}, not {fact!r}")
        else:
            checks.expect(fact in present, f"{row['file']}: {name}, {fact!r}, is nowhere in the value")


def check_row(checks, row, whole, half):
    name = row["file"]
    if row["valid"] == "no":
        reason = REASONS.get(name)
        if checks.expect(reason, f"{name} has no line in REASONS; it gives {whole[:300]}"):
            checks.expect(is_error(whole) and re.search(reason, whole), f"{name}: not /{reason}/ but {whole[:300]}")
    elif checks.expect(not is_error(whole), f"{name}: {whole}"):
        check_facts(checks, row, json.loads(whole))
        if row["format"] not in CANNOT_TELL_A_HALF and name not in CANNOT_TELL_A_HALF:
            checks.expect(is_error(half), f"{name}: its first half is accepted")


def check_format(checks, spec, rows, scratch):
    wholes = [SAMPLES / spec / row["file"] for row in rows]
    halves = [scratch / f"half-{index}-{path.name}" for index, path in enumerate(wholes)]
    for whole, half in zip(wholes, halves):
        data = whole.read_bytes()
        half.write_bytes(data[:len(data) // 2])
    interpreted = decode_each(spec, wholes + halves)
    if "--interpreter" not in sys.argv:
        for path, native in decode_each(spec, wholes + halves, "--native").items():
            checks.expect(native == interpreted[path], f"{path}: generated C differs: {native[:300]}")
    for row, whole, half in zip(rows, wholes, halves):
        check_row(checks, row, interpreted[whole], interpreted[half])


def main():
    if not (SAMPLES / "MANIFEST.tsv").exists():
        print(f"{sys.argv[0]}: skipped, as there is no {SAMPLES}/MANIFEST.tsv")
        return
    sys.setrecursionlimit(10000)
    with open(SAMPLES / "MANIFEST.tsv", encoding="utf-8", newline="") as manifest:
        rows = list(csv.DictReader(manifest, delimiter="\t", quoting=csv.QUOTE_NONE))
    bundled = [line.split()[0] for line in formic("list", check=True).stdout.splitlines()]
    listed = {row["format"] for row in rows}
    named = [argument for argument in sys.argv[1:] if not argument.startswith("-")]
    checks = Checks()
    with tempfile.TemporaryDirectory() as scratch:
        for spec in sorted(listed.intersection(named or bundled)):
            check_format(checks, spec, [row for row in rows if row["format"] == spec], Path(scratch))
    unbundled = " ".join(sorted(listed.difference(bundled)))
    if unbundled and not named:
        print(f"{sys.argv[0]}: skipped the formats that are not bundled: {unbundled}")
    checks.finish()


main()
