#!/usr/bin/python3
"""Takes files to JSON and back, and has a reader that is not ours find the same content in both.

A file that gives warnings may be refused. Arguments name the formats to test.
Real files are used too where they are present.
"""
import gzip
import io
import os
import subprocess
import sys
import tarfile
import tempfile
import warnings
import wave
import zipfile
import zlib
from pathlib import Path

import cbor2
import mido
import msgpack
from PIL import Image, ImageSequence

sys.path.append(str(Path(__file__).resolve().parents[1] / "cli"))
from lib import ROOT, Checks, decode_each, formic, is_error  # noqa: E402

REAL_FILES = Path(os.environ.get("FORMIC_SAMPLES", ROOT.parent / "shared/samples"))


def output_of(*command, **options):
    return subprocess.run(command, capture_output=True, check=True, **options).stdout


def picture(path):
    image = Image.open(path)
    return getattr(image, "text", None), [(frame.size, frame.convert("RGBA").tobytes())
                                          for frame in ImageSequence.Iterator(image)]


def zip_members(path):
    archive = zipfile.ZipFile(path)
    members = [(member.orig_filename, member.comment, member.date_time, archive.read(member))
               for member in archive.infolist()]
    return archive.comment, members, subprocess.run(["unzip", "-tqq", path], capture_output=True).returncode > 1


def tar_members(path):
    with tarfile.open(path, "r:") as archive:
        return [(member.name, member.type,
                 member.mode, member.uid, member.mtime, member.linkname,
                 member.isfile() and member.size < 1 << 24 and archive.extractfile(member).read())
                for member in archive]


def riff(path):
    form = path.read_bytes()[8:12]
    if form == b"WEBP":
        return picture(path)
    if form == b"WAVE":
        with wave.open(str(path)) as sound:
            return sound.getparams()[:3], sound.readframes(1 << 24)
    return path.read_bytes()  # The index of a movie holds it to its very bytes.


def as_text(value):
    """Text that is not UTF-8 is read as ISO 8859-1, and written as UTF-8."""
    try:
        return value.encode("latin-1").decode() if isinstance(value, str) else value
    except UnicodeError:
        return value


def midi(path):
    return [[{key: as_text(value) for key, value in event.dict().items()} for event in track]
            for track in mido.MidiFile(path).tracks]


def asn1(path):
    lines = output_of("openssl", "asn1parse", "-inform", "DER", "-in", path).splitlines()
    return [(line.split(b"d=")[1].split()[0], line.split(b":", 2)[2]) for line in lines if b":d=" in line]


def packets(path):
    return output_of("tcpdump", "-nn", "-e", "-tt", "-r", path)


READERS = {
    "msgpack": lambda path: repr(next(msgpack.Unpacker(io.BytesIO(path.read_bytes()), strict_map_key=False, raw=True))),
    "cbor": lambda path: repr(cbor2.loads(path.read_bytes())),
    "gzip": lambda path: gzip.decompress(path.read_bytes()),
    "zlib": lambda path: zlib.decompress(path.read_bytes()),
    "png": picture,
    "gif": picture,
    "bmp": picture,
    "tar": tar_members,
    "zip": zip_members,
    "riff": riff,
    "midi": midi,
    "wasm": lambda path: output_of("wasm2wat", "--enable-all", "--no-check", path),
    "der": asn1,
    "pcap": packets,
    "pcapng": packets,
    "protobuf": lambda path: output_of("protoc", "--decode_raw", input=path.read_bytes()),
}


def content(reader, path):
    """What the other reader finds, or None if it cannot read the file."""
    try:
        return [reader(path)]
    except Exception:  # noqa: B902 (each reader has errors of its own)
        return None


def check_format(checks, spec, folder):
    places = [ROOT / "tests/corpus/formats" / spec, ROOT / "tests/files", REAL_FILES / spec]
    if spec == "zlib":
        places = [folder / spec]
        places[0].mkdir()
        for level, path in enumerate(sorted(ROOT.glob("docs/*.md"))[:10]):
            (places[0] / path.name).write_bytes(zlib.compress(path.read_bytes(), level))
    paths = [path for place in places for path in sorted(place.rglob("*"))
             if path.is_file() and path.suffix not in (".json", ".fmc", ".tsv")]
    judged = 0
    for path, value in decode_each(spec, paths).items():
        if is_error(value) or (spec in ("cbor", "der", "msgpack", "protobuf") and ROOT / "tests/files" in path.parents):
            continue
        copy = folder / f"copy{path.suffix}"
        result = formic("encode", spec, "-", "-o", copy, input=value)
        name = f"{spec} {os.path.relpath(path)}"
        if formic("decode", spec, "--strict", "--quiet", path).returncode != 0:
            checks.expect(result.returncode in (0, 1), f"{name} ends with {result.returncode}: {result.stderr[-400:]}")
            continue
        before = content(READERS[spec], path)
        if checks.expect(result.returncode == 0, f"{name} is refused: {result.stderr[-400:]}") and before:
            checks.expect(content(READERS[spec], copy) == before, f"{name} comes back with other content")
            judged += 1
    checks.expect(judged > 0, f"no file of {spec} was judged")


def main():
    warnings.simplefilter("ignore")
    if not REAL_FILES.is_dir():
        print(f"skipped the real files, which are not in {REAL_FILES}")
    checks = Checks()
    with tempfile.TemporaryDirectory() as scratch:
        for spec in sys.argv[1:] or READERS:
            check_format(checks, spec, Path(scratch))
    checks.finish()


main()
