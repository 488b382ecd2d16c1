"""Runs with the package `note` installed. mypy checks it against the stubs, and each ignored line must be an error."""
import gc
import pickle
import struct
import threading
import unittest
import warnings
from typing import Any

import numpy

import note

POINT = b"\7" + struct.pack("<ff", 1.5, -2)
HEAD = b"NOTE\3h\xc3\xa9\0\2\3\xff\3abc\3\0\1\xff\xfe\1\0\2" + POINT * 2
DATA = HEAD + b"\4\0\1hi\0\2" + POINT + b"\3\1\0" + b"\1\5"


def said(event: note.Event) -> str:
    match event:
        case note.Stop():
            return "stop"
        case note.Text(text):
            return text.upper()
        case note.Point(note.PointRecord(id=number)):
            return str(number + 1)
        case note.Group(events):
            return f"[{' '.join(map(said, events))}]"


class Values(unittest.TestCase):
    def test_fields(self) -> None:
        value = note.decode(DATA)
        self.assertEqual((value.name, value.class_, value.pair, value.spare), ("hé", 2, (3, -1), None))
        self.assertIs(value.kind, note.Kind.Memo)
        self.assertEqual((value.data, value.body.n), (b"abc", 5))
        self.assertIn('"""', str(note.Main.__doc__))
        with self.assertRaises(AttributeError):
            value.name = "other"  # type: ignore[misc]
        with self.assertRaises(AttributeError):
            value.nome  # type: ignore[attr-defined]

    def test_enums(self) -> None:
        self.assertIs(note.decode(DATA[:8] + b"\1" + DATA[9:]).kind, note.Kind.None_)
        other = note.decode(DATA[:8] + b"\7" + DATA[9:]).kind
        self.assertEqual((other, other.name, type(other)), (7, "7", note.Kind))

    def test_sequences(self) -> None:
        samples = note.decode(DATA).samples
        self.assertEqual((len(samples), samples[0], samples[-1], samples[::-2]), (3, 1, 256, [256, 1]))
        self.assertEqual((list(samples), list(reversed(samples)), -2 in samples), ([1, -2, 256], [256, -2, 1], True))
        self.assertEqual(samples, [1, -2, 256])
        for index in 3, -4, 2**70:
            with self.assertRaises(IndexError):
                samples[index]

    def test_match(self) -> None:
        events = note.decode(DATA).events
        self.assertEqual([said(event) for event in events], ["stop", "HI", "8", "[stop]"])
        self.assertEqual((events[0], events[1]), (note.Stop(), note.Text("hi")))
        self.assertNotEqual(events[1], note.Text("ho"))

    def test_buffers(self) -> None:
        value: Any = note.decode(DATA)
        samples, points = numpy.asarray(value.samples), numpy.asarray(value.points)
        self.assertEqual((samples.dtype, samples.tolist(), samples.flags.writeable), ("int16", [1, -2, 256], False))
        self.assertTrue(numpy.shares_memory(samples, numpy.asarray(value.samples)))
        self.assertTrue(numpy.shares_memory(numpy.asarray(value.data), numpy.frombuffer(DATA, "u1")))
        self.assertEqual(points.tolist(), [(7, (1.5, -2.0))] * 2)
        self.assertEqual(points["id"].tolist(), [7, 7])
        self.assertEqual(({value.data: 1}[b"abc"], bytes(value.samples)), (1, struct.pack("=3h", 1, -2, 256)))
        with self.assertRaises(BufferError):
            memoryview(value.events)

    def test_any_buffer(self) -> None:
        spread = numpy.repeat(numpy.frombuffer(DATA, "u1"), 2)[::2]
        for data in bytearray(DATA), memoryview(b"." + DATA)[1:], spread:
            self.assertEqual(note.decode(data), note.decode(DATA))
        with self.assertRaises(TypeError):
            note.decode("text")

    def test_values_keep_their_memory(self) -> None:
        data = bytearray(DATA)
        point = note.decode(data).points[1]
        gc.collect()
        with self.assertRaises(BufferError):
            data.clear()
        self.assertEqual(point.at, (1.5, -2.0))
        del point
        data.clear()

    def test_encode(self) -> None:
        value = note.decode(DATA)
        self.assertEqual([note.encode(value), note.encode(note.plain(value))], [DATA, DATA])
        self.assertEqual(note.encode(note.replace(value, body={"n": 6})), DATA[:-1] + b"\6")

    def test_pickle(self) -> None:
        copy = pickle.loads(pickle.dumps(note.decode(DATA)))
        self.assertEqual((copy, copy.data, copy.events[1]), (note.decode(DATA), b"abc", note.Text("hi")))
        self.assertEqual(note.encode(copy), DATA)

    def test_plain_and_repr(self) -> None:
        value = note.decode(DATA)
        point = {"id": 7, "at": [1.5, -2.0]}
        self.assertEqual(note.plain(value.events), ["Stop", {"Text": "hi"}, {"Point": point}, {"Group": ["Stop"]}])
        self.assertEqual(repr(value.points[0]), "PointRecord(id=7, at=(1.5, -2.0))")
        self.assertEqual(note.plain(note.replace(value.points[0], id=8)), {**point, "id": 8})
        with self.assertRaises(TypeError):
            note.replace(value, nome="x")


class Failures(unittest.TestCase):
    def failure(self, data: bytes, **limits: int) -> note.DecodeError:
        with self.assertRaises(note.DecodeError) as caught:
            note.decode(data, **limits).body
        return caught.exception

    def test_errors(self) -> None:
        error = self.failure(HEAD[:-1])
        self.assertEqual(error.kind, "cut-short")
        error = self.failure(HEAD + b"\2\0\7")
        self.assertEqual((error.kind, error.offset, error.path), ("invalid", len(HEAD) + 2, "events[1]"))
        self.assertRegex(str(error), r"^at byte \d+ \(0x\w+\), in events\[1\]: .* \(note.fmc:\d+:\d+\)$")

    def test_limits(self) -> None:
        nested = HEAD + b"\1" + b"\3\1" * 20 + b"\0\1\5"
        note.decode(nested)
        self.assertEqual(self.failure(nested, max_depth=10).kind, "limit")
        self.assertEqual(self.failure(HEAD + b"\1" + b"\3\1" * 100000).kind, "limit")

    def test_lazy_values(self) -> None:
        damaged = DATA[:-1] + b"\0"
        self.assertEqual(note.decode(damaged).name, "hé")
        error = self.failure(damaged)
        self.assertEqual((error.offset, error.path), (len(DATA) - 1, "body.n"))
        self.assertIn("body=<DecodeError>", repr(note.decode(damaged)))

    def test_warnings(self) -> None:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            value = note.decode(DATA[:9] + b"\xff" + DATA[10:-1] + b"\x09")
            self.assertEqual(len(caught), 1)
            self.assertEqual((value.body.n, value.body.n), (9, 9))
        found: list[Any] = caught
        self.assertEqual([(w.category, w.filename, w.message.path, w.message.message) for w in found],
                         [(note.DecodeWarning, __file__, "", "the class is high"),
                          (note.DecodeWarning, __file__, "body", "nine")])
        with warnings.catch_warnings(), self.assertRaises(note.DecodeWarning):
            warnings.simplefilter("error")
            note.decode(DATA[:9] + b"\xff" + DATA[10:])

    def test_threads_share_a_value(self) -> None:
        values = [note.decode(DATA) for _ in range(2000)]
        sums: list[int] = []
        threads = [threading.Thread(target=lambda: sums.append(sum(v.body.n for v in values))) for _ in range(4)]
        for thread in threads:
            thread.start()
        for thread in threads:
            thread.join()
        self.assertEqual(sums, [10000] * 4)


unittest.main()
