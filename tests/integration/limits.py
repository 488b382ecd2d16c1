#!/usr/bin/env python3
"""Data that would hang a decoder, or exhaust its stack or memory, is refused by a message that names the limit. Each
decode has five seconds of processor time and 1 GB of address space. Ordinary large files pass with the defaults."""
import os
import re
import resource
import struct
import subprocess
import sys
import zlib
from pathlib import Path
from tempfile import TemporaryDirectory

sys.path.append(str(Path(__file__).resolve().parents[1] / "cli"))

from lib import BACK_ENDS, FORMIC, Checks  # noqa: E402

MILLION = 1000000
HUGE = struct.pack(">Q", 2**63)
DEEP = b"\1" * MILLION + b"\0"

# The name of a format, its body, its input, and the limits of which the message must name one.
REFUSED = [
    ("nested", "{ 0x01, then Inner(nested) } | { 0x00, then Last }", DEEP, "depth"),
    ("nested_lazily", "{ 0x01, then Inner(lazy(nested_lazily)) } | { 0x00, then Last }", DEEP, "depth"),
    ("nested_by_a_loop", "{ xs: rest, yield fold(xs, Last, |inner, _| Inner(inner)) }", DEEP, "depth"),
    ("recursive_function", "{ n: u64be, yield down(n) }", HUGE, "depth"),
    ("endless_loop", "loop(0u8, |_| true, |s| yield s)", b"", "work"),
    ("endless_items", "unfold(0u8, |_| true, |s| yield (s, [s; 1000]))", b"", "work memory"),
    ("item_that_stays", "repeat_until({ n: peek(u8), then bytes(n) }, |_| false)", b"\0", "work memory"),
    ("empty_items", "{ n: u64be, items: [(); n] }", HUGE, "work memory"),
    ("computed_items", "{ n: u64be, items: [yield 1u64; n] }", HUGE, "work memory"),
    ("empty_rows", "{ n: u16be, items: [[[(); n]; n]; n] }", b"\xff\xff", "work memory"),
    ("long_range", "{ n: u64be, yield fold(0..n, 0u64, |a, b| a ^ b) }", HUGE, "work memory"),
    ("long_fill", "{ n: u64be, yield [0u32; n] }", HUGE, "work memory"),
    ("offset_cycle", "{ offset: u8, next: if offset != 0 then at(offset, offset_cycle) }", b"\1\1", "depth"),
    ("lazy_cycle", "{ offset: u8, next: if offset != 0 then lazy(at(offset, lazy_cycle)) }", b"\1\1", "depth"),
    ("cycle_in_a_loop", "loop(1u8, |offset| offset != 0, |offset| at(offset, u8))", b"\1\1", "work"),
    ("shared_offsets", "{ more: u8, two: if more != 0 then (peek(shared_offsets), shared_offsets) }",
     b"\1" * 90 + b"\0", "work memory"),
    ("backtracking", "first({ 0x01, backtracking, 0x02 }, { 0x01, backtracking, 0x03 }, { 0x01 })", b"\1" * 90, "work"),
    ("fanning_out", "level0", b"", "work"),
    ("searches", "search(search(search(0xff)))", bytes(5000), "work"),
    ("output_bomb", "output({ emit(0), n: u64be, emit_copy(1, n) })", HUGE, "work memory"),
    ("slow_output_bomb", "output({ emit(0), loop((), |_| true, |_| emit_copy(1, 258)) })", b"", "work memory"),
    ("doubling", "{ n: u8, yield fold(0..n, [n], |xs, _| xs ++ xs) }", b"\xff", "work memory"),
    ("shared_values", "{ n: u8, yield fold(0..n, Last, |t, _| Pair(t, t)) }", b"\x5a", "work"),
    ("shared_rows", "{ n: u16be, yield [[[n; n]; n]; n] }", b"\xff" * 2, "work"),
    ("shared_bytes", "repeat({ u8, then at(0, rest) })", bytes(MILLION), "work"),
    ("shared_comparison", "{ n: u16be, _a = [[[n; n]; n]; n], yield _a == [[[n; n]; n]; n] }", b"\xff" * 2, "work"),
    ("long_warnings", "{ t: ascii(rest), loop((), |_| true, |_| warn(false, t)) }", b"a" * 10000, "work memory"),
    ("endless_warnings", 'loop((), |_| true, |_| warn(false, "again"))', b"", "work memory"),
]
# The name of a format, its body and its input.
ACCEPTED = [
    ("many_records", "repeat({ kind: u8, size: u8, data: bytes(size) })", b"\7\2ab" * (2 * MILLION)),
    ("many_bits", "msb_first(repeat(flag))", bytes(3 * MILLION)),
    ("many_lines", "repeat(until(0x0a, u8))", b"a line of text\n" * MILLION),
    ("deep_enough", "nested", b"\1" * 990 + b"\0"),
    ("packed_zeros", "zlib", zlib.compress(bytes(100 * MILLION))),
    ("growing_state", "loop(b\"\", |_| remaining > 0, |xs| { x: u8, yield xs ++ [x] })", bytes(3 * MILLION)),
]
# A format, an input, and a limit, at a level that admits the input and at one that does not.
SETTABLE = [
    ("nested", b"\1" * 5000 + b"\0", "depth", "6000", "4000"),
    ("many_records", b"\7\0" * 5000, "memory", "1M", "10K"),
    ("searches", bytes(100) + b"\xff", "work", "1K", "50"),
]


def write_spec(path):
    rows = [row[:2] for row in REFUSED + ACCEPTED]
    arms = "".join(f"  {i} => Case{i}(stream(_size, {name})),\n" for i, (name, _) in enumerate(rows))
    path.write_text("import zlib\n"
                    "fn down(n: u64) -> u64 = if n == 0 then 0 else down(n - 1) + 1\n"
                    f"format main = {{ _case: u8, _size: remaining, then match _case {{\n{arms} _ => fail(\"\") }} }}\n"
                    + "".join(f"format level{i} = {{ level{i + 1}, level{i + 1} }}\n" for i in range(50))
                    + "format level50 = optional({ n: u8 where n == 7 })\n"
                    + "".join(f"format {name} = {body}\n" for name, body in rows))
    return {name: bytes([i]) for i, (name, _) in enumerate(rows)}


def confine():
    resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (5, 5))


def decode(data, *options, confined=True):
    """Gives the exit status and the last message about the input. These specs draw warnings of their own."""
    Path("input").write_bytes(data)
    result = subprocess.run([FORMIC, "decode", "limits.fmc", "input", *options], stdout=subprocess.DEVNULL,
                            stderr=subprocess.PIPE, encoding="utf-8", preexec_fn=confine if confined else None)
    return result.returncode, ["", *re.findall("(?m)^input: .*", result.stderr)][-1]


def is_refusal(outcome, limits):
    return outcome[0] == 1 and re.search(f"error: .*the ({limits.replace(' ', '|')}) limit", outcome[1])


def main():
    checks, selectors = Checks(), write_spec(Path("limits.fmc"))
    os.environ["CFLAGS"] = "-O1"
    decode(b"", "--native", "--quiet", confined=False)  # The C compiler is not what is held to the caps.
    ways = {name: ["--json", *options] for name, options in BACK_ENDS.items()}
    for way, options in {**ways, "the tree view": []}.items():
        for name, _, data, limits in REFUSED:
            outcome = decode(selectors[name] + data, *options)
            checks.expect(is_refusal(outcome, limits), f"{name}, in {way}, should reach a limit ({limits}): {outcome}")
    for way, options in BACK_ENDS.items():
        for name, _, data in ACCEPTED:
            outcome = decode(selectors[name] + data, "--quiet", *options)
            checks.expect(outcome == (0, ""), f"{name}, in {way}, should pass: {outcome}")
    for way, options in ways.items():
        for name, data, limit, enough, too_little in SETTABLE:
            outcome = decode(selectors[name] + data, f"--max-{limit}={enough}", *options)
            checks.expect(outcome == (0, ""), f"{name}, in {way}, should pass with --max-{limit}={enough}: {outcome}")
            outcome = decode(selectors[name] + data, f"--max-{limit}={too_little}", *options)
            checks.expect(is_refusal(outcome, limit), f"{name}, in {way}, should reach --max-{limit}: {outcome}")
        outcome = decode(selectors["nested"] + DEEP, "--max-depth=1G", *options)
        checks.expect(is_refusal(outcome, "depth"), f"in {way}, no --max-depth should overrun the stack: {outcome}")
    checks.finish()


with TemporaryDirectory() as folder:
    os.chdir(folder)
    main()
