#!/usr/bin/env python3
"""`encode`, `edit` and `generate` as a user runs them. Python's own readers judge the files."""
import gzip
import io
import json
import os
import re
import struct
import subprocess
import tarfile
import tempfile
import wave
import zipfile
import zlib
from pathlib import Path
from resource import RLIMIT_FSIZE, setrlimit

from lib import ROOT, Checks, formic

SPEC = """
enum shade: u8 { Light = 1, Dark = 2 }
format main = { size: u8, name: utf8(bytes(size)), shade: u8 as shade, wide: u64be, real: f64be, tail: rest }
"""
VALUE = {"tail": "00ff", "real": 0.1, "wide": 2**64 - 1, "shade": "Dark", "name": "é"}
BYTES = b"\x02\xc3\xa9\x02" + b"\xff" * 8 + struct.pack(">d", 0.1) + b"\x00\xff"
PROGRAM = r"""
#include <stdio.h>
#include "spec.h"
int main(void) {
    static _Alignas(16) char room[4096], name[256];
    spec_main value = {.name = {"\xc3\xa9", 2}, .shade = 2, .wide = UINT64_MAX, .real = 0.1,
                       .tail = {(const uint8_t *)"\0\xff", 2}};
    formic_ctx ctx = {.memory = room, .memory_size = sizeof room}, cramped = {.memory = room, .memory_size = 16};
    formic_bytes out;
    if (spec_main_encode(&cramped, &value, &out))
        return 1;
    if (!spec_main_encode(&ctx, &value, &out) || (const char *)out.data < room || (const char *)out.data > room + 4095)
        return 2;
    fwrite(out.data, 1, out.len, stdout);
    for (size_t len = 1; len <= 40; len++)
        for (size_t bad = 0; bad <= len; bad++) {
            for (size_t i = 0; i < 41; i++)
                name[i] = (char)(i == bad ? 0xc3 : '0' + i);
            value.name = (formic_str){name, len};
            formic_reset(&ctx);
            bool is_written = spec_main_encode(&ctx, &value, &out);
            if (is_written != (bad == len))
                return 4;
            for (size_t i = 0; is_written && i < len; i++)
                if (out.data[1 + i] != name[i])
                    return 5;
        }
    value.name = (formic_str){name, sizeof name};
    return spec_main_encode(&ctx, &value, &out) ? 3 : 0;
}
"""


def png_chunk(kind, body):
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def png(title):
    return (b"\x89PNG\r\n\x1a\n" + png_chunk(b"IHDR", struct.pack(">IIBBBBB", 2, 1, 8, 0, 0, 0, 0))
            + png_chunk(b"tEXt", b"Title\0" + title) + png_chunk(b"IDAT", zlib.compress(b"\0\1\2", 0))
            + png_chunk(b"IEND", b""))


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED if name == "b" else None)
    return file.getvalue()


def tarred(name):
    file = io.BytesIO()
    with tarfile.open(fileobj=file, mode="w", format=tarfile.PAX_FORMAT) as archive:
        member = tarfile.TarInfo(name)
        member.size = 3
        archive.addfile(member, io.BytesIO(b"abc"))
    return file.getvalue()


def sound(frames):
    file = io.BytesIO()
    with wave.open(file, "wb") as writer:
        writer.setparams((1, 1, 8000, 0, "NONE", ""))
        writer.writeframes(frames)
    return file.getvalue()


def capture(payload):
    """One UDP packet, whose sizes and checksums no reader needs to check."""
    def checksum(data):
        return struct.pack(">H", 0xffff - (int.from_bytes(data + bytes(len(data) % 2), "big") - 1) % 0xffff - 1)

    ends, size = bytes([10, 0, 0, 1, 10, 0, 0, 2]), 8 + len(payload)
    udp = struct.pack(">HHH", 4000, 4001, size)
    udp += checksum(ends + struct.pack(">HH", 17, size) + udp + payload) + payload
    ip = struct.pack(">BBHHHBB", 0x45, 0, 20 + size, 1, 0, 64, 17)
    frame = bytes(12) + b"\x08\0" + ip + checksum(ip + ends) + ends + udp
    return struct.pack("<IHHiIIIIIII", 0xa1b2c3d4, 2, 4, 0, 0, 65535, 1, 0, 0, len(frame), len(frame)) + frame


class Bench:
    def __init__(self, folder):
        self.checks, self.folder = Checks(), folder
        self.source, self.target, self.spec = folder / "in", folder / "out", folder / "spec.fmc"
        self.spec.write_text(SPEC)

    def run(self, command, spec, data, *arguments):
        """Gives the outcome, and what was written or None."""
        self.source.write_bytes(data)
        self.target.unlink(missing_ok=True)
        result = formic(command, spec, self.source, *arguments, "-o", self.target)
        return result, self.target.read_bytes() if self.target.exists() else None

    def gives(self, wanted, *command, reader=bytes):
        result, written = self.run(*command)
        self.checks.expect(result.returncode == 0 and reader(written) == wanted,
                           f"{command[:2] + command[3:]} gives other bytes: {result.stderr}")

    def refuses(self, status, words, *command):
        result, written = self.run(*command)
        self.checks.expect(result.returncode == status and words in result.stderr and written is None,
                           f"{str(command)[:200]} ends with {result.returncode} and not `{words}`: {result.stderr}")


def check_json(bench):
    def text(**changes):
        return json.dumps({key: value for key, value in (VALUE | changes).items() if value is not None}).encode()

    bench.gives(BYTES, "encode", bench.spec, text())
    bench.gives(BYTES, "encode", bench.spec, text(size=9), "--native")
    bench.gives(BYTES, "encode", bench.spec, json.dumps(VALUE, indent=1).replace("\n", "\r\n").encode("utf-8-sig"))
    for words, wrong in {
        "did you mean `name`": text(nmae="a", name=None),
        "`wide` is missing": text(wide=None),
        "in wide": text(wide=2**64),
        "in tail": text(tail="0g"),
        "did you mean `Dark`": text(shade="Drak"),
        "in real": text(real=[]),
        "256": text(name="a" * 256),
        "ends early": text()[:-1],
        "no comma": text()[:-1] + b",}",
        '"NaN"': text(real=float("nan")),
        "twice": text()[:-1] + b', "real": 1}',
        "UTF-16": text().decode().encode("utf-16"),
        "nest": b"[" * 1000000,
    }.items():
        bench.refuses(1, words, "encode", bench.spec, wrong)


def check_edits(bench):
    def members(data):
        archive = zipfile.ZipFile(io.BytesIO(data))
        return {name: archive.read(name) for name in archive.namelist()}

    def files(data):
        archive = tarfile.open(fileobj=io.BytesIO(data))
        return {member.name: archive.extractfile(member).read() for member in archive}

    bench.gives(png(b"a longer title"), "edit", "png", png(b"short"), 'chunks[1].body.text="a longer title"')
    bench.gives(zipped({"a": b"longer", "b": b"b" * 99}), "edit", "zip", zipped({"a": b"a", "b": b"b" * 99}),
                'members[0].local.content={"Data":"6c6f6e676572"}')
    bench.gives({"b": b"longer", "a": b"a"}, "edit", "zip", zipped({"b": b"b" * 99, "a": b"a"}),
                'members[0].local.content={"Data":"6c6f6e676572"}', reader=members)
    bench.gives(b"new", "edit", "gzip", gzip.compress(b"older"), 'members[0].data="6e6577"', reader=gzip.decompress)
    bench.gives({"other": b"abc"}, "edit", "tar", tarred("one"), 'members[0].header.name="other"', reader=files)
    bench.gives({"é" * 400: b"abc"}, "edit", "tar", tarred("é"),
                f'members[0].extensions[0].body.Pax[0].value="{"é" * 400}"', reader=files)
    bench.gives(sound(b"abcdef"), "edit", "riff", sound(b"ab"), 'chunks[1].body.Samples="616263646566"')
    bench.gives(capture(b"longer"), "edit", "pcap", capture(b"abc"),
                'packets[0].frame.payload.payload.payload.Other="6c6f6e676572"')

    bench.refuses(1, "follows from", "edit", "png", png(b""), "chunks[1].length=3")
    bench.refuses(1, "did you mean", "edit", "png", png(b""), 'chunks[1].body.txet="a"')
    bench.refuses(1, "error", "edit", "png", png(b"")[:-5], 'chunks[1].body.text="a"')
    bench.refuses(2, "PATH=JSON", "edit", "png", png(b""), "chunks")

    bench.source.write_bytes(png(b"kept"))
    result = formic("edit", "png", bench.source, "--in-place", 'chunks[1].body.text="new"', "chunks[0].body.width=0")
    bench.checks.expect(result.returncode == 1 and bench.source.read_bytes() == png(b"kept"), "a refusal changes it")
    result = formic("edit", "png", bench.source, "--in-place", 'chunks[1].body.text="new"')
    bench.checks.expect(bench.source.read_bytes() == png(b"new"), f"--in-place does not: {result.stderr}")


def check_shared_values(bench):
    spec, result = bench.folder / "shares.fmc", bench.folder / "shares.out"
    bench.source.write_bytes(bytes(1000000))
    for part in ("rest", "repeat(u16be)"):
        spec.write_text(f"format main = {{ n: u16be, t: {part}, v = [t; {5000 if part == 'rest' else 500}] }}")
        said = formic("edit", spec, bench.source, "n=1", "-o", result).stderr
        bench.checks.expect("memory limit" in said and not result.exists(), f"copies of {part} are edited: {said}")


def check_replacing(bench):
    link, edit = bench.folder / "link", 'chunks[1].body.text="new"'
    link.symlink_to(bench.source)
    bench.source.write_bytes(png(b"kept"))
    if os.geteuid() == 0:
        os.chown(bench.source, 1234, 1234)
    bench.source.chmod(0o4640)
    before, names = bench.source.stat(), set(bench.folder.iterdir())
    formic("edit", "png", link, edit, "--in-place", preexec_fn=lambda: setrlimit(RLIMIT_FSIZE, (9, 9)))
    bench.checks.expect(bench.source.read_bytes() == png(b"kept") and set(bench.folder.iterdir()) == names,
                        "a write that fails leaves a trace")
    formic("edit", "png", link, edit, "-o", link)
    after = bench.source.stat()
    bench.checks.expect(link.is_symlink() and bench.source.read_bytes() == png(b"new"), "a link is not followed")
    bench.checks.expect((after.st_mode, after.st_uid, after.st_gid) == (before.st_mode, before.st_uid, before.st_gid),
                        "the owner or the permissions change")


def check_unwritable(bench):
    kaitai = bench.folder / "sum.ksy"
    kaitai.write_text("meta: {id: sum}\nseq:\n- {id: byte, type: u1}\n- {id: checksum, type: u1}\n")
    bench.refuses(3, "unwritable", "encode", kaitai, b'{"byte": 1, "checksum": 1}')
    bench.refuses(1, "Kaitai", "edit", kaitai, b"\1\1", "byte=2")
    bench.refuses(3, "offsets that this spec does not follow", "encode", "elf", b"{}")


def check_generate(bench):
    def generate(name, seed):
        formic("generate", "gzip", "-n", 40, "--seed", seed, "-o", bench.folder / name)
        return [path.read_bytes() for path in sorted((bench.folder / name).iterdir())]

    inputs = generate("first", 1)
    bench.checks.expect(len(set(inputs)) == 40, "the inputs are not distinct")
    bench.checks.expect(len({gzip.decompress(data) for data in inputs}) > 10, "the inputs hold much the same")
    bench.checks.expect(generate("again", 1) == inputs != generate("other", 2), "the seed does not decide the inputs")


def check_encoder_in_c(bench):
    """It builds a value by hand, and encodes it with and without libc's memory."""
    folder = bench.folder / "c"
    formic("compile", bench.spec, "--encode", "-o", folder)
    (folder / "main.c").write_text(PROGRAM)
    for flags in ([], ["-ffreestanding"]):
        subprocess.run([os.environ.get("CC", "cc"), "-std=c11", "-Wall", "-Wextra", "-Werror", *flags,
                        *folder.glob("*.c"), "-lm", "-o", folder / "main"], check=True)
        result = subprocess.run([folder / "main"], capture_output=True)
        bench.checks.expect(result.returncode == 0 and result.stdout == BYTES, f"with {flags}: {result}")
    headers = []
    for flags in ([], ["--encode"]):
        formic("compile", "png", *flags, "-o", bench.folder / "png")
        headers.append(re.findall(r"^typedef .*", (bench.folder / "png/png.h").read_text("utf-8"), re.M))
    bench.checks.expect(headers[0] and headers[0] == headers[1], "--encode changes the types of the header")
    result = formic("compile", "elf", "--encode", "-o", bench.folder / "elf")
    bench.checks.expect(result.returncode == 3 and not (bench.folder / "elf").exists(), "elf gets an encoder")


def check_table(bench):
    """The manual's table of what each bundled format can do."""
    rows = []
    for name in (line.split()[0] for line in formic("list").stdout.splitlines()):
        report = formic("check", "--encode", name)
        encodes = report.returncode == 0
        generates = encodes and formic("generate", name, "-n", 1, "-o", bench.folder / name).returncode == 0
        edit = "keeping sizes" if "this format cannot be written" in report.stderr else "yes" if encodes else "in part"
        rows.append(("yes" if encodes else "no", edit, "yes" if generates else "no", name))
    table = "".join(f"| {', '.join(f'`{row[3]}`' for row in rows if row[:3] == kind)} | {' | '.join(kind)} |\n"
                    for kind in sorted({row[:3] for row in rows}, reverse=True))
    bench.checks.expect(f"|---|\n{table}\n" in (ROOT / "docs/writing.md").read_text("utf-8"),
                        f"the table in docs/writing.md should be:\n{table}")


def main():
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(Path(scratch))
        for check in (check_json, check_edits, check_replacing, check_unwritable, check_generate, check_encoder_in_c,
                      check_shared_values, check_table):
            check(bench)
    bench.checks.finish()


main()
