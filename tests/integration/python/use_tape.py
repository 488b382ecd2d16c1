"""Runs with the package `tape` installed: writing, and reading a stream. mypy checks it against the stubs."""
import io
import os
import resource
import struct
import tempfile
import unittest
import zlib
from pathlib import Path
from typing import Any

import tape

HEAD = b"TAPE\2hi"
LATER = {"at": (-1, 0.5), "sign": "+", "is_set": True}
ENTRY: dict[str, Any] = {"data": b"abc", "level": "Low", "shape": {"Boxed": {"Row": [1, -2]}}, "later": LATER}


def entry(data: bytes = b"abc", level: int = 0) -> bytes:
    return (struct.pack("<H", len(data)) + data + struct.pack("<IB", zlib.crc32(data), level)
            + b"\2\1\2\1\0\xfe\xff" + b"\7" + struct.pack("<bf", -1, 0.5) + b"+\1")


class Writing(unittest.TestCase):
    def test_what_was_decoded(self) -> None:
        data = HEAD + entry() + entry(b"")
        self.assertEqual(tape.encode(tape.decode(data)), data)
        self.assertEqual(tape.encode(tape.plain(tape.decode(data))), data)

    def test_changes_are_worked_through(self) -> None:
        value = tape.decode(HEAD + entry())
        longer = tape.replace(value.entries[0], data=bytearray(b"longer"))
        self.assertEqual(tape.encode(tape.replace(value, entries=[longer, *value.entries])),
                         HEAD + entry(b"longer") + entry())

    def test_new_values(self) -> None:
        self.assertEqual(tape.encode({"title": "hi", "entries": [ENTRY]}), HEAD + entry())
        made = tape.Entry(data=[97, 98, 99], level=tape.Level.Low, shape=tape.Boxed(tape.Row((1, -2))), later=LATER)
        self.assertEqual(tape.encode(tape.Main(title="hi", entries=[made])), HEAD + entry())

    def test_refusals(self) -> None:
        changes: list[tuple[str, Any, str]] = [
            ("data", ..., "data"), ("data", "abc", "data"), ("data", 3, "data"), ("data", [256], "data"),
            ("dta", b"", "dta"), ("level", "High", "level"), ("level", 256, "level"), ("level", -1, "level"),
            ("level", 0.0, "level"), ("shape", "Circle", "shape"), ("shape", {"Dot": 1}, "shape"),
            ("shape", {"Row": [0, 1 << 15]}, "shape[1]"), ("later", {**LATER, "at": (1,)}, "later.at"),
            ("later", {**LATER, "at": (1, 1e39)}, "later.at"), ("later", {**LATER, "sign": "++"}, "later.sign"),
            ("later", {**LATER, "is_set": 1}, "later.is_set"), ("later", None, "later"),
        ]
        for name, part, path in changes:
            with self.subTest(name=name, part=part), self.assertRaises(tape.EncodeError) as caught:
                tape.encode({"title": "", "entries": [ENTRY, {**ENTRY, name: part}]})
            self.assertEqual(caught.exception.path, f"entries[1].{path}")
        for title in "x" * 256, "\ud800":
            with self.assertRaisesRegex(tape.EncodeError, "^in title: "):
                tape.encode({"title": title, "entries": []})

    def test_a_value_that_holds_itself(self) -> None:
        shape: dict[str, Any] = {}
        shape["Boxed"] = shape
        with self.assertRaises(RecursionError):
            tape.encode({"title": "", "entries": [{**ENTRY, "shape": shape}]})


class Pieces:
    def __init__(self, *pieces: bytes, times: int = 1) -> None:
        self.pieces = iter([pieces[0], *pieces[1:] * times])

    def read(self, size: int) -> bytes:
        return next(self.pieces, b"")


class Streams(unittest.TestCase):
    def test_elements_outlast_the_stream(self) -> None:
        data = HEAD + b"".join(entry(bytes([n % 256]) * n) for n in range(600))
        wanted = list(tape.decode(data).entries)
        self.assertEqual(list(tape.each(io.BytesIO(data))), wanted)
        self.assertEqual(list(tape.each(Pieces(*(data[i:i + 7] for i in range(0, len(data), 7))))), wanted)
        with tempfile.TemporaryDirectory() as folder:
            Path(folder, "a").write_bytes(data)
            self.assertEqual(tape.encode({"title": "hi", "entries": tape.each(Path(folder, "a"))}), data)

    def test_what_is_no_binary_file(self) -> None:
        for source in HEAD, io.StringIO("TAPE"):
            with self.assertRaisesRegex(TypeError, '"rb"'):
                next(tape.each(source))

    def test_an_element_comes_before_the_pipe_ends(self) -> None:
        reading, writing = os.pipe()
        os.write(writing, HEAD + entry())
        with open(reading, "rb") as pipe:
            self.assertEqual(next(tape.each(pipe)).later.sign, "+")
        os.close(writing)

    def test_faults_come_in_their_turn(self) -> None:
        entries = tape.each(io.BytesIO(HEAD + entry() + entry(level=1) + entry()[:-1]))
        self.assertEqual(next(entries).size, 3)
        with self.assertWarns(tape.DecodeWarning):
            next(entries)
        with self.assertRaises(tape.DecodeError) as caught:
            next(entries)
        self.assertEqual((caught.exception.kind, caught.exception.path), ("cut-short", "entries[2].later"))

    def test_memory_is_that_of_an_element(self) -> None:
        before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
        self.assertEqual(sum(e.size for e in tape.each(Pieces(HEAD, entry(bytes(50000)), times=2000))), 10**8)
        self.assertLess(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before, 30000)


unittest.main()
