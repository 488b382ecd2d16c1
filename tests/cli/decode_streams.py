#!/usr/bin/env python3
"""`formic decode` and what surrounds it: many files, huge files, terminals, closed pipes and full disks."""
import json
import os
import pty
import re
import signal
import subprocess
import tempfile
import time
from pathlib import Path
from random import Random

from lib import FORMIC, Checks, formic

checks = Checks()


def save(name, contents):
    Path(name).write_bytes(contents.encode() if isinstance(contents, str) else contents)
    return name


def merged(*arguments):
    result = subprocess.run([FORMIC, "decode", *arguments], stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    return result.returncode, result.stdout


def test_order(spec, files, values):
    lines = formic("decode", spec, "--json", "-j", 4, *files).stdout.splitlines()
    checks.expect(list(map(json.loads, lines)) == values, "-j 4 does not give each file's value in order")
    for view in ["--json"], []:
        alone = merged(spec, "-j1", *view, *files, "missing")
        checks.expect(alone[0] == 2, f"the worst status is {alone[0]}")
        for jobs in "-j3", "-j1000":
            checks.expect(merged(spec, jobs, *view, *files, "missing") == alone, f"{jobs} {view} differs from -j1")


def test_lost_output(spec, files):
    for options in ["--json", "-j1", *files], ["--json", "-j3", *files], files, ["--html", files[0]]:
        command = [FORMIC, "decode", spec, *options]
        with open("/dev/full", "wb") as full:
            result = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
        said = "formic: error: cannot write to standard output: No space left on device\n"
        checks.expect((result.returncode, result.stderr) == (2, said), f"a full disk gives {result.stderr}")
        for ignored in False, True:  # Python ignores SIGPIPE, and passes that on unless it is told to restore it.
            reader, writer = os.pipe()
            os.close(reader)
            result = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True,
                                    restore_signals=not ignored)
            os.close(writer)
            wanted = (2, said.replace("No space left on device", "Broken pipe")) if ignored else (-signal.SIGPIPE, "")
            checks.expect((result.returncode, result.stderr) == wanted, f"a closed pipe gives {result}"[-300:])


def test_huge_file():
    size = 5 << 30
    with open("huge", "wb") as sparse:
        sparse.seek(size)
        sparse.write(b"\x01\x02")
    spec = save("huge.fmc", "format main = { gap: bytes(remaining - 2), size = len(gap), last: u16be where last > 0 }")
    checks.expect(formic("decode", spec, "huge", "--select", "size").stdout == f"{size}\n", "the size is cut short")
    checks.expect(re.search(r"\n140000000 +2  last: 258\n", formic("decode", spec, "huge").stdout), "the tree is wrong")
    result = formic("decode", save("two.fmc", "format main = (u8, u16be)"), "huge", "--offset", "5G", "-q")
    checks.expect(f"at byte {size + 1} (0x140000001)" in result.stderr, f"the error is {result.stderr}")


def on_terminal(*arguments):
    ours, theirs = pty.openpty()
    environment = {**os.environ, "TERM": "xterm", "NO_COLOR": ""}
    process = subprocess.Popen([FORMIC, "decode", *arguments], stdout=theirs, stderr=theirs, env=environment)
    os.close(theirs)
    shown = b""
    try:
        while more := os.read(ours, 4096):
            shown += more
    except OSError:  # The other side has closed.
        pass
    os.close(ours)
    process.wait()
    return shown.decode()


def test_terminal():
    nasty = "A\x1b[2J\x1b]0;x\x07\x9b1m\x08\r\u202eZ"
    name = save(nasty, nasty)
    spec = save("text.fmc", "format main = { text: peek(utf8(rest)), data: rest, warn(false, text) }")
    failing = save("failing.fmc", "format main = { text: utf8(rest), check(false, text) }")
    for arguments in [spec, name, name], [failing, name], [spec, name, "--select", "data", "--raw"], [spec, nasty * 2]:
        shown = re.sub(r"\x1b\[(0|2|33|36|1;31)m|\r\n", "", on_terminal(*arguments))
        checks.expect("A\\x1b[2J" in shown and shown.isprintable(), f"{arguments!r} shows {shown!r}")
    checks.expect("\x1b[36mtext" in on_terminal(spec, name), "a terminal gets no colour")
    checks.expect(b"\x1b" not in merged(spec, name)[1], "a pipe gets colour")
    checks.expect(merged(spec, name, "-s", "data", "--raw")[1].startswith(nasty.encode()), "a pipe gets escapes")


def test_progress():
    spec = save("slow.fmc", "format main = { a: u8, b: u8, warn(a == 0, \"odd\") }")
    os.mkfifo("slow")
    feeder = subprocess.Popen(["sh", "-c", "exec >slow; sleep 1.8; printf ab"])
    shown = on_terminal(spec, "slow", save("next", b"\0\0"), "--json")
    feeder.wait()
    lines, _, rest = shown.rpartition("\r\x1b[K")
    checks.expect("1 s, file 1 of 2: decoding slow" in lines, f"a slow decode shows {shown!r}")
    checks.expect(rest.startswith('{"a":97,"b":98}\r\nslow: warning'), f"the line is not wiped first: {shown!r}")
    checks.expect("decoding" not in on_terminal(spec, "next"), "a quick decode shows progress")


def test_shrinking_file():
    """The output fills a pipe, which holds the decoder up while the file is cut."""
    spec = save("all.fmc", "format main = { data: rest }")
    for back_end in [], ["--native"]:
        save("shrinks", bytes(4 << 20))
        with subprocess.Popen([FORMIC, "decode", spec, "shrinks", "--json", *back_end],
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
            process.stdout.read(1)
            os.truncate("shrinks", 0)
            _, said = process.communicate()
        checks.expect(process.returncode == 2 and said.startswith(b"shrinks: error: the file shrank"),
                      f"a file that shrinks gives {process.returncode}, {said}")


def test_interrupt():
    """A pipe that stands for the last file holds `compile` up while the others are still temporaries."""
    os.mkdir("made")
    spec = save("tiny.fmc", "format main = u8")
    formic("compile", spec, "-o", "whole")
    os.mkfifo("made/formic_runtime.c")
    with subprocess.Popen([FORMIC, "compile", spec, "-o", "made"], stdout=subprocess.DEVNULL) as process:
        with open("made/formic_runtime.c", "rb") as pipe:
            process.send_signal(signal.SIGINT)
            time.sleep(0.2)
            pipe.read()
    files = [path for path in Path("made").iterdir() if path.is_file()]
    checks.expect(process.returncode == -signal.SIGINT, f"Ctrl-C gives the status {process.returncode}")
    checks.expect(files and all(Path("whole", path.name).is_file() and
                                path.read_bytes() == Path("whole", path.name).read_bytes() for path in files),
                  f"Ctrl-C leaves {files}")


def main():
    random = Random(1)
    spec = save("words.fmc", "format main = repeat(u16be)")
    words = [[random.getrandbits(16) for _ in range(20000 if i % 16 == 0 else i)] for i in range(40)]
    files = [save(f"{i}.bin", b"".join(word.to_bytes(2, "big") for word in some)) for i, some in enumerate(words)]
    odd = save("odd.bin", b"abc")
    test_order(spec, [*files[:9], odd, *files[9:], odd], words)
    test_lost_output(spec, files)
    test_huge_file()
    test_terminal()
    test_progress()
    test_shrinking_file()
    test_interrupt()


with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    main()
checks.finish()
