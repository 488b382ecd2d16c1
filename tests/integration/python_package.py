#!/usr/bin/python3
"""`formic compile --python`: packages install offline, give the values of `formic decode`, and have sound stubs."""
import importlib
import io
import json
import os
import pickle
import subprocess
import sys
import tempfile
import threading
import time
import warnings
import zlib
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parents[1] / "cli"))
import manual  # noqa: E402
from lib import FORMIC, ROOT, Checks, formic  # noqa: E402

HERE = Path(__file__).resolve().parent / "python"
CORPUS = ROOT / "tests/corpus"
checks = Checks()
os.environ.update(CFLAGS="-O0 -Wall -Wextra -Werror", LDFLAGS="", PIP_NO_INDEX="1")
os.environ["PATH"] = f"/usr/bin:{os.environ['PATH']}"


def run(*command, **environment):
    done = subprocess.run([*map(str, command)], env={**os.environ, **environment}, encoding="utf-8", timeout=300,
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    checks.expect(done.returncode == 0, f"{command} printed:\n{done.stdout}")


def install(folder, spec, name, *options):
    run(FORMIC, "compile", spec, "--python", *options, "-o", folder / name)
    run(sys.executable, "-m", "pip", "install", "--target", folder / f"{name}.site", folder / name)
    sys.path.append(str(folder / f"{name}.site"))
    return importlib.import_module(name)


def as_json(value):
    """Without the names of fields, which Python may spell otherwise."""
    if isinstance(value, dict):
        return [as_json(part) for part in value.values()]
    return [*map(as_json, value)] if isinstance(value, list) else value.hex() if isinstance(value, bytes) else value


def note(folder):
    """A new virtual environment has setuptools, and no `wheel`."""
    run(FORMIC, "compile", HERE / "note.fmc", "--python", "-o", folder / "note")
    run(sys.executable, "-m", "venv", folder / "venv")
    run(folder / "venv/bin/pip", "install", folder / "note")
    [site] = folder.glob("venv/lib/*/site-packages")
    run(sys.executable, "-X", "dev", HERE / "use_note.py", PYTHONPATH=str(site), PYTHONDONTWRITEBYTECODE="1")
    (folder / "stubs").mkdir()
    (folder / "stubs/note").symlink_to(site / "note")
    run("mypy", "--strict", "--cache-dir", folder / "cache", HERE / "use_note.py", MYPYPATH=str(folder / "stubs"))


def tape(folder):
    install(folder, HERE / "tape.fmc", "tape")
    run(sys.executable, "-X", "dev", HERE / "use_tape.py", PYTHONPATH=str(folder / "tape.site"))
    run("mypy", "--strict", "--cache-dir", folder / "cache", HERE / "use_tape.py", MYPYPATH=str(folder / "tape.site"))


def tags(folder):
    package = install(folder, HERE / "tagged.fmc", "tagged")
    known = [{"body": {"Small": 7}, "part": "Start"}, {"body": package.Large(1), "part": {"Stop": 3}}]
    checks.expect(package.encode(known) == b"\1\7OPEN\2\0\1SHUT\3", "labels do not fix their tags")
    other = {"kind": 9, "body": "Other", "name": b"????", "part": "Unknown"}
    checks.expect(package.encode(iter([known[0], other])) == b"\1\7OPEN\t????", "a tag that is given is not kept")
    for name in "kind", "name":
        try:
            found = package.encode([*known, other, {**other, name: ...}, *known])
        except package.EncodeError as error:
            found = str(error)
        checks.expect(found == f"in [3].{name}: this field is missing, and the other fields do not fix it", found)


def odd_values(folder):
    (folder / "odd.fmc").write_text("""enum kind: u8 { One = 1 }
        format main = { kinds: [u8 as kind; 2], boxes: (Box(nothing), Box(nothing)), deep: chain,
                        items: repeat(sized(u8, lazy({ n: u8, warn(n > 0, "zero") }))) }
        format nothing = if false then u8
        format chain = { more: u8, next: if more > 0 then chain }""")
    package = install(folder, folder / "odd.fmc", "odd")
    value = package.decode(b"\1\7\0")
    checks.expect(pickle.loads(pickle.dumps(value)) == value, "a number with no member does not survive pickle")
    checks.expect(value.kinds == [1, 7], "a member in a sequence does not equal its number")
    found = package.plain({"boxes": value.boxes})
    checks.expect(found == {"boxes": [{"Box": None}] * 2}, f"a payload of None gives {found}")
    with warnings.catch_warnings(record=True) as caught:
        try:
            found = list(package.each(io.BytesIO(b"\1\7\0" + b"\1\1" + b"\1\0" + b"\0")))
        except package.DecodeError as error:
            found = [*(warning.message.path for warning in caught), error.path]
    checks.expect(found == ["items[1]", "items[2].n"], f"the faults of lazy values are in {found}")
    try:
        found = package.decode(b"\1" * 50000, max_depth=50000)
    except package.DecodeError as error:
        found = error.message
    checks.expect("`max_stack`" in found, f"a full stack gives {found}")


def namesakes(folder):
    """In the environment that `note` made."""
    [site] = folder.glob("venv/lib/*/site-packages")
    for name, file in ("one", "one.py"), ("two", "two/__init__.py"), ("three", "three-4.dist-info/METADATA"):
        (site / file).parent.mkdir(exist_ok=True)
        (site / file).write_text(f"Name: {name}\nVersion: 4\n")
        run(FORMIC, "compile", HERE / "note.fmc", "--python", "--name", name, "-o", folder / name)
        done = subprocess.run([folder / "venv/bin/pip", "install", folder / name], capture_output=True, text=True)
        checks.expect("`--name`" in done.stderr and (site / file).exists(), f"{file} is replaced: {done.stderr}")
    run(folder / "venv/bin/pip", "install", folder / "note")


def same_values(package, spec, samples):
    for sample in samples:
        wanted = formic("decode", spec, sample, "--json")
        try:
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always")
                found = as_json(package.plain(package.decode(sample.read_bytes())))
        except package.DecodeError as error:
            checks.expect(f"error: {error}\n" in wanted.stderr, f"{sample}: {error}, and not {wanted.stderr}")
            continue
        checks.expect(wanted.returncode == 0 and found == as_json(json.loads(wanted.stdout)), f"{sample}: {found}")
        checks.expect(len(caught) == wanted.stderr.count(": warning: "), f"{sample} gave {len(caught)} warnings")


def archives(folder):
    """The members of a ZIP file hold lazy values, which `each` must read before it lets go of them."""
    package, samples = install(folder, "zip", "zip", "--each", "members"), sorted(CORPUS.glob("formats/zip/*.zip"))
    same_values(package, "zip", samples)
    for sample in samples:
        if formic("decode", "zip", sample, "--quiet", "--strict").returncode == 0:
            members = package.decode(sample.read_bytes()).members
            checks.expect(members == list(package.each(sample)), f"{sample}: `each` gives other members")


def releases_the_gil(package):
    data, times = zlib.compress(bytes(range(256)) * 40000), []
    thread = threading.Thread(target=lambda: (times.append("start"), package.decode(data), times.append("end")))
    sys.setswitchinterval(1000)
    thread.start()
    while thread.is_alive():
        times.append("other")
        time.sleep(0.0001)
    checks.expect(times[times.index("start") + 1] == "other", "no other thread ran during a decode")


def stubs(folder):
    specs = ["cbor", "der", "elf", "mp4", "pcap", "png", "sqlite", "tiff", "wasm"]
    for spec in [*specs, CORPUS / "ksy/switches.ksy", CORPUS / "ksy/parents.ksy", HERE / "names.fmc"]:
        run(FORMIC, "compile", spec, "--python", "-o", folder / "all")
    run("mypy", "--strict", "--cache-dir", folder / "cache", *(path.parent for path in folder.glob("all/*/py.typed")))


def refusals(folder):
    (folder / "host.fmc").write_text("extern fn f(x: u8) -> u8\nformat main = { a: u8, b = f(a) }")
    for words in [folder / "host.fmc"], ["png", "--main"]:
        result = formic("compile", *words, "--python", "-o", folder / "none")
        checks.expect(result.returncode == 2 and not (folder / "none").exists(), f"{words}: {result.stderr}")
    for index, name in enumerate(["pyproject.toml", "note/__init__.py"]):
        own = folder / f"project{index}" / name
        own.parent.mkdir(parents=True)
        own.write_text("# mine")
        result = formic("compile", HERE / "note.fmc", "--python", "-o", folder / f"project{index}")
        checks.expect(result.returncode == 2 and own.read_text() == "# mine", f"{name} is replaced: {result.stderr}")
    run(FORMIC, "compile", HERE / "note.fmc", "--python", "-o", folder / "note")


with tempfile.TemporaryDirectory() as scratch:
    top = Path(scratch)
    note(top)
    namesakes(top)
    tape(top)
    odd_values(top)
    tags(top)
    same_values(install(top, HERE / "names.fmc", "names"), HERE / "names.fmc", [HERE / "names.bin"])
    archives(top)
    releases_the_gil(install(top, "zlib", "zlib_"))
    stubs(top)
    refusals(top)
    (top / "page/.bin").mkdir(parents=True)
    (top / "page/.bin/formic").symlink_to(FORMIC)
    manual.run_page(checks, ROOT / "docs/python.md", top / "page")
checks.finish()
