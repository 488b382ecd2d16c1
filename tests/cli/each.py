#!/usr/bin/env python3
"""`--each` and `--raw` as a user meets them: live pipes, long streams and bundled formats. tests/random/streams.py has
the law of streams."""
import gzip
import json
import os
import select
import struct
import subprocess
import tempfile
import zlib
from pathlib import Path
from random import Random

from lib import BACK_ENDS, FORMIC, Checks, formic

checks = Checks()
PCAP_HEADER = struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 65535, 147)
PATIENCE = 120  # seconds, which only a reader that waits for more than it needs will use up


def save(name, contents):
    Path(name).write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return name


def piped(data, *arguments):
    return subprocess.run([FORMIC, "decode", *arguments, "-"], input=data, capture_output=True)


def packet(seconds, payload=b"live"):
    return struct.pack("<4I", seconds, 0, len(payload), len(payload)) + payload


def test_each_packet_is_printed_before_the_next_is_sent(options):
    command = [FORMIC, "decode", "pcap", "-", "--each", "packets", "--select", "seconds", *options]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as process:
        process.stdin.write(PCAP_HEADER)
        for seconds in range(3):
            for byte in packet(seconds):
                process.stdin.write(bytes([byte]))
            line = process.stdout.readline() if select.select([process.stdout], [], [], PATIENCE)[0] else None
            checks.expect(line == b"%d\n" % seconds, f"packet {seconds} {options} gave {line}")
        process.stdin.close()
    checks.expect(process.returncode == 0, f"the end of a capture {options} gave status {process.returncode}")


def test_limits_hold_for_each_element(options):
    spec = save("lists.fmc", "format main = until(end, counted(u16be, u16be))")
    data = (b"\x01\x00" + bytes(512)) * 4000 + b"\xff\xff" + bytes(2 * 0xffff)
    result = piped(data, spec, "--each", ".", "--select", "[255]", "--max-memory", "100K", *options)
    checks.expect(result.returncode == 1 and result.stdout == b"0\n" * 4000, f"limits {options}: {result.stderr}")
    checks.expect(b"at byte 2056" in result.stderr and b"memory limit" in result.stderr, f"limits: {result.stderr}")


def test_a_long_element_is_not_read_again_for_each_piece(options):
    """The work limit cannot show this, as it is for each try. Quadratic time would be many minutes."""
    spec = save("long.fmc", 'format main = until(end, { _words: until(".", first("ab", "a")), size = len(_words) })')
    command = [FORMIC, "decode", spec, "-", "--each", ".", *options]
    reading, writing = os.pipe2(os.O_DIRECT)  # Each read gives one piece.
    with subprocess.Popen(command, stdin=reading, stdout=subprocess.PIPE) as process:
        os.close(reading)
        for piece in [b"ab" * 32] * 50_000 + [b"."]:
            os.write(writing, piece)
        os.close(writing)
        checks.expect(process.communicate()[0] == b'{"size":1600000}\n', f"a long element {options} was misread")


def test_a_spec_that_reaches_back_still_streams(options):
    spec = save("back.fmc", "format main = { names: repeat({ _at: u8, name: at(_at, bytes(2)) }) }")
    result = piped(b"\1\2\0\1", spec, "--each", "names", "--select", "name", *options)
    checks.expect(result.stdout.split() == [b'"0200"', b'"0001"', b'"0102"', b'"0200"'], f"at {options}: {result}")


def test_raw_output_keeps_only_its_window(options):
    rng = Random(1)
    plain = b"".join(rng.randbytes(20_000) * 2 for _ in range(10)) * 10
    for spec, path, codec in ("gzip", "members[*].data", gzip), ("zlib", "data", zlib):
        data = codec.compress(plain, 1)
        arguments = [spec, "--select", path, "--raw", "--max-memory", "2M", *options]
        result = piped(data, *arguments)
        checks.expect(result.returncode == 0 and result.stdout == plain, f"{spec} --raw {options}: {result.stderr}")
        result = piped(data[:-5] + bytes([data[-5] ^ 1, *data[-4:-1], data[-1] ^ (spec == "zlib")]), *arguments)
        checks.expect(result.returncode == 1, f"a bad checksum in {spec} {options} gave status {result.returncode}")


def test_bundled_formats_are_bounded():
    for *arguments, path in [("pcap", "packets"), ("pcapng", "sections[*].blocks"), ("tar", "members"),
                             ("gzip", "members"), ("ogg", "pages"), ("msgpack", "--entry", "sequence", "."),
                             ("cbor", "--entry", "sequence", "."),
                             (save("many.fmc", "import msgpack\nformat main = repeat(msgpack)"), ".")]:
        result = formic("check", *arguments, "--each", path)
        checks.expect(result.returncode == 0 and result.stdout.startswith("yes"), f"{arguments}: {result}")


def test_what_prevents_a_bound_is_shown():
    for line, text in [("  last = xs[0],", "xs[0]"), ("  again: at(0, u8),", "at(0, u8)")]:
        spec = save("kept.fmc", f"format main = {{\n  xs: until(0, u16be),\n{line}\n}}\n")
        result = formic("check", spec, "--each", "xs")
        checks.expect(result.returncode == 3 and "kept.fmc:3:" in result.stderr and text in result.stderr, result)


def test_a_wrong_path_is_explained():
    for path, words in [("packet", "packets"), (".", "did you mean `packets`"), ("packets[", "packets[")]:
        for command in ["decode", "pcap", os.devnull], ["check", "pcap"], ["compile", "pcap", "-o", "never"]:
            result = formic(*command, "--each", path)
            checks.expect(result.returncode == 2 and words in result.stderr, result)


def test_elements_are_those_of_the_whole():
    members = gzip.compress(b"one") + gzip.compress(b"two" * 50_000)
    whole = json.loads(piped(members, "gzip", "--select", "members").stdout)
    lines = piped(members, "gzip", "--each", "members").stdout.splitlines()
    checks.expect(len(whole) == 2 and [json.loads(line) for line in lines] == whole, "the members of gzip differ")


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for options in BACK_ENDS.values():
            test_each_packet_is_printed_before_the_next_is_sent(options)
            test_limits_hold_for_each_element(options)
            test_a_long_element_is_not_read_again_for_each_piece(options)
            test_a_spec_that_reaches_back_still_streams(options)
            test_raw_output_keeps_only_its_window(options)
        test_bundled_formats_are_bounded()
        test_what_prevents_a_bound_is_shown()
        test_a_wrong_path_is_explained()
        test_elements_are_those_of_the_whole()
    checks.finish()


if __name__ == "__main__":
    main()
