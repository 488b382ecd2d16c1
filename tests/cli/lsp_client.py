"""A small client of the Language Server Protocol, for tests and benchmarks."""
import json
import subprocess
from pathlib import Path
from typing import Any

Json = Any
KINDS = {"valueSet": list(range(1, 26))}
CAPABILITIES: Json = {
    "textDocument": {
        "hover": {"contentFormat": ["markdown"]},
        "completion": {"completionItem": {"documentationFormat": ["markdown"]}, "completionItemKind": KINDS},
        "signatureHelp": {"signatureInformation": {"documentationFormat": ["markdown"]}},
        "documentSymbol": {"hierarchicalDocumentSymbolSupport": True, "symbolKind": KINDS},
        "codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": ["quickfix"]}}},
        "publishDiagnostics": {"relatedInformation": True},
        "rename": {"prepareSupport": True},
    },
    "workspace": {"symbol": {"symbolKind": KINDS}},
}


def framed(message: Json) -> bytes:
    body = message if isinstance(message, bytes) else json.dumps({"jsonrpc": "2.0", **message}).encode()
    return b"Content-Length: %d\r\n\r\n%s" % (len(body), body)


def position_at(text: str, offset: int) -> Json:
    line = text[:offset].rpartition("\n")[2]
    return {"line": text.count("\n", 0, offset), "character": len(line.encode("utf-16-le")) // 2}


def offset_of(text: str, position: Json) -> int:
    lines = text.split("\n")
    head = lines[position["line"]].encode("utf-16-le")[:2 * position["character"]].decode("utf-16-le")
    return sum(len(line) + 1 for line in lines[:position["line"]]) + len(head)


def text_in(text: str, span: Json) -> str:
    return text[offset_of(text, span["start"]):offset_of(text, span["end"])]


def edited(text: str, edits: Json) -> str:
    for edit in sorted(edits, key=lambda edit: -offset_of(text, edit["range"]["start"])):
        start, end = (offset_of(text, edit["range"][side]) for side in ("start", "end"))
        text = text[:start] + edit["newText"] + text[end:]
    return text


class Client:
    """Runs a server. It keeps the text of each open document, and the latest diagnostics of each."""

    def __init__(self, formic: Path, *options: str) -> None:
        self.process = subprocess.Popen([str(formic), "lsp", *options], stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.ids = self.version = 0
        self.texts: dict[str, str] = {}
        self.diagnostics: dict[str, Json] = {}
        self.others: list[Json] = []

    def write(self, data: bytes) -> None:
        assert self.process.stdin
        self.process.stdin.write(data)
        self.process.stdin.flush()

    def read(self) -> Json:
        assert self.process.stdout
        header, blank = self.process.stdout.readline(), self.process.stdout.readline()
        assert header.startswith(b"Content-Length: ") and blank == b"\r\n", f"the server wrote {header!r}"
        message = json.loads(self.process.stdout.read(int(header.split()[1])))
        assert message["jsonrpc"] == "2.0"
        if message.get("method") == "textDocument/publishDiagnostics":
            self.diagnostics[message["params"]["uri"]] = message["params"]["diagnostics"]
        elif "method" in message:
            self.others.append(message)
        return message

    def reply(self) -> Json:
        while "method" in (message := self.read()):
            pass
        return message

    def call(self, method: str, params: Json = None) -> Json:
        """The whole reply to a request."""
        self.ids += 1
        self.write(framed({"id": self.ids, "method": method, "params": params}))
        reply = self.reply()
        assert reply["id"] == self.ids and ("result" in reply) != ("error" in reply), reply
        return reply

    def notify(self, method: str, params: Json = None) -> None:
        self.write(framed({"method": method, "params": params}))

    def settle(self) -> None:
        """Waits for all that the server has to say."""
        self.call("$/nothing")

    def start(self, root: Path, capabilities: Json = None) -> Json:
        params = {"rootUri": root.as_uri(), "capabilities": CAPABILITIES if capabilities is None else capabilities}
        result = self.call("initialize", params)["result"]
        self.notify("initialized", {})
        return result

    def stop(self) -> int:
        self.call("shutdown")
        self.notify("exit")
        return self.process.wait()

    def open(self, uri: str, text: str) -> Json:
        self.texts[uri] = text
        self.notify("textDocument/didOpen", {"textDocument": {"uri": uri, "version": 0, "text": text}})
        self.settle()
        return self.diagnostics[uri]

    def change(self, uri: str, *changes: Json) -> None:
        self.version += 1
        self.notify("textDocument/didChange",
                    {"textDocument": {"uri": uri, "version": self.version}, "contentChanges": changes})

    def replace(self, uri: str, old: str, new: str) -> Json:
        text = self.texts[uri]
        start = text.index(old)
        self.texts[uri] = text.replace(old, new, 1)
        self.change(uri, {"range": {"start": position_at(text, start), "end": position_at(text, start + len(old))},
                          "text": new})
        self.settle()
        return self.diagnostics[uri]

    def at(self, method: str, uri: str, place: str, **params: Json) -> Json:
        """The reply to a question about the `^` in `place`, which is otherwise an excerpt of the document."""
        offset = self.texts[uri].index(place.replace("^", "")) + place.index("^")
        return self.call(f"textDocument/{method}",
                         {"textDocument": {"uri": uri}, "position": position_at(self.texts[uri], offset), **params})

    def about(self, method: str, uri: str, **params: Json) -> Json:
        """The result of a question about a whole document."""
        whole = {"start": position_at("", 0), "end": position_at(self.texts[uri], len(self.texts[uri]))}
        return self.call(f"textDocument/{method}", {"textDocument": {"uri": uri}, "range": whole, **params})["result"]
