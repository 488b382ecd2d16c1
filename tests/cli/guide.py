#!/usr/bin/env python3
"""Follows CONTRIBUTING.md in a copy of the tree. Each block that is fenced as

    ```LANGUAGE add-to PATH [above TEXT]

joins that file, at its end or above the first line that holds TEXT, and the copy is built. The page is then run
there, as manual.py runs the others."""
import re
import shutil
import tempfile
from pathlib import Path

from lib import ROOT, Checks
from manual import FENCE, run_page, shell

GUIDE, MORE = ROOT / "CONTRIBUTING.md", ROOT / "tests/guide/more_primitives.md"
TABLE, END_OF_ROWS = "elab/syntax/prims.def", "#undef FORMAT"
PLACES = [["elab/syntax", "src/eval", "src/emit/prims"], ["elab/syntax", "elab/passes"]]


def examples(page):
    """For each section that adds anything, each addition: its file, the text that it goes above, and itself."""
    for section in re.split(r"(?m)^##+ ", page.read_text(encoding="utf-8")):
        blocks = [(block[1].split(), block[2]) for block in FENCE.finditer(section)]
        additions = [(words[2], END_OF_ROWS if words[2] == TABLE else " ".join(words[4:]), body)
                     for words, body in blocks if words[1:2] == ["add-to"]]
        if additions:
            yield additions


def copy_tree(tree):
    for folder in ("src", "elab", "formats", "docs", "tests/random", ".ci", "prebuilt"):
        if (ROOT / folder).exists():
            shutil.copytree(ROOT / folder, tree / folder)
    for file in ("Makefile", "tests/tests.mk"):
        shutil.copy(ROOT / file, tree / file)
    (tree / "GNUmakefile").write_text("override CFLAGS = -O0 -Werror\ninclude Makefile\n", encoding="utf-8")


def add(checks, tree, additions):
    files = dict.fromkeys(path for path, _, _ in additions if not path.startswith("tests/"))
    checks.expect([str(Path(path).parent) for path in files] in PLACES,
                  f"a primitive is a row, and a file in each back end or else a pass, and not {list(files)}")
    for path, above, body in additions:
        text = (tree / path).read_text(encoding="utf-8")
        at = text.rfind("\n", 0, text.index(above)) if above else len(text)
        if body not in text:  # A reader may have followed the guide in this very tree.
            (tree / path).write_text(f"{text[:at]}\n{body}{text[at:]}", encoding="utf-8")


def check_productions(checks, tree):
    """The random specs use each row of the guide. The further rows have no productions, so they leave the table."""
    table = (tree / TABLE).read_text(encoding="utf-8")
    for (_, _, row), *_ in examples(MORE):
        table = table.replace(row, "")
    (tree / TABLE).write_text(table, encoding="utf-8")
    result = shell("FORMIC=$PWD/build/formic tests/random/generator.py", tree)
    checks.expect(result.returncode == 0, result.stdout)


def check_missing_functions(checks, tree):
    """Without its function in either back end, a row fails the build, which names the function."""
    _, _, expr, pattern = examples(GUIDE)
    for path, _, body in expr[1], pattern[2]:
        whole = (tree / path).read_text(encoding="utf-8")
        (tree / path).write_text(whole.replace(body, ""), encoding="utf-8")
        function, result = re.search(r"(\w+)\(", body)[1], shell("make -s", tree)
        checks.expect(result.returncode and function in result.stdout, f"with no {function}:\n{result.stdout}")
        (tree / path).write_text(whole, encoding="utf-8")
    checks.expect(shell("make -s", tree).returncode == 0, "the tree does not build with its functions back")


def main():
    checks = Checks()
    checks.expect(len(list(examples(GUIDE))) == 4, "the guide adds a loop, a Format, an Expr and a Pattern")
    with tempfile.TemporaryDirectory() as name:
        tree = Path(name)
        copy_tree(tree)
        for additions in (*examples(GUIDE), *examples(MORE)):
            add(checks, tree, additions)
        built = shell("make -s", tree)
        if checks.expect(built.returncode == 0, f"the tree with the examples does not build:\n{built.stdout}"):
            for page in GUIDE, MORE:
                run_page(checks, page, tree, tests_specs=False)
            check_missing_functions(checks, tree)
            check_productions(checks, tree)
    checks.finish()


main()
