#!/usr/bin/env python3
"""What the language server answers, on a spec of two files in which one definition does not even parse."""
import os
import tempfile
from pathlib import Path

from lib import FORMIC, ROOT, Checks
from lsp_client import Client, Json, edited, position_at, text_in

PARTS = """\
/// The start of a picture.
format header = {
  /// In pixels.
  width: u16be,
  height: u16be,
  kind: u8 as kind,
}
enum kind: u8 { Gray = 0, Rgb = 2 }
fn area(r) = r.width * r.height
format item = Small({ 1, then u8 }) | Large({ 2, then u32be }) | Empty(3)
"""
MAIN = """\
import parts
import png
format broken = { a: u8 b: parts::header }
/* Two lines
   of comment. */
format main = {
  head: parts::header,
  name: ascii(bytes(4)),
  count = head.width + 1,
  pixels: slice(parts::area(head), row(count, u8)),
  ..parts::header,
  gray = kind == parts::kind::Gray && width > 0,
  item: parts::item,
  size = match item { Small(n) => n, Large(n) => n, Empty(_) => 0 },
}
format row(length, format cell) = [cell; length]
format other = { width: u8, picture: optional(png) }
"""

checks = Checks()


def same(found: object, wanted: object, what: str) -> None:
    checks.expect(found == wanted, f"{what}: expected {wanted!r}, found {found!r}")


def hover(client: Client, uri: str) -> None:
    for place, wanted in [
        ("head: parts::^header", "format header : {width: u16, height: u16, kind: parts::kind} ! {fail, read}"),
        ("head: parts::^header", "The start of a picture."), ("head.wi^dth", "width : u16"),
        ("head.width^", "In pixels."), ("^count =", "count : u16"), ("^slice", "size: count, format body: A"),
        ("^slice", "Confines"), ("::^Gray", "kind::Gray = 0"), ("Small(^n)", "n : u8"), ("width ^+ 1", ": u16"),
        ("::^area", "fn area : forall"), ("^optional", "backtracks"), ("(^png)", "A PNG"),
        ("b: parts::^header", "format header"),
    ]:
        result = client.at("hover", uri, place)["result"]
        checks.expect(result and wanted in result["contents"]["value"], f"hover at {place} lacks {wanted}: {result}")
    same(client.at("hover", uri, "Two ^lines")["result"], None, "hover in a comment")


def hints(client: Client, uri: str) -> None:
    edits = [{"range": {"start": hint["position"], "end": hint["position"]}, "newText": f"«{hint['label']}»"}
             for hint in client.about("inlayHint", uri)]
    shown = edited(MAIN, edits)
    for wanted in ("count«: u16» =", "ascii(bytes(4))« : str»,", "Large(n«: u32»)", "width: u8,", "cell)«: [_]» ="):
        checks.expect(wanted in shown, f"the hints lack {wanted}:\n{shown}")


def completion(client: Client, uri: str) -> None:
    def labels(place: str) -> list[str]:
        return [item["label"] for item in client.at("completion", uri, place)["result"]["items"]]

    same(labels("head.^width"), ["width", "height", "kind"], "the fields after a dot")
    same(labels("parts::kind::^Gray"), ["Gray", "Rgb"], "the members of an enum")
    same(labels(", ro^w("), ["row"], "a format that is defined further down")
    client.replace(uri, "Large(n) => n,", "/**/")
    same([label for label in labels("/**/^") if label[0].isupper()], ["Large"], "the label that no arm has")
    client.replace(uri, "/**/", "Large(n) => n,")
    client.replace(uri, "  name:", "  more: bytes(he\n  name:")
    [item] = client.at("completion", uri, "bytes(he^\n")["result"]["items"]
    same((text_in(client.texts[uri], item["textEdit"]["range"]), item["label"]), ("he", "head"), "in an open call")
    signatures = client.at("signatureHelp", uri, "bytes(he^\n")["result"]["signatures"]
    same(signatures[0]["parameters"], [{"label": "size: count"}], "the signature of an open call")
    client.replace(uri, "  more: bytes(he\n", "")
    for place, label, active in [("row(count, ^u8", "row(", 1), ("area(head), ^", "slice(", 1), ("area(^", "area(", 0)]:
        result = client.at("signatureHelp", uri, place)["result"]
        same((result["signatures"][0]["label"][:len(label)], result["activeParameter"]), (label, active), place)


def navigation(client: Client, uri: str, parts: str) -> None:
    def places(method: str, place: str, **params: Json) -> list[tuple[str, int]]:
        return [(Path(found["uri"]).stem, found["range"]["start"]["line"])
                for found in client.at(method, uri, place, **params)["result"]]

    for place, wanted in [("head.^width", ("parts", 3)), ("&& ^width", ("parts", 3)), ("row(^count", ("main", 8)),
                          ("::^Gray", ("parts", 7)), ("^Large(n)", ("parts", 9)), ("; ^length", ("main", 15)),
                          ("head: ^parts", ("parts", 0))]:
        same(places("definition", place), [wanted], f"the definition at {place}")
    [bundled] = client.at("definition", uri, "(^png)")["result"]
    same(Path(bundled["uri"][len("file://"):]).read_text(), (ROOT / "formats/png.fmc").read_text(), "a bundled file")
    same(places("references", "head.^width", context={"includeDeclaration": True}),
         [("user", 1), ("main", 8), ("main", 11), ("parts", 3), ("parts", 8)], "the references to a field")
    same(places("references", "head: parts::^header", context={"includeDeclaration": False}),
         [("user", 1), ("main", 2), ("main", 6), ("main", 10)], "the references to a format")
    same(places("references", "Small(^n)", context={"includeDeclaration": True}), [("main", 13)] * 2, "a binding")
    same(len(client.at("documentHighlight", uri, "^head:")["result"]), 3, "the highlights of a field")

    def renamed(place: str, name: str) -> dict[str, str]:
        changes = client.at("rename", uri, place, newName=name)["result"]["changes"]
        return {file: edited({uri: MAIN, parts: PARTS}.get(file, USER), edits) for file, edits in changes.items()}

    texts = renamed("head.^width", "across")
    same(texts[parts], PARTS.replace("width", "across"), "a field renamed where it is defined")
    same(texts[uri], MAIN.replace("width", "across", 2), "a field renamed where it is used")
    same(len(texts), 3, "the files in which a field is renamed")
    same(renamed("^Small(n)", "Tiny"), {uri: MAIN.replace("Small", "Tiny"), parts: PARTS.replace("Small", "Tiny")},
         "a renamed label")
    same(renamed("import ^png", "p"), {uri: MAIN.replace("t png", 't "png.fmc" as p').replace("(png)", "(p)")},
         "a renamed import")
    for place, name in [("^slice", "x"), ("^optional", "x"), ("^count =", "name"), ("^count =", "Big"),
                        ("^count =", "if"), ("^count =", "a b"), ("format ^row", "other"), ("format ^other", "u8")]:
        reply = client.at("rename", uri, place, newName=name)
        checks.expect("error" in reply, f"{place} may not become {name}: {reply}")
    client.open("untitled:capture", "fn f(a: u8, b: u8) = let c = a in c + b")
    checks.expect("error" in client.at("rename", "untitled:capture", "^c =", newName="b"), "a rename that captures")


def outline(client: Client, uri: str, legend: Json) -> None:
    symbols = client.about("documentSymbol", uri)
    same([symbol["name"] for symbol in symbols], ["parts", "png", "broken", "main", "row", "other"], "the symbols")
    same([(child["name"], child["detail"]) for child in symbols[5]["children"]][0], ("width", "u8"), "a field")
    same([symbol["name"] for symbol in client.call("workspace/symbol", {"query": "Hdr"})["result"]], ["header"],
         "a search for a symbol")
    data, line, column, tokens = client.about("semanticTokens/full", uri)["data"], 0, 0, set()
    for at in range(0, len(data), 5):
        line, column = line + data[at], data[at + 1] + (0 if data[at] else column)
        tokens.add((MAIN.split("\n")[line][column:column + data[at + 2]], legend["tokenTypes"][data[at + 3]]))
    wanted = {("import", "keyword"), ("format", "keyword"), ("parts", "namespace"), ("/* Two lines", "comment"),
              ("of comment. */", "comment"), ("head", "property"), ("u8", "struct"), ("area", "function"),
              ("4", "number"), ("kind", "enum"), ("Small", "enumMember"), ("length", "parameter"), ("&&", "operator")}
    same(wanted - tokens, set(), "the tokens that are missing")


def fixes(client: Client) -> None:
    item = "format item = A({ 1, then u8 }) | B(2) | C({ 3, then () })\n"
    for text, wanted in [
        ("format main = { size: u8, b: bytes(szie) }", "bytes(size)"),
        ("format main = { h: { size: u8 }, b: bytes(h.szie) }", "h.size"),
        ("format main = { a: u8, b: u8, total = a + b }", "(a + b : u16)"),
        ("const MAX = 4\nformat main = bytes(MAX)", "max = 4\nformat main = bytes(max)"),
        (item + "format main = { i: item, n = match i {\n    A(n) => n,\n} }",
         'n,\n    B(_) => fail("unexpected B"),\n    C(_) => fail("unexpected C"),\n}'),
        ("format main = { t: u8, b: match t { 0 => u8 } }", 'u8, _ => fail("unexpected value") }'),
        ("format main = { t: optional(u8), b = match t { Some(n) => n } }", 'None => fail("unexpected None")'),
    ]:
        diagnostics = client.open("untitled:fix", text)
        [fix] = client.about("codeAction", "untitled:fix", context={"diagnostics": diagnostics})
        mended = edited(text, fix["edit"]["changes"]["untitled:fix"])
        checks.expect(wanted in mended, f"the fix `{fix['title']}` gave {mended}")
        same(client.open("untitled:fix", mended), [], "the errors after a fix")
    [warning] = client.open("untitled:fix", 'format main = { magic = "RIFF" }')
    same((warning["code"], warning["severity"]), ("reads-nothing", 2), "a warning")
    [hole] = client.open("untitled:fix", "format main = { n: u8, b: bytes(??) }")
    checks.expect(hole["code"] == "hole" and "`n`" in hole["message"], f"a hole: {hole}")


def unfinished(client: Client) -> None:
    """A definition that lacks a part is typed all the same, and so are those around it."""
    uri, start, rest = "untitled:unfinished", "format main = { n: u16be, b: bytes(true), ", "\nformat f = nope\n"
    for text in (start + "c: ", start + "c: " + rest, start + "c: }" + rest, start + "c: bytes(n.), d: u8 }" + rest,
                 start + "c: slice(n }" + rest):
        wanted = ["mismatch", "syntax"] + ["unknown-name"] * (rest in text)
        same([diagnostic["code"] for diagnostic in client.open(uri, text)], wanted, f"the errors of {text!r}")
        checks.expect("n : u16" in str(client.at("hover", uri, "^n:")), f"hover in {text!r}")
    same([diagnostic["code"] for diagnostic in client.open(uri, "fn f(x) = match x { 0 => 1 }")], ["non-exhaustive"],
         "a whole text is no draft")
    client.open(uri, "fn f(x")
    same(client.about("inlayHint", uri), [], "the hints in an unfinished head")
    same(len(client.open(uri, "format main = { h: head, bytes(h.size) }\nformat head = { a: u8, ")), 1, "no echo")


def every_place(client: Client) -> None:
    """No question fails, wherever it is asked and however much is missing."""
    uri, text = "untitled:sweep", PARTS + MAIN[MAIN.index("format broken"):].replace("parts::", "")
    for end in range(0, len(text), 61):
        client.open(uri, text[:end] + text[end + 9:])
        for method in ("inlayHint", "documentSymbol", "semanticTokens/range", "codeAction"):
            client.about(method, uri)
        for offset in range(max(end - 12, 0), end + 1, 4):
            for method in ("hover", "completion", "signatureHelp", "definition", "documentHighlight"):
                reply = client.call(f"textDocument/{method}",
                                    {"textDocument": {"uri": uri}, "position": position_at(text, offset)})
                checks.expect("result" in reply, f"{method} at {offset} with a gap at {end}: {reply}")


USER = "import parts\nformat main = { h: parts::header, b: bytes(h.width) }\n"
with tempfile.TemporaryDirectory() as scratch:
    root = Path(scratch).resolve()
    os.environ["XDG_CACHE_HOME"] = str(root / ".cache")
    (root / "parts.fmc").write_text(PARTS)
    (root / "deeper").mkdir()
    (root / "deeper/user.fmc").write_text(USER)
    editor, main = Client(FORMIC, "-I", str(root)), (root / "main.fmc").as_uri()
    offered = editor.start(root)["capabilities"]
    same([diagnostic["code"] for diagnostic in editor.open(main, MAIN)], ["syntax", "overflow", "overflow"],
         "the diagnostics")
    hover(editor, main)
    hints(editor, main)
    completion(editor, main)
    navigation(editor, main, (root / "parts.fmc").as_uri())
    outline(editor, main, offered["semanticTokensProvider"]["legend"])
    fixes(editor)
    unfinished(editor)
    every_place(editor)
    same(editor.stop(), 0, "the status at the end")
checks.finish()
