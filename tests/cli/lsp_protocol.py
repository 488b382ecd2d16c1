#!/usr/bin/env python3
"""The language server keeps to the protocol: its life, bad messages, cancellation, positions, URIs, unsaved files."""
import os
import subprocess
import tempfile
from pathlib import Path

from lib import FORMIC, Checks
from lsp_client import Client, Json, framed, text_in

checks = Checks()


def same(found: object, wanted: object, what: str) -> None:
    checks.expect(found == wanted, f"{what}: expected {wanted!r}, found {found!r}")


def code(reply: Json) -> object:
    return reply.get("error", {}).get("code")


def codes(diagnostics: Json) -> list[str]:
    return [diagnostic["code"] for diagnostic in diagnostics]


def life(root: Path) -> None:
    client = Client(FORMIC, "--stdio")
    same(code(client.call("textDocument/hover", {})), -32002, "a request before initialize")
    client.notify("textDocument/didOpen", {"textDocument": {"uri": "untitled:1", "version": 0, "text": "x"}})
    watching = {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}}
    same(client.start(root, watching)["serverInfo"]["name"], "formic", "the server's name")
    same(code(client.call("initialize", {"capabilities": {}})), -32600, "a second initialize")
    same(client.diagnostics, {}, "a notification before initialize")
    same([message["method"] for message in client.others], ["client/registerCapability"], "what the server asks")
    client.write(framed({"id": client.others[0]["id"], "result": None}))
    same(client.call("shutdown")["result"], None, "shutdown")
    same(code(client.call("workspace/symbol", {"query": ""})), -32600, "a request after shutdown")
    client.notify("exit")
    same(client.process.wait(), 0, "the status after shutdown and exit")

    client = Client(FORMIC)
    client.notify("exit")
    same(client.process.wait(), 1, "the status after exit alone")
    client = Client(FORMIC)
    same(client.process.communicate(b"Content-Length: 50\r\n\r\n{")[0], b"", "the output when the input ends early")
    same(client.process.returncode, 1, "the status when the input ends early")


def bad_messages(client: Client) -> None:
    for data, wanted, wanted_id in [
        (framed(b"{not json"), -32700, None), (framed(b""), -32700, None), (framed(b'"\xff"'), -32700, None),
        (framed(b"[" * 100000), -32700, None), (framed(b"[]"), -32600, None), (framed(b'"text"'), -32600, None),
        (framed({"id": 7}), -32600, 7), (framed({"id": "x", "method": 3}), -32600, "x"),
        (framed({"id": [], "method": "shutdown"}), -32600, None),
        (b"Content-Type: text\r\n\r\n", -32700, None), (b"Content-Length: -1\r\n\r\n", -32700, None),
        (b"Content-Length: 99999999999999999999999\r\n\r\n", -32700, None),
        (framed({"id": "é", "method": "no/such"}), -32601, "é"),
        (framed({"id": 0, "method": "textDocument/didSave"}), -32601, 0),
        (b"rubbish" + framed({"id": 1, "method": "$/unknown"}), -32601, 1),
        (b"content-type: x\r\n" + framed({"id": 2, "method": "no/such"}).lower(), -32601, 2),
    ]:
        client.write(data)
        reply = client.reply()
        same((code(reply), reply["id"]), (wanted, wanted_id), f"the reply to {data[:60]!r}")
    for byte in framed({"id": 3, "method": "no/such"}):
        client.write(bytes([byte]))
    same(client.reply()["id"], 3, "a message that comes a byte at a time")

    client.open("untitled:a", "format main = u8")
    document = {"uri": "untitled:a"}
    for params in (None, [], {"textDocument": {"uri": "untitled:b"}}, {"textDocument": document},
                   {"textDocument": document, "position": {"line": -1, "character": "0"}}):
        same(code(client.call("textDocument/hover", params)), -32602, f"hover with {params}")
    far = {"textDocument": document, "position": {"line": 2 ** 40, "character": 2 ** 40}}
    same(code(client.call("textDocument/completion", far)), None, "a position past the end")
    client.notify("no/such")
    client.notify("textDocument/didChange", {"textDocument": document, "contentChanges": [{"range": 1, "text": "x"}]})
    client.settle()
    same([message["method"] for message in client.others], ["window/logMessage"], "what bad notifications bring")
    same(codes(client.replace("untitled:a", "u8", "u8\0")), ["syntax"], "a NUL in the text")


def cancellation(client: Client) -> None:
    def cancel(which: object) -> bytes:
        return framed({"method": "$/cancelRequest", "params": {"id": which}})

    def ask(which: object) -> bytes:
        return framed({"id": which, "method": "workspace/symbol", "params": {"query": ""}})

    client.write(cancel(900) + ask(900) + ask(901) + ask("901") + cancel(901) + cancel("unknown"))
    same([code(client.reply()) for _ in range(3)], [None, -32800, None], "which of three requests is cancelled")


def positions(client: Client) -> None:
    uri = "untitled:positions"
    text = 'format main = {\r\n  "😀é", a: bytes(nope) }\r\n'
    [diagnostic] = client.open(uri, text)
    same(diagnostic["range"]["start"], {"line": 1, "character": 18}, "a place after a surrogate pair")
    same(text_in(text, diagnostic["range"]), "nope", "the text of a diagnostic")
    same(client.replace(uri, "nope", "1"), [], "an edit after a surrogate pair")
    start = {"line": 0, "character": 0}
    client.change(uri, {"text": "const a = b"}, {"range": {"start": start, "end": start}, "text": "// "})
    client.settle()
    same(client.diagnostics[uri], [], "changes in order, after which all is a comment")
    client.change(uri, {"text": "const a = 1\rconst b = c"})
    client.settle()
    same(client.diagnostics[uri][0]["range"]["start"], {"line": 1, "character": 10}, "a line that ends in CR alone")
    text = "\ufeffconst a = nope"
    same(text_in(text, client.open(uri, text)[0]["range"]), "nope", "a place after a byte order mark")
    client.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
    client.settle()
    same(client.diagnostics[uri], [], "the diagnostics of a closed document")


def imports(client: Client, root: Path) -> None:
    folder = root / "a b#é%41"
    folder.mkdir()
    part, main = (folder / "part.fmc").as_uri(), (folder / "main.fmc").as_uri().replace("main", "m%61in")
    (folder / "part.fmc").write_text("format head = { size: u8 }\n")
    same(client.open(main, "import part\nformat main = { h: part::head, b: bytes(h.size) }"), [], "an import on disk")
    same(client.at("definition", main, "::^head")["result"][0]["uri"], part, "the URI of a file that is not open")
    client.open(part, "format head = { length: u8 }\n")
    same(codes(client.diagnostics[main]), ["no-field"], "an unsaved import")
    same(client.diagnostics[main][0]["relatedInformation"][0]["location"]["uri"], part, "a related place in it")
    client.replace(part, "length: u8", "size: nope")
    [diagnostic] = client.diagnostics[main]
    same(text_in(client.texts[main], diagnostic["range"]), "part", "where an import's own error is shown")
    client.notify("textDocument/didClose", {"textDocument": {"uri": part}})
    client.settle()
    same(client.diagnostics[main], [], "an import that is closed unsaved")
    (folder / "part.fmc").unlink()
    client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": part, "type": 3}]})
    client.settle()
    same(codes(client.diagnostics[main]), ["import"], "an import that is deleted")
    client.open(part, "format head = { size: u16be }\n")
    same(client.diagnostics[main], [], "an import that has never been saved")
    same(codes(client.replace(part, "format", "import main\nformat")), ["import"], "a cycle of unsaved imports")
    os.mkfifo(folder / "pipe.fmc")
    same(codes(client.open((folder / "c.fmc").as_uri(), "import pipe")), ["import"], "an import that is a pipe")


def kaitai(client: Client, root: Path) -> None:
    uri = (root / "k.ksy").as_uri()
    text = "meta:\n  id: k\nseq:\n  - id: a\n    type: nope\n"
    [diagnostic] = client.open(uri, text)
    same(diagnostic["range"]["start"]["line"], 4, "the line of an error in a .ksy file")
    same(client.replace(uri, "nope", "u1"), [], "a mended .ksy file")
    same(client.at("hover", uri, "^u1")["result"], None, "hover in a .ksy file")


def lone_surrogates(client: Client) -> None:
    uri = "untitled:surrogates"
    text = "/* \ud800 \udc00\ud800 \U0001f600 \\ud800 */ format main = nope"
    [diagnostic] = client.open(uri, text)
    same(diagnostic["range"]["start"]["character"], text.index("nope") + 1, "a column after lone surrogates")
    same(client.call("workspace/symbol", {"query": "\udfff"})["result"], [], "a request with a lone surrogate")
    client.write(framed(b'{"id": 5, "method": "workspace/symbol", "params": {"query": "\xed\xa0\x80 caf\xe9"}}'))
    same(client.reply().get("result"), [], "a request with bytes that are not UTF-8")
    far = {"textDocument": {"uri": uri}, "position": {"line": 0, "character": 2 ** 64}}
    same(code(client.call("textDocument/hover", far)), None, "a column that fits no integer")


def plain_editor(root: Path) -> None:
    """An editor that declares nothing gets only what the first version of the protocol had."""
    client, uri = Client(FORMIC), "untitled:plain"
    offered = client.start(root, {})["capabilities"]
    same((offered["renameProvider"], offered["codeActionProvider"]), (True, False), "the options of providers")
    text = "/// Two.\nformat two(n) = bytes(n)\nenum e: u8 { A = 1 }\nformat main = { a: two(1), a: u8, b: tow(2) }"
    twice = client.open(uri, text)[0]
    same(("relatedInformation" in twice, ":4:17: " in twice["message"]), (False, True), "a related place")
    same(client.about("codeAction", uri, context={"diagnostics": []}), None, "code actions")
    same(client.at("signatureHelp", uri, "two(^1)")["result"]["signatures"][0]["documentation"], "Two.", "a doc")
    [item] = [item for item in client.at("completion", uri, "a: tw^o")["result"]["items"] if item["label"] == "two"]
    same((item["kind"], item["documentation"]), (12, "Two."), "a completion")
    for symbols in client.about("documentSymbol", uri), client.call("workspace/symbol", {"query": ""})["result"]:
        same(max(symbol["kind"] for symbol in symbols) <= 18, True, "the kinds of symbols")
    client.stop()


def editor_ends() -> None:
    process = subprocess.Popen(["cat"], stdin=subprocess.PIPE)
    by_option, by_request = Client(FORMIC, f"--clientProcessId={process.pid}"), Client(FORMIC)
    by_option.settle()
    by_request.call("initialize", {"processId": process.pid, "capabilities": {}})
    by_request.settle()
    process.communicate()
    same([by_option.process.wait(30), by_request.process.wait(30)], [1, 1], "the status once the editor has ended")


with tempfile.TemporaryDirectory() as scratch:
    top = Path(scratch).resolve()
    life(top)
    plain_editor(top)
    editor_ends()
    editor = Client(FORMIC)
    editor.start(top)
    bad_messages(editor)
    cancellation(editor)
    positions(editor)
    lone_surrogates(editor)
    imports(editor, top)
    kaitai(editor, top)
    same(editor.stop(), 0, "the status at the end")
checks.finish()
