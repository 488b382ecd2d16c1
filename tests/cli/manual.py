#!/usr/bin/env python3
"""Runs the examples in the manual. Each page has a folder of its own, and its fenced blocks are taken in order:

    ```formic            a spec: its `//!` directives must hold, or else it must check; it must draw
                         just the warnings that its comments name, as in `// warning[overflow]`
    ```LANGUAGE NAME     a file, which is saved under that name (and tested, if it is a spec)
    ```LANGUAGE in NAME  an excerpt of that file
    ```console           commands after `$ `, each followed by all that it prints

In an excerpt or an output, `...` stands for any text. Other blocks are not run. Arguments name the pages to run.
"""
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from lib import FORMIC, ROOT, Checks

FENCE = re.compile(r"^```(.*)\n((?:.*\n)*?)```$", re.MULTILINE)
# By tests/integration/install.sh, guide.py and tests/integration/python_package.py.
RUN_ELSEWHERE = {ROOT / name for name in ("docs/installing.md", "CONTRIBUTING.md", "docs/python.md",
                                          "docs/small-machines.md")}
LINK = re.compile(r"\]\(([^)#:]*)(?:#([^)]*))?\)")


def pattern(text):
    return ".*?".join(re.escape(part) for part in re.split(r"(?m)^ *\.\.\.\n|\.\.\.", text))


def shell(command, folder):
    path = f"{folder / '.bin'}{os.pathsep}{os.environ['PATH']}"
    inherited = {name: value for name, value in os.environ.items() if not name.startswith(("MAKE", "MFLAGS"))}
    return subprocess.run(["bash", "-c", command], cwd=folder, env={**inherited, "PATH": path}, encoding="utf-8",
                          stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)


def run_transcript(checks, place, body, folder):
    for step in re.split(r"(?m)^\$ ", body)[1:]:
        command, _, expected = step.partition("\n")
        result = shell(command, folder)
        fits = re.fullmatch(pattern(expected), result.stdout, re.DOTALL) and (expected or result.returncode == 0)
        checks.expect(fits, f"{place}: `{command}` exited with {result.returncode}, and printed:\n{result.stdout}")


def run_spec(checks, place, name, body, folder):
    result = shell(f"formic {'test' if '//!' in body else 'check'} {name}", folder)
    checks.expect(result.returncode == 0, f"{place}:\n{result.stdout}")
    printed = shell(f"formic check {name}", folder).stdout
    drawn = re.findall(r"(?m)^\S+ warning(\[.*?\])", printed)
    checks.expect(drawn == re.findall(r"// warning(\[.*?\])", body), f"{place} draws other warnings:\n{printed}")


def prose(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def check_links(checks, page):
    for name, anchor in LINK.findall(re.sub(r"`[^`\n]*`", "", prose(page))):
        target = page.parent / name if name else page
        checks.expect(target.exists() and (not anchor or anchor in anchors(target)),
                      f"{page.name} links to {name}#{anchor}, which does not exist")


def run_page(checks, page, folder, tests_specs=True):
    text = page.read_text(encoding="utf-8")
    check_links(checks, page)
    for block in FENCE.finditer(text):
        line = text.count("\n", 0, block.start()) + 1
        place, words, body = f"{page.relative_to(ROOT)}:{line}", block[1].split(), block[2]
        if words == ["console"]:
            run_transcript(checks, place, body, folder)
        elif words[1:2] == ["in"]:
            whole = (folder / words[2]).read_text(encoding="utf-8")
            checks.expect(re.search(pattern(body), whole, re.DOTALL), f"{place}: this is not in {words[2]}")
        elif len(words) == 2 or words == ["formic"]:
            name = words[1] if len(words) == 2 else f"line_{line}.fmc"
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_text(body, encoding="utf-8")
            if tests_specs and words[0] == "formic" and "//! sample" not in body:
                run_spec(checks, place, name, body, folder)


def main():
    checks = Checks()
    pages = {ROOT / name for name in sys.argv[1:]} or {*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")} - RUN_ELSEWHERE
    for page in sorted(pages):
        with tempfile.TemporaryDirectory() as name:
            folder = Path(name)
            (folder / ".bin").mkdir()
            (folder / ".bin/formic").symlink_to(FORMIC)
            shutil.copytree(ROOT / "docs/examples", folder / "docs/examples")
            run_page(checks, page, folder)
    checks.finish()


if __name__ == "__main__":
    main()
