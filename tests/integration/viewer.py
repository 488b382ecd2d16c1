#!/usr/bin/env python3
"""Uses the page of `formic decode --html` in headless Chromium, with the mouse and the keyboard.

With an argument, it saves the manual's screenshot under that name instead.
"""
import gzip
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from browser import SHIFT, Browser

sys.path.insert(0, str(Path(__file__).resolve().parents[1] / "cli"))
from lib import FORMIC, ROOT, Checks  # noqa: E402

SPEC = """
format main = {
  "LG",
  /// How many entries follow.
  count: u8,
  entries: [entry; count],
  skip(2),
  last: u8 where last < 9,
}
/// One thing that happened.
format entry = { level: u16be, note: utf8(bytes_until(0)) }
"""
DATA = b"LG\2" + b"\1\2first\0" + b"\3\4Second\0" + b"\xaa\xbb\7"
checks = Checks()


def show(tab, spec, data, *options, name="data", status=0):
    if "=" in spec:
        Path("log.fmc").write_text(spec)
        spec = "log.fmc"
    Path(name).write_bytes(data)
    page = Path("page.html").resolve()
    with page.open("wb") as out:
        result = subprocess.run([FORMIC, "decode", spec, name, "--html", *options], stdout=out, stderr=subprocess.PIPE)
    checks.expect(result.returncode == status, f"the status is {result.returncode}: {result.stderr}")
    tab.open(page)
    checks.expect(tab.requests == [page.as_uri()], f"the page asks for {tab.requests}")


def expect(tab, selector, wanted):
    found = tab.text(selector)
    checks.expect(found == wanted, f"{selector} is {found!r}, not {wanted!r}")


def find(tab, text):
    tab.press("/")
    tab.type(text)
    tab.press("Enter")


def test_mouse(tab):
    show(tab, SPEC, DATA)
    tab.click("#tree .name", "count")
    expect(tab, ".byte.chosen", "02")
    expect(tab, "#type", "u8")
    expect(tab, "#doc", "How many entries follow.")
    tab.click("#tree .name", "[1]")
    expect(tab, ".byte.chosen", DATA[11:20].hex())
    expect(tab, "#doc", "One thing that happened.")
    tab.click(".byte", "69")
    expect(tab, "#path", "entries[0].note")
    expect(tab, "#tree .chosen .summary", '"first"')
    expect(tab, ".letter.chosen", "first·")
    expect(tab, ".byte.unread", "aabb")
    expect(tab, "#legend", "2 bytes not read")
    tab.click("#map", across=12.5 / len(DATA))
    expect(tab, "#path", "entries[1].level")
    pixels = tab.evaluate("[...document.querySelector('#map').getContext('2d').getImageData(0, 0, 1024, 1).data]")
    colours = [pixels[4 * int(1024 * (offset + 0.5) / len(DATA)):][:4] for offset in (3, 11, 6, 20)]
    checks.expect(colours[0] == colours[1] != colours[2] and not any(colours[3]), f"the map has {colours}")


def test_keyboard(tab):
    show(tab, SPEC, DATA)
    tab.press("ArrowDown", "ArrowDown", "ArrowRight", "ArrowRight")
    expect(tab, "#path", "entries[0].level")
    tab.press("ArrowLeft", "ArrowLeft")
    expect(tab, "#tree .chosen .preview", 'level 258, note "first"')
    tab.press("ArrowDown")
    expect(tab, "#path", "entries[1]")
    tab.press("End")
    expect(tab, "#path", "last")
    find(tab, "NOTE")
    expect(tab, "#found", "1 of 2")
    expect(tab, "#path", "entries[0].note")
    tab.press("Enter", modifiers=SHIFT)
    expect(tab, "#path", "entries[1].note")
    for text, path in ("258", "entries[0].level"), ("second", "entries[1].note"), ("@0x2", "count"):
        tab.press("Escape")
        find(tab, text)
        expect(tab, "#path", path)
    tab.click(".byte", "01")
    tab.press("ArrowRight", "ArrowRight")
    expect(tab, "#path", "entries[0].note")


def test_themes(tab):
    def is_dark():
        tab.settle()
        return tab.evaluate("getComputedStyle(document.body).backgroundColor.match(/\\d+/g)[0] < 99")
    tab.prefer("dark")
    checks.expect(is_dark(), "the page does not follow a dark system")
    tab.click("#theme")
    checks.expect(not is_dark(), "the button does not make it light")
    tab.prefer("light")


def test_streams(tab):
    text = b"A stream that was inflated has a dump of its own."
    show(tab, "gzip", gzip.compress(text, mtime=0))
    expect(tab, "#legend", "every byte was read")
    tab.click("#tree .name", "data")
    tab.press("Enter")
    checks.expect(tab.text(".letter").strip() == text.decode(), f"the inflated dump is {tab.text('.letter')}")
    show(tab, 'format main = { _z: output(emit_bytes(b"\\x01ab")), inner: decode(_z, { n: u8, s: rest }) }', b"")
    tab.click("#tree .name", "s")
    expect(tab, ".byte.chosen", "6162")
    tab.click(".byte", "01")
    expect(tab, "#path", "inner.n")


def test_failures(tab):
    show(tab, SPEC, b"\0" + DATA[:15], "--offset=1", status=1)
    expect(tab, "#path", "entries[1].note")
    expect(tab, ".byte.failure", "53")
    checks.expect("at byte 14 (0xe), in entries[1].note" in tab.text(".error"), f"the error is {tab.text('.error')}")
    checks.expect('"first"' in tab.texts(".summary"), "what was read before the failure is not shown")
    show(tab, SPEC, DATA[:-1] + b"\x63", status=1)
    expect(tab, "#path", "last")
    expect(tab, ".byte.chosen", "63")


def test_text_stays_text(tab):
    markup = "</script><img src=x onerror=alert(1)><!--{{data}}"
    name = "<b>&amp;"
    show(tab, f"format main = {{\n/// {markup}\n`<i>`: utf8(rest), warn(false, `<i>`) }}", markup.encode(), name=name)
    tab.click("#tree .name", "<i>")
    expect(tab, "#value", f'"{markup}"')
    expect(tab, "#doc", markup)
    expect(tab, "#title", name)
    checks.expect(markup in tab.text(".warning") and not tab.texts("img, i"), "markup became elements")


def test_million_fields(tab):
    records = 250_000
    data = b"".join(b"%040d" % number for number in range(records))
    show(tab, "format main = repeat({ a: bytes(20), b: u32be, c: u32be, d: ascii(bytes(12)) })", data)
    expect(tab, "#facts", "log · 10,000,000 bytes · 1,250,001 values")
    tab.press("End")
    expect(tab, "#path", f"[{records - 1}]")
    find(tab, '"000000123456"')
    expect(tab, "#path", "[123456].d")
    expect(tab, ".letter.chosen", "000000123456")
    tab.evaluate("document.getElementById('hex').scrollTop = 1e9")
    tab.settle()
    tab.click(f".byte[data-offset='{len(data) - 13}']")
    expect(tab, "#path", f"[{records - 1}].c")
    checks.expect(tab.evaluate("document.all.length") < 3000, "there are elements for rows that are out of sight")


def take_screenshot(tab, path):
    tab.resize(1100, 500)
    show(tab, "png", (ROOT / "docs/examples/ant.png").read_bytes(), name="ant.png")
    tab.click("#tree .name", "depth")
    tab.screenshot(path)


def main():
    screenshot = [Path(name).resolve() for name in sys.argv[1:]]
    with tempfile.TemporaryDirectory() as folder, Browser(Path(folder) / "profile") as tab:
        os.chdir(folder)
        if screenshot:
            take_screenshot(tab, *screenshot)
        else:
            for test in (test_mouse, test_keyboard, test_themes, test_streams, test_failures, test_text_stays_text,
                         test_million_fields):
                test(tab)
        checks.expect(not tab.errors, f"the browser reports {tab.errors}")
    checks.finish()


main()
