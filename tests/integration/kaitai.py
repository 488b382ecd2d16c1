#!/usr/bin/python3
"""Holds the .ksy front end to Kaitai Struct's own tests and format gallery, which are not part of this project.

It looks for them, with their check.py, in $FORMIC_KAITAI or else ../shared/kaitai. The interpreter runs every case, and
generated C a sample of them. Some specs of the gallery then read the real files of $FORMIC_SAMPLES in both back ends.
"""
import os
import subprocess
import sys
from pathlib import Path
from tempfile import NamedTemporaryFile

sys.path.append(str(Path(__file__).resolve().parents[1] / "cli"))
from lib import BACK_ENDS, FORMIC, ROOT, Checks, decode_each, is_error  # noqa: E402

KAITAI = Path(os.environ.get("FORMIC_KAITAI", ROOT / "../shared/kaitai"))
SAMPLES = Path(os.environ.get("FORMIC_SAMPLES", ROOT / "../shared/samples"))
NATIVE_SHARE = 16

# The cases that are known to fail, each for a reason that docs/kaitai.md gives under "What differs".
DIFFERENT = {
    "debug_array_user_eof_exception",  # selects from a value whose decode has failed
    "process_repeat_usertype_dynarg_custom",  # needs a function of the host
    "str_encodings_escaping_enc",  # prints instances whose encodings do not exist
    "str_encodings_escaping_to_s",
}

READERS = {"gif": "image/gif", "jpeg": "image/jpeg", "midi": "media/standard_midi_file",
           "msgpack": "serialization/msgpack", "pcap": "network/pcap", "tiff": "image/exif"}


def run_suite(checks, names, *options):
    with NamedTemporaryFile("w") as only:
        only.write("\n".join(names))
        only.flush()
        command = [sys.executable, str(KAITAI / "check.py"), str(FORMIC), "--only", only.name, *options]
        result = subprocess.run(command, stdout=subprocess.PIPE, encoding="utf-8")
    *faults, totals = result.stdout.splitlines() or [""]
    print(*options, totals)
    checks.expect(totals.startswith("values ") and "/0" not in totals, "check.py did not run each of its parts")
    failed = {fault.split(": ")[1] for fault in faults}
    checks.expect(failed == DIFFERENT & set(names), "\n".join(["the cases that fail are not the known ones:", *faults]))


def read_samples(checks):
    rows = [line.split("\t") for line in (SAMPLES / "MANIFEST.tsv").read_text().splitlines()]
    for kind, spec in READERS.items():
        paths = [SAMPLES / kind / row[2] for row in rows if row[:2] == [kind, "yes"]]
        paths = [path for path in paths if kind != "tiff" or b"+" not in path.read_bytes()[2:4]]  # Exif has no BigTIFF.
        gallery = KAITAI / "gallery"
        interpreted, native = (decode_each(gallery / f"{spec}.ksy", paths, "-I", str(gallery), *options)
                               for options in BACK_ENDS.values())
        for path in paths:
            checks.expect(not is_error(interpreted[path]), f"{path}: {interpreted[path]:.200}")
            checks.expect(interpreted[path] == native[path], f"{path}: the back ends differ")


def main():
    if not (KAITAI / "check.py").exists():
        print(f"{sys.argv[0]}: skipped, as there is no {KAITAI}")
        return
    checks = Checks()
    names = sorted({path.stem for path in KAITAI.glob("**/*.ksy")})
    run_suite(checks, names)
    run_suite(checks, names[::NATIVE_SHARE], "--native")
    if SAMPLES.exists():
        read_samples(checks)
    else:
        print(f"{sys.argv[0]}: skipped the real files, as there is no {SAMPLES}")
    checks.finish()


main()
