#!/usr/bin/env python3
"""`--each` and `--raw` as a user meets them: live pipes, long streams and bundled formats. tests/random/streams.py has
the law of streams."""
import gzip
import json
import os
import pty
import re
import select
import signal
import struct
import subprocess
import tempfile
import zlib
from pathlib import Path
from random import Random

from lib import BACK_ENDS, FORMIC, ROOT, Checks, formic
from stream_makers import MAKERS, PCAP_HEADER, pcap_packet

checks = Checks()
SEQUENCES = [("pcap", "packets"), ("pcapng", "sections[*].blocks"), ("tar", "members"), ("gzip", "members"),
             ("ogg", "pages[*].packets"), ("zstd", "frames"), ("png", "chunks"), ("midi", "chunks[*].body.Track"),
             ("zip", "members"), ("elf", "sections"), ("flac", "frames")]
PATIENCE = 120  # seconds, which only a reader that waits for more than it needs will use up


def save(name, contents):
    Path(name).write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return name


def piped(data, *arguments):
    return subprocess.run([FORMIC, "decode", *arguments, "-"], input=data, capture_output=True)


def started(*arguments, **streams):
    return subprocess.Popen([FORMIC, "decode", *arguments, "-"], stdin=subprocess.PIPE, bufsize=0, **streams)


def has_output(stream):
    return bool(select.select([stream], [], [], PATIENCE)[0])


def test_each_element_is_printed_before_the_next_is_sent(name, options):
    maker, rng = MAKERS[name], Random(1)
    with started(name, *maker.arguments, *options, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        process.stdin.write(maker.start)
        expected = maker.elements_in_start
        for number, (size, piece) in enumerate([(0, 1), (20, 1), (60_000, 500)]):
            element = maker.element(number, rng.randbytes(size))
            for start in range(0, len(element), piece):
                process.stdin.write(element[start:start + piece])
            expected += 1
            while expected > 0 and has_output(process.stdout) and (text := process.stdout.read(1 << 20)):
                expected -= text.count(b"\n")
            checks.expect(expected == 0, f"element {number} of {name} {options} was not printed at once")
        process.stdin.close()
    checks.expect(process.returncode == 0, f"the end of {name} {options} gave status {process.returncode}")


def test_failures_are_placed_as_in_the_whole(options):
    spec = save("placed.fmc", """
        format main = { "G", groups: repeat({ "(", items: until(")", item) where len(items) < 3 }) }
        format item = { n: u8, body: slice(n, lazy({ a: u8, warn(a != 9, "nine"), parts: repeat({ b: u16be }) })) }""")
    files = [save(f"placed{i}", b"G(\1\0)(\1\0" + data)
             for i, data in enumerate([b"\1\x09)", b"\2\0\0)", b"\1\0\1\0)"])]
    whole = formic("decode", spec, *files, "--json").stderr
    checks.expect(whole.count("in groups[1].items") == 3, whole)
    for path in ["groups[*].items"] + ["groups[*].items[*].body.parts"] * (not options):
        each = formic("decode", spec, *files, "--each", path, *options).stderr
        checks.expect(each == whole, f"--each {path} {options} gave\n{each}and the whole\n{whole}")


def test_a_sized_body_streams(options):
    spec = save("form.fmc", """
        format main = { "FORM", body: sized(u32be, { kind: u8, chunks: repeat(chunk) }), "END" }
        format chunk = { "C", n: u16be, data: bytes(n), skip(min(n % 2, remaining)) }""")
    chunk, count = b"C\x10\x01" + bytes(0x1002), 500
    head = b"FORM" + struct.pack(">IB", 1 + count * len(chunk), 0)
    arguments = [spec, "--each", "body.chunks", "--select", "n", "--max-memory", "100K", *options]
    with started(*arguments, stdout=subprocess.PIPE) as process:
        process.stdin.write(head + chunk)
        first = process.stdout.readline() if has_output(process.stdout) else b""
        others = process.communicate(chunk * (count - 1) + b"END")[0]
    checks.expect(process.returncode == 0 and first == b"4097\n" and others == first * (count - 1), f"sized {options}")
    damaged = head + chunk + b"?" + bytes((count - 1) * len(chunk) - 1)
    files = [save("form-damaged", damaged), save("form-both", damaged[:-1]), save("form-cut", head + chunk * 2)]
    whole, each = formic("decode", spec, *files, "--json"), formic("decode", *arguments, *files)
    checks.expect(each.stderr == whole.stderr and each.stdout == "4097\n" * 4, f"{each}, and the whole {whole}")
    checks.expect(formic("check", *arguments[:3]).returncode == 0, "a sized body is said to be unbounded")


def test_what_is_passed_over_is_not_held(options):
    spec = save("boxes.fmc", """
        format main = { n: u32be, skip(n), boxes: repeat(box) }
        format box = { kind: u8, then sized(u32be, if kind == 1 then List(repeat(u16be)) else Data(rest)) }""")
    blob = struct.pack(">I", 1 << 20) + bytes(1 << 20)
    result = piped(blob + b"\0" + blob + b"\1\0\0\0\2\0\7",
                   spec, "--each", "boxes[*].List", "--max-memory", "200K", *options)
    checks.expect(result.returncode == 0 and result.stdout == b"7\n", f"skipping {options}: {result}")


def test_an_interrupt_leaves_whole_lines(number, options):
    with open("lines", "wb") as out, started("pcap", "--each", "packets", *options, stdout=out, stderr=subprocess.PIPE,
                                             start_new_session=True) as process:
        process.stdin.write(PCAP_HEADER + pcap_packet(0, bytes(8 << 20)))
        while not os.path.getsize("lines") and process.poll() is None:
            pass
        os.killpg(process.pid, number)
        process.stderr.read()
    checks.expect(process.returncode == -number, f"{number!r} {options} gave status {process.returncode}")
    checks.expect(Path("lines").read_bytes().endswith(b"}\n"), f"{number!r} {options} left half a line")


def test_nothing_outlives_a_kill(options):
    with started("pcap", "--each", "packets", *options, stdout=subprocess.PIPE) as process:
        process.stdin.write(PCAP_HEADER + pcap_packet(0, bytes(60)))
        process.stdout.readline()
        process.terminate()
        checks.expect(has_output(process.stdout) and not process.stdout.read(1), f"{options} goes on after `kill`")


def test_progress_goes_on_after_a_warning(options):
    ours, theirs = pty.openpty()
    environment, shown = {**os.environ, "TERM": "xterm"}, b""
    with started("pcap", "--each", "packets", *options, stdout=subprocess.DEVNULL, stderr=theirs,
                 env=environment) as process:
        process.stdin.write(PCAP_HEADER + struct.pack("<4I", 0, 0, 1, 0) + b"!")
        while b"decoding -" not in shown.partition(b"warning")[2] and has_output(ours):
            shown += os.read(ours, 4096)
    checks.expect(re.search(rb"(^|\x1b\[K)-: warning.*\n.*s.*: decoding -", shown), f"{options} shows {shown}")
    os.close(ours)
    os.close(theirs)


def test_limits_hold_for_each_element(options):
    spec = save("lists.fmc", "format main = until(end, counted(u16be, u16be))")
    data = (b"\x01\x00" + bytes(512)) * 4000 + b"\xff\xff" + bytes(2 * 0xffff)
    result = piped(data, spec, "--each", ".", "--select", "[255]", "--max-memory", "100K", *options)
    checks.expect(result.returncode == 1 and result.stdout == b"0\n" * 4000, f"limits {options}: {result.stderr}")
    checks.expect(b"at byte 2056" in result.stderr and b"`--max-memory`" in result.stderr, f"limits: {result.stderr}")


def test_shared_values_are_bounded(options):
    spec = save("shares.fmc", "format main = { _t: bytes(1000), v: repeat({ b: u8, c = [_t; 1000] }) }")
    result = subprocess.run([FORMIC, "decode", spec, "-", "--each", "v", *options], input=bytes(2000),
                            stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)
    checks.expect(result.returncode == 1 and b"`--max-work`" in result.stderr, f"shares {options}: {result.stderr}")


def test_an_element_past_the_limit_is_refused_at_once(options):
    spec = save("blobs.fmc", "format main = until(end, { n: u32be, data: bytes(n) })")
    data = (struct.pack(">I", 99_996) + bytes(99_996)) * 5 + struct.pack(">I", 99_997)
    with started(spec, "--each", ".", "-q", "--max-memory", "100000", *options, stderr=subprocess.PIPE) as process:
        process.stdin.write(data)
        said = process.stderr.readline() if has_output(process.stderr) else b""
    checks.expect(b"at byte 500004 (0x7a124), in [5].data: the memory limit" in said, f"{options} said {said}")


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
    both = gzip.compress(plain, 1) + gzip.compress(plain[::-1], 1)
    result = piped(both, "gzip", "--select", "members[0].data", "--raw", "--max-memory", "2M", *options)
    checks.expect(result.returncode == 0 and result.stdout == plain, f"the first member {options}: {result.stderr}")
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
                             (save("sums.fmc", "format main = repeat({ n: u8, part: lazy(yield 9 / n) })"), "."),
                             (save("many.fmc", "import msgpack\nformat main = repeat(msgpack)"), ".")]:
        result = formic("check", *arguments, "--each", path)
        checks.expect(result.returncode == 0 and result.stdout.startswith("yes"), f"{arguments}: {result}")


def test_what_prevents_a_bound_is_shown():
    for line, text in [("  last = xs[0],", "xs[0]"), ("  again: at(0, u8),", "at(0, u8)")]:
        spec = save("kept.fmc", f"format main = {{\n  xs: until(0, u16be),\n{line}\n}}\n")
        result = formic("check", spec, "--each", "xs")
        checks.expect(result.returncode == 3 and "kept.fmc:3:" in result.stderr and text in result.stderr, result)


def test_a_lazy_value_that_is_kept_is_shown():
    spec = save("kept.fmc", "format main = {\n  v: u8,\n  n: slice(1, lazy(u8)),\n  xs: repeat(bytes(force(n))),\n}")
    result = formic("check", spec, "--each", "xs")
    checks.expect(result.returncode == 3 and "kept.fmc:3:" in result.stderr, result)


def test_a_reader_in_c_does_not_wait():
    """Neither for the sake of a lazy field before the sequence, nor after the last piece of a long element."""
    spec = save("burst.fmc", """
        format main = { v: u8, unread: slice(1, lazy(u8)), lines: repeat({ "<", words: until(".", "ab" | "c") }) }""")
    save("main.c", """
        #include <string.h>
        #include "burst.h"
        int main(void) {
            static char piece[4096];
            formic_ctx ctx = {0};
            burst_main_stream stream;
            burst_main_lines_item line;
            burst_main_stream_open(&stream, &ctx);
            burst_main_stream_feed(&stream, "vu<", 3);
            memset(piece, 'c', sizeof piece);
            for (int i = 0; i <= 200 && burst_main_stream_next(&stream, &line) == FORMIC_MORE; i++)
                burst_main_stream_feed(&stream, i < 200 ? piece : ".", i < 200 ? sizeof piece : 1);
            return burst_main_stream_next(&stream, &line) != FORMIC_ITEM || stream.head.v != 'v';
        }""")
    formic("compile", spec, "--each", "lines", "-o", "burst")
    subprocess.run(["cc", "-iquote", "burst", "main.c", *Path("burst").glob("*.c"), "-lm"], check=True)
    checks.expect(subprocess.run(["./a.out"]).returncode == 0, "the reader kept back an element that had come")


def test_a_reader_recovers_from_full_memory():
    """Noise states a size that does not fit. The last frame is cut, and the mark that should follow it is missing."""
    spec = save("noisy.fmc", """
        format main = { name: bytes(1), frames: until("!", { "<", words: sized(u16le, repeat(u16le)), ">" }) }""")
    save("main.c", r"""
        #include <stdio.h>
        #include <stdlib.h>
        #include "noisy.h"
        int main(int argc, char **argv) {
            size_t size = atoi(argv[1]), good = 0, turns = 0;
            char *memory = malloc(size + 1), piece[64];
            formic_ctx ctx = {.memory = memory + 1, .memory_size = size};
            noisy_main_stream stream;
            noisy_main_frames_item frame;
            noisy_main_stream_open(&stream, &ctx);
            for (formic_event event; (event = noisy_main_stream_next(&stream, &frame)) != FORMIC_DONE;) {
                if (++turns > 100000)
                    break;
                if (event == FORMIC_MORE)
                    noisy_main_stream_feed(&stream, piece, fread(piece, 1, atoi(argv[2]), stdin));
                if (event == FORMIC_FAILED)
                    noisy_main_stream_skip(&stream, 1);
                good += event == FORMIC_ITEM && frame.words.items[1] == 0x6463 && stream.head.name.data[0] == 'n';
            }
            free(memory);
            return printf("%zu%s", good, size > 0 && turns > 100000 ? ", and no end" : "") < 0;
        }""")
    formic("compile", spec, "--each", "frames", "-o", "noisy")
    frames = b"<\4\0abcd>" * 300
    data = b"n" + frames + b"<\xff\x7f" + bytes(2000) + frames + b"<\4"
    for hosted in 0, 1:
        subprocess.run(["cc", f"-DFORMIC_HOSTED={hosted}", "-DFORMIC_STRESS", "-fsanitize=address", "-iquote", "noisy",
                        "main.c", *Path("noisy").glob("*.c"), "-lm"], check=True)
        for size, wanted in ("0", b"0"), ("64", b"600"), ("250", b"600"), ("1024", b"600"):
            for piece in "1", "7", "64":
                result = subprocess.run(["./a.out", size, piece], input=data, capture_output=True)
                checks.expect(result.stdout == wanted, f"with FORMIC_HOSTED={hosted}: {result}")


def test_a_lazy_seek_in_a_slice_waits_for_more():
    spec = save("seek.fmc", "format main = slice(1, lazy(at(0, u8)))")
    save("main.c", """
        #include "seek.h"
        int main(void) {
            formic_ctx ctx = {.more = true};
            seek_main value;
            return seek_main_decode(&ctx, "abc", 3, &value) || ctx.error.kind != FORMIC_CUT_SHORT || ctx.needed != 4;
        }""")
    formic("compile", spec, "-o", "seek")
    subprocess.run(["cc", "-iquote", "seek", "main.c", *Path("seek").glob("*.c"), "-lm"], check=True)
    checks.expect(subprocess.run(["./a.out"]).returncode == 0, "a lazy `at` did not wait for the end of the input")


def test_no_more_is_needed_than_settles_the_matter():
    spec = save("needs.fmc", """
        format in_slice = first(slice(100, "AB"), "A")
        format counted_digits = optional([b'0'..=b'9'; 50])
        format sought = search(first(slice(100, "AB"), "AC"))
        format sought_slice = search(slice(100, "AB"))
        format unwanted = not({ peek(bytes(70)), "AB" })
        format padded_byte = { n: u8, skip(min(n % 2 + 1, remaining)) }
        format main = { n: u8, body: slice(min(n, 9), u16be) }""")
    save("main.c", """
        #include "needs.h"
        #define NEEDS(name, text, size) \\
            if (needs_##name##_validate(&ctx, text, sizeof text - 1) || ctx.needed != size) return __LINE__
        int main(void) {
            formic_ctx ctx = {.more = true};
            NEEDS(in_slice, "A", 2);
            NEEDS(in_slice, "AB", 100);
            NEEDS(counted_digits, "12", 3);
            NEEDS(sought, "..A", 4);
            NEEDS(sought_slice, "..AB", 102);
            NEEDS(unwanted, "", 1);
            NEEDS(padded_byte, "A", 3);
            ctx.more = false;
            return needs_main_validate(&ctx, "\\1x", 2) || ctx.error.kind != FORMIC_INVALID;
        }""")
    formic("compile", spec, "-o", "needs")
    subprocess.run(["cc", "-iquote", "needs", "main.c", *Path("needs").glob("*.c"), "-lm"], check=True)
    status = subprocess.run(["./a.out"]).returncode
    checks.expect(status == 0, f"`ctx.needed` is wrong at line {status}")


def test_a_wrong_path_is_explained():
    for path, words in [("packet", "packets"), (".", "did you mean `packets`"), ("packets[", "packets["),
                        ("packets[*]", "did you mean `packets`?")]:
        for command in ["decode", "pcap", os.devnull], ["check", "pcap"], ["compile", "pcap", "-o", "never"]:
            result = formic(*command, "--each", path)
            checks.expect(result.returncode == 2 and words in result.stderr, result)


def by_file(arguments, files):
    """The values and the messages of each file. A missing file stands after each, to part them."""
    result = subprocess.run([FORMIC, "decode", *arguments, *(name for file in files for name in (file, "missing"))],
                            stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
    parts = [part.split("\n")[:-1] for part in re.split(r".*cannot read missing.*\n", result.stdout)[:-1]]
    return [([json.loads(line) for line in lines if not line.startswith(file)],
             [line for line in lines if line.startswith(file)]) for file, lines in zip(files, parts, strict=True)]


def test_elements_are_those_of_the_whole(name, path):
    rng, files = Random(1), []
    for sample in sorted((ROOT / "tests/corpus/formats" / name).glob("*.json"))[:4]:
        data = sample.with_suffix("").read_bytes()
        at = rng.randrange(len(data))
        for version in data, data[:at], data[:at] + bytes([data[at] ^ 4]) + data[at + 1:]:
            files.append(save(f"{name}{len(files)}", version))
    checks.expect(files, f"{name} has no samples")
    wholes, eaches = by_file([name, "--select", path], files), by_file([name, "--each", path], files)
    for file, whole, each in zip(files, wholes, eaches):
        elements = whole[0]
        for _ in range(path.count("[*]") + 1):
            elements = [element for sequence in elements for element in sequence or []]
        checks.expect(each[1] == whole[1] and (not whole[0] or each[0] == elements),
                      f"--each {path} of {file} gave {each[1]}, and the whole {whole[1]}")


def main():
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        for options in BACK_ENDS.values():
            for name in ["pcap"] if options else MAKERS:
                test_each_element_is_printed_before_the_next_is_sent(name, options)
            test_failures_are_placed_as_in_the_whole(options)
            test_a_sized_body_streams(options)
            test_what_is_passed_over_is_not_held(options)
            for number in signal.SIGINT, signal.SIGTERM:
                test_an_interrupt_leaves_whole_lines(number, options)
            test_nothing_outlives_a_kill(options)
            test_progress_goes_on_after_a_warning(options)
            test_limits_hold_for_each_element(options)
            test_shared_values_are_bounded(options)
            test_an_element_past_the_limit_is_refused_at_once(options)
            test_a_long_element_is_not_read_again_for_each_piece(options)
            test_a_spec_that_reaches_back_still_streams(options)
            test_raw_output_keeps_only_its_window(options)
        test_bundled_formats_are_bounded()
        test_what_prevents_a_bound_is_shown()
        test_a_lazy_value_that_is_kept_is_shown()
        test_a_reader_in_c_does_not_wait()
        test_a_reader_recovers_from_full_memory()
        test_a_lazy_seek_in_a_slice_waits_for_more()
        test_no_more_is_needed_than_settles_the_matter()
        test_a_wrong_path_is_explained()
        for name, path in SEQUENCES:
            test_elements_are_those_of_the_whole(name, path)
    checks.finish()


if __name__ == "__main__":
    main()
