#!/usr/bin/env python3
"""Uses the page of `formic decode --html` in headless Chromium, with the mouse and the keyboard.

With an argument, it saves the manual's screenshot under that name instead.
"""
import gzip
import io
import os
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from browser import ALT, SHIFT, Browser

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
    tab.open(Path("page.html").resolve())
    checks.expect(not is_dark(), "the theme is lost when the page is loaded again")
    tab.evaluate("localStorage.clear()")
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


def is_readable(tab, selector):
    """Whether there are such elements, and the middle of each one's first and last character is in sight."""
    return tab.evaluate(f"""(() => {{
        const all = Array.from(document.querySelectorAll({selector!r}));
        return all.length > 0 && all.every((e) => {{
            const box = e.getBoundingClientRect();
            return [box.left + 3, box.right - 3].every((x) => e.contains(document.elementFromPoint(x, box.top + 8)));
        }});
    }})()""")


def test_room(tab):
    show(tab, "format main = { pad: bytes(13), size: u16be, root: nest }\n"
         "format nest = { more: u8, inner: if more == 1 then nest, depth = 12345 }", bytes(15) + b"\1" * 30 + b"\0",
         name="a file with a name that is rather long.bin")
    tab.click("#tree .name", "size")
    checks.expect(is_readable(tab, ".byte.chosen, .letter.chosen"), "the bytes of a field are out of sight")
    checks.expect(is_readable(tab, "#search, #theme, #title"), "the header is clipped")
    find(tab, "12345")
    expect(tab, "#path", "root" + ".inner" * 30 + ".depth")
    checks.expect(is_readable(tab, "#tree .chosen .name, #tree .chosen .summary"), "a deep row cannot be read")
    checks.expect(tab.evaluate("document.documentElement.scrollWidth <= innerWidth"), "the page is too wide")


def test_search(tab):
    request = b"GET / HTTP/1.1\r\nHost: example\r\nUser-Agent: ant\r\n"
    spec = """format main = { request: sized(u16be, rest), path: sized(u16be, utf8(rest)),
        word: sized(u16be, latin1(rest)), made: output({ _data: rest, emit_bytes(_data), emit(0x21) }) }"""
    fields = request, b"C:\\ants\\" + b"x" * 500 + b"far", "un caf\u00e9".encode("latin-1")
    show(tab, spec, b"".join(len(field).to_bytes(2, "big") + field for field in fields) + b"a stream of its own")
    for text, path in (("User-Agent", "request"), ("c:\\ants", "path"), ("xfar", "path"), ("CAF\u00c9", "word"),
                       ("own!", "made"), ("74 0D 0a", "request"), ("616e740d", "request")):
        tab.press("Escape")
        find(tab, text)
        expect(tab, "#path", path)
        expect(tab, "#found", "1 of 1")


def test_bytes_of_no_value(tab):
    show(tab, SPEC, DATA)
    tab.click("#tree .name", "count")
    tab.click(".byte", "aa")
    expect(tab, "#value", "This byte was not read.")
    expect(tab, "#extent", "byte 20 (0x14)")
    checks.expect(not tab.texts("#tree .chosen, .byte.chosen"), "the earlier field stays chosen")


def test_offsets(tab):
    show(tab, SPEC, DATA)
    tab.click("#tree .name", "count")
    find(tab, "@23")
    expect(tab, "#found", "past the end: the file has 23 bytes")
    expect(tab, "#path", "count")
    show(tab, "gzip", gzip.compress(bytes(range(200)), mtime=0))
    find(tab, "data")
    tab.click("#open")
    find(tab, "@0xc0")
    expect(tab, ".byte.cursor", "c0")
    expect(tab, "#extent", "byte 192 (0xc0) of decoded data")


def test_sources(tab):
    show(tab, """format main = { _early: u8, prefix: { at(3, "PK"), yield 0 },
        flags: match _early { 1 => yield _early, _ => u8 }, link = _early & 1,
        ..msb_first({ high: bits(3), low: bits(7) }) }""", b"\1\xff\xffPK")
    for name in "prefix", "flags", "link":
        tab.click("#tree .name", "high")
        tab.click("#tree .name", name)
        expect(tab, "#extent", "computed")
        expect(tab, ".byte.chosen", "")
    tab.click("#tree .name", "low")
    expect(tab, "#extent", "7 bits at bit 3 of byte 1 (0x1)")
    expect(tab, ".byte.chosen", "ffff")


def test_banner(tab):
    show(tab, SPEC, DATA[:15], status=1)
    for go in lambda: tab.click(".error"), lambda: tab.press("Tab", modifiers=SHIFT):
        tab.click("#tree .name", "count")
        go()
        expect(tab, "#path", "entries[1].note")
        checks.expect(is_readable(tab, ".byte.failure"), "the byte of the failure is out of sight")


def test_warnings(tab):
    items = '[{ a: u8, warn(a < 9, "large") }; 3]'
    for body in items, f"{{ _rest: rest, _made: output(emit_bytes(_rest)), then decode(_made, {items}) }}":
        show(tab, f"format main = {{ item: u8, items: {body} }}", b"\0\1\x20\3")
        tab.click(".warning")
        expect(tab, "#path", "items[1]")
        expect(tab, ".byte.chosen", "20")


def test_browser_keys(tab):
    show(tab, SPEC, DATA)
    tab.evaluate("addEventListener('keydown', (event) => (window.cancelled = event.defaultPrevented))")
    for selector, text in ("#tree .name", "count"), (".byte", "69"):
        tab.click(selector, text)
        tab.press("ArrowLeft", modifiers=ALT)
        checks.expect(tab.evaluate("window.cancelled") is False, f"Alt+Left is cancelled at {selector}")


def test_archive(tab):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("large.bin", bytes(49 << 20))
        for number in range(2100):
            archive.writestr(f"docs/{number}.txt", f"This is member number {number}.")
    show(tab, "zip", file.getvalue())
    options = tab.texts("#dumps option")
    checks.expect(len(options) == 2102 and options[-1].startswith('"docs/2099.txt"'), f"the last is {options[-1]}")
    checks.expect("only the start of 1 stream" in tab.text("#messages"), "nothing says that a stream is cut")
    for index, start, is_cut in (2101, "This is member number 2099.", False), (1, "\u00b7" * 8, True):
        tab.evaluate(f"dumps.selectedIndex = {index}; dumps.dispatchEvent(new Event('change'))")
        checks.expect(tab.text(".letter").startswith(start), f"stream {index} shows {tab.text('.letter')}")
        checks.expect(is_readable(tab, "#held") == is_cut, f"the note on stream {index} is wrong")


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
            for test in test_mouse, test_keyboard, test_streams, test_failures, test_text_stays_text:
                test(tab)
            test_million_fields(tab)
            for width in 1280, 400:
                tab.resize(width, 720)
                for test in (test_room, test_search, test_bytes_of_no_value, test_offsets, test_sources, test_banner,
                             test_warnings, test_browser_keys, test_themes, test_archive):
                    test(tab)
        checks.expect(not tab.errors, f"the browser reports {tab.errors}")
    checks.finish()


main()
