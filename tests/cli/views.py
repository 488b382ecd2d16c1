#!/usr/bin/env python3
"""The tree and the page need a traced decode. On each input of the corpus, that must end as a plain one does.

Arguments name other folders of specs than the one that covers the primitives.
"""
import re
import sys
import tempfile
from pathlib import Path

from lib import ROOT, Checks, formic

INPUT = re.compile(r"//! (?:decode|reject)([0-9a-fA-F ]*)(?:=>|@|$)", re.MULTILINE)
checks = Checks()


def decode(spec, *arguments):
    """A trace takes memory, so an input that never ends must be stopped by another limit. It also builds what a plain
    decode may do without, so that limit need not strike at the same place."""
    result = formic("decode", spec, "--max-work=100K", *arguments)
    result.stderr = re.sub(r"error: .*the work limit.*", "error: the work limit", result.stderr)
    return result


def compare(spec, folder):
    paths = []
    for digits in INPUT.findall(spec.read_text(encoding="utf-8")):
        paths.append(folder / str(len(paths)))
        paths[-1].write_bytes(bytes.fromhex(digits.replace(" ", "")))
    if not paths:
        return
    plain, tree, page = decode(spec, "--json", *paths), decode(spec, *paths), decode(spec, "--html", paths[-1])
    differences = set(plain.stderr.splitlines()) ^ set(tree.stderr.splitlines())
    checks.expect(plain.returncode in (0, 1) and tree.returncode == plain.returncode and not differences,
                  f"{spec}: the tree ends otherwise than JSON: {differences}")
    says_more = set(page.stderr.splitlines()) - set(plain.stderr.splitlines())
    checks.expect(page.stdout.endswith("</html>\n") and not says_more, f"{spec}: {page.stderr}")


with tempfile.TemporaryDirectory() as scratch:
    for corpus in sys.argv[1:] or ["tests/corpus/primitives"]:
        for path in sorted((ROOT / corpus).rglob("*.fmc")):
            compare(path, Path(scratch))
checks.finish()
