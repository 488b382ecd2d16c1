#!/usr/bin/env python3
"""Holds each fix to what its author meant. A case in tests/mistakes is a spec with a mistake, after two comments:

    // Meant: ...
    // The help shows: TEXT

`formic check` must object, and show TEXT in its help. Its fixes, made one at a time, must then leave a spec that draws
no error and no warning, and whose `//!` directives hold. A `.fmc` file there draws just the warnings that it names."""
import json
import re
from pathlib import Path
from tempfile import TemporaryDirectory

from lib import ROOT, Checks, formic

SHOWN = re.compile(r"^// The help shows: (.*)$", re.MULTILINE)
HELP = re.compile(r"^help: .*\n(?: .*\n)*", re.MULTILINE)
MOST_FIXES = 3


def edited(text, fix):
    lines = text.splitlines(keepends=True)
    start = sum(map(len, lines[:fix["line"] - 1])) + fix["column"] - 1
    end = sum(map(len, lines[:fix["end_line"] - 1])) + fix["end_column"] - 1
    return text[:start] + fix["replacement"] + text[end:]


def write_cases(folder):
    for path in sorted((ROOT / "tests/mistakes").glob("*.txt")):
        line = 1
        for case in re.split(r"(?m)^(?=// Meant: )", path.read_text(encoding="utf-8"))[1:]:
            (folder / f"{path.stem}_line_{line}.fmc").write_text(case, encoding="utf-8")
            line += case.count("\n")
    return sorted(path.name for path in folder.iterdir())


def check_help(checks, folder, name):
    printed = formic("check", name, cwd=folder).stderr
    shown = SHOWN.search((folder / name).read_text(encoding="utf-8"))[1]
    checks.expect(shown in "".join(HELP.findall(printed)), f"{name}: the help does not show `{shown}`:\n{printed}")


def apply_fixes(checks, folder, names):
    for _ in range(MOST_FIXES):
        found = json.loads(formic("check", "--json", *names, cwd=folder).stdout)
        for name, fix in {each["file"]: each["fix"] for each in reversed(found) if "fix" in each}.items():
            (folder / name).write_text(edited((folder / name).read_text(encoding="utf-8"), fix), encoding="utf-8")
    left = formic("check", *names, cwd=folder).stderr
    checks.expect(not left, f"the fixes leave these:\n{left}")


def check_warnings(checks, path):
    lines = enumerate(path.read_text(encoding="utf-8").splitlines(), 1)
    named = [(number, code) for number, line in lines for code in re.findall(r"// warning\[(.*)\]", line)]
    found = sorted((each["line"], each["code"]) for each in json.loads(formic("check", "--json", path).stdout))
    checks.expect(found == named, f"{path.name} draws {found}, and names {named}")


def main():
    checks = Checks()
    with TemporaryDirectory() as temporary:
        folder = Path(temporary)
        names = write_cases(folder)
        for name in names:
            check_help(checks, folder, name)
        apply_fixes(checks, folder, names)
        result = formic("test", ".", cwd=folder)
        checks.expect(result.returncode == 0, f"the mended specs do not decode as meant:\n{result.stdout}")
    for path in sorted((ROOT / "tests/mistakes").glob("*.fmc")):
        check_warnings(checks, path)
    bundled = formic("check", *ROOT.glob("formats/*.fmc"), *ROOT.glob("docs/examples/*.fmc"))
    checks.expect(not bundled.stderr, f"the bundled specs draw warnings:\n{bundled.stderr}")
    checks.finish()


main()
