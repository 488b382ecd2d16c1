#!/usr/bin/env python3
"""`formic fmt`: its style, its files, and that it keeps comments and meaning and is idempotent on scrambled specs."""
import random
import re
import shutil
import subprocess
import tempfile
from pathlib import Path

from lib import FORMIC, ROOT, Checks
from lsp_client import Client, edited

checks = Checks()
PIECE = re.compile(r"""//[^\r\n]* | /\*.*?\*/ | b?"(?:[^"\\\n]|\\.)*" | b?'(?:[^'\\\n]|\\.)*' | `[^`]+` | \.\.=?
                       | \.\d+ | 0[xX]\w* | \d[\d_]*(?:\.\d[\d_]*)?(?:[eE][+-]\d)?\w* | \w+
                       | :: | -> | => | \+\+ | << | >> | [=!<>]= | && | \|\| | \?\? | \S""", re.X | re.S)


def same(found, wanted, what):
    checks.expect(found == wanted, f"{what}: expected {wanted!r}, found {found!r}")


def formic(*words, data=b""):
    return subprocess.run([str(FORMIC), *map(str, words)], input=data, capture_output=True)


def pieces(text):
    """The comments, and the tokens without the commas that end lists."""
    found = PIECE.findall(text)
    tokens = [piece for piece in found if piece[:2] not in ("//", "/*")]
    return ([piece for piece in found if piece[:2] in ("//", "/*")],
            [token for token, after in zip(tokens, tokens[1:] + [""]) if token != "," or after not in list(")]}")])


def scrambled(text, chance):
    """The same spec with other blanks, and more comments."""
    breaks, comments = chance.choice([0, 0.02, 0.3]), chance.choice([0, 0.01, 0.2])
    parts = []
    for piece in PIECE.findall(text):
        parts += [piece, "\n" if piece.startswith("//") else chance.choice([" ", "  ", "\t"])]
        while chance.random() < comments:
            parts.append(chance.choice(["// a\n", "/* b */", "/* c\n d */ ", "\n// e \n", "/**/ "]))
        while chance.random() < breaks:
            parts.append("\n")
    return "".join(parts)


def style():
    """The files in fmt/ are a spec as it was typed, a line of dashes, and the spec as it should be."""
    for path in sorted((ROOT / "tests/cli/fmt").glob("*.txt")):
        typed, wanted = path.read_bytes().split(b"--------\n")
        found = formic("fmt", "-", data=typed).stdout
        checks.expect(found == wanted, f"{path.name} came out as\n{found.decode()}")
        same(formic("fmt", "--check", "-", data=wanted).returncode, 0, f"{path.name}, once formatted")


def files(folder):
    untidy, tidy = b"format main={a:u8,\nb:u8} // two\n\n\n", b"format main = { a: u8, b: u8 } // two\n"
    spec, link, bad = folder / "a.fmc", folder / "link.fmc", folder / "bad.fmc"
    spec.write_bytes(untidy)
    spec.chmod(0o640)
    link.symlink_to(spec)
    bad.write_bytes(b"format  main = {")
    result = formic("fmt", "--check", spec)
    same((result.returncode, result.stdout, spec.read_bytes()), (1, f"{spec}:1: not formatted\n".encode(), untidy),
         "--check")
    result = formic("fmt", bad, link)
    same((result.returncode, b"error[syntax]" in result.stderr, bad.read_bytes()), (3, True, b"format  main = {"),
         "a file that does not parse")
    same((spec.read_bytes(), spec.stat().st_mode & 0o777, link.is_symlink()), (tidy, 0o640, True), "the next file")
    before = spec.stat().st_ino
    same((formic("fmt", spec).returncode, spec.stat().st_ino), (0, before), "a file that is tidy is not rewritten")
    same(formic("fmt", "-", data=b"format main = {").stdout, b"", "the filter's output after an error")
    same([formic("fmt", folder / name).returncode for name in ("none.fmc", "a.ksy")], [2, 2], "what it cannot read")
    mark = b"\xef\xbb\xbf"
    for typed, wanted in [(mark + untidy, mark + tidy), (untidy.replace(b"\n", b"\r\n"), tidy.replace(b"\n", b"\r\n")),
                          (b"", b""), (b"\n \n", b""), (b"\n\n// only", b"// only\n")]:
        same(formic("fmt", "-", data=typed).stdout, wanted, f"the text {typed!r}")
    same(b"UTF-16" in formic("fmt", "-", data=untidy.decode().encode("utf-16")).stderr, True, "a file in UTF-16")
    chain = b"const n = " + b"+".join([b"1"] * 50000)
    same(max(map(len, formic("fmt", "-", data=chain).stdout.splitlines())) <= 120, True, "a long chain")


def editor(folder):
    client, text = Client(FORMIC), "\ufeffformat main={a:u8/* \U0001f600 */,\r\n\r\nb:u8,}"
    client.start(folder)
    client.open("untitled:1", text)
    same(edited(text, client.about("formatting", "untitled:1", options={"tabSize": 8, "insertSpaces": False})),
         formic("fmt", "-", data=text.encode()).stdout.decode(), "the language server's edits")
    client.open("untitled:2", "format main = {")
    same(client.about("formatting", "untitled:2"), None, "its answer for text that does not parse")
    client.stop()


def properties(folder):
    specs = [*sorted(ROOT.glob("formats/*.fmc")), *sorted(ROOT.glob("tests/corpus/**/*.fmc"))]
    refused = formic("fmt", "--check", *specs).stderr.decode()
    texts = {}
    for number, spec in enumerate(spec for spec in specs if f"{spec}:" not in refused):
        text = texts[folder / f"{number}.fmc"] = spec.read_text()
        texts[folder / f"{number}_scrambled.fmc"] = scrambled(text, random.Random(spec.name))
    for path, text in texts.items():
        path.write_text(text)
    same(formic("fmt", folder).stderr, b"", "the errors of specs that parse")
    same(formic("fmt", "--check", folder).stdout.decode(), "", "what a second run would change")
    for path, text in texts.items():
        checks.expect(pieces(path.read_text()) == pieces(text), f"the comments or tokens changed in\n{text}")


def meaning(folder):
    """The directives still hold, those that name their own line included."""
    for part in "core", "errors", "types":
        shutil.copytree(ROOT / "tests/corpus" / part, folder / part)
    before = formic("test", folder).stdout
    formic("fmt", folder)
    same(formic("test", folder).stdout, before, "the corpus, once formatted")


style()
for test in files, editor, properties, meaning:
    with tempfile.TemporaryDirectory() as scratch:
        test(Path(scratch).resolve())
checks.finish()
