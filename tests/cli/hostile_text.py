#!/usr/bin/env python3
"""Text stays text. Names, comments and strings from a spec, strings from data, and the names of files cannot break out
in generated C, JSON, HTML, JUnit XML, a terminal or a command line."""
import json
import os
import re
from html.parser import HTMLParser
from pathlib import Path
from tempfile import TemporaryDirectory
from xml.etree import ElementTree

from lib import BACK_ENDS, Checks, formic

# Each would do something in one of those places, if it were copied there.
TEXTS = ["*/ int broken = ; /*", "??/", "ends in a backslash\\", '"); abort(); ("', "%n%s $a $t #", "</script><hr>",
         "<!-- ]]> &amp;", "\x1b]0;title\x07\x1b[2J", "\x9b2J", "over\rwritten", "\u202edrawkcab", "\uffff\x7f\x01"]
FILE_NAME = "$(touch broken);'\" *\\\x1b[2J<hr>??"
CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f]")
checks = Checks()


def quoted(text):
    return '"' + "".join(c if c.isalnum() else f"\\u{{{ord(c):x}}}" for c in text) + '"'


def is_accepted(spec):
    return formic("check", "-", input=spec).returncode == 0


def harmless(status, *arguments):
    """Runs a command, which must end with that status and send no control code to a terminal."""
    result = formic(*arguments, errors="replace")
    checks.expect(result.returncode == status, f"{arguments!r} exited with {result.returncode}: {result.stderr!r}")
    found = CONTROL.search(result.stdout + result.stderr)
    checks.expect(not found, f"{arguments!r} printed {found and found.string[:found.end()][-60:]!r}")
    return result


def elements(page):
    found, parser = [], HTMLParser()
    parser.handle_starttag = lambda tag, attributes: found.append(tag)
    parser.feed(page)
    return found


def spec_text(names):
    fields = "".join(f"  /// {name}\n  `x{name}`: u8 where `x{name}` == 0,\n" for name in names)
    warnings = "".join(f"  warn(false, {quoted(text)}),\n" for text in TEXTS)
    return ("".join(f"/// {text}\n" for text in TEXTS if is_accepted(f"/// {text}\nformat main = u8")) +
            f"format main = {{\n  strings = [{', '.join(map(quoted, TEXTS))}],\n{warnings}{fields}"
            "  data: utf8(bytes_until(0)),\n  warn(false, data),\n}\n" +
            "".join(f"format `f{name}` = u8 as `e{name}`\nenum `e{name}`: u8 {{ A = 1 }}\n" for name in names))


def test_decoding(spec, names):
    good, bad = Path(FILE_NAME + ".good"), Path(FILE_NAME + ".bad")
    good.write_bytes(bytes(len(names)) + "".join(TEXTS).encode() + b"\0")
    wanted = {"strings": TEXTS, **{"x" + name: 0 for name in names}, "data": "".join(TEXTS)}
    for back_end, options in BACK_ENDS.items():
        value = harmless(0, "decode", spec, good, "--json", *options).stdout
        checks.expect(value and json.loads(value) == wanted, f"{back_end} gives {value!r}")
    for i in range(len(names)):
        bad.write_bytes(bytes(i) + b"\1")
        errors = [harmless(1, "decode", spec, bad, "--json", *options).stderr for options in BACK_ENDS.values()]
        checks.expect(errors[0] == errors[1], f"the back ends disagree: {errors!r}")
    harmless(1, "decode", spec, good, bad)
    harmless(1, "identify", bad)
    Path("plain.fmc").write_text("format main = u8")
    plain = elements(formic("decode", "plain.fmc", "plain.fmc", "--html").stdout)
    for data in good, bad:
        page = formic("decode", spec, data, "--html").stdout
        checks.expect("script" in plain and elements(page) == plain, f"the page of {data!r} has other elements")


def test_reports(spec):
    for command in ["types", spec], ["explain", spec], ["explain", "--typed", spec], ["compile", spec, "-o", "gen"]:
        harmless(0, *command)
    broken = Path(FILE_NAME + "broken.fmc")
    broken.write_text("".join(f"format `{text}` = `y{text}` // {text}\n" for text in TEXTS), encoding="utf-8")
    harmless(3, "check", broken)
    checks.expect(json.loads(harmless(3, "check", "--json", broken).stdout), "check --json lists no error")
    with open(spec, "a", encoding="utf-8") as out:
        out.write("".join(f"//! type main : {text}\n//! reject 00 @ {text}\n" for text in TEXTS))
    harmless(1, "test", spec, broken, "--coverage", "--junit", "report.xml")
    checks.expect(len(ElementTree.parse("report.xml").findall(".//failure")) > len(TEXTS), "failures are missing")


def main():
    names = [text for text in TEXTS if is_accepted(f"format `x{text}` = u8")]
    spec = Path(FILE_NAME + ".fmc")
    spec.write_text(spec_text(names), encoding="utf-8")
    test_decoding(spec, names)
    test_reports(spec)
    checks.expect(not Path("broken").exists(), "a shell ran the name of a file")
    checks.finish()


with TemporaryDirectory() as folder:
    os.chdir(folder)
    main()
