#!/usr/bin/env python3
"""Generated C with no C library: the manual's firmware under QEMU, its flash, and what builds for which processor."""
import json
import random
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

sys.path[:0] = [str(Path(__file__).resolve().parents[1] / folder) for folder in ("cli", "bench")]
import flash  # noqa: E402
from lib import FORMIC, ROOT, Checks, decode_each, formic, is_error  # noqa: E402
from manual import run_page  # noqa: E402

STRICT = ["-std=c11", "-Wall", "-Wextra", "-pedantic", "-Werror", "-ffreestanding"]
ARM = ["arm-none-eabi-gcc", "-mcpu=cortex-m0", "-mthumb"]
RV32 = ["clang", "--target=riscv32-unknown-elf", "-march=rv32imac", "-nostdlibinc"]
AVR = ["clang", "--target=avr", "-mmcu=atmega328p", "-nostdlibinc", "-Wno-avr-rtlib-linking-quirks"]
QEMU = "qemu-system-arm -M mps2-an386 -display none -serial stdio -no-reboot -kernel".split()
checks = Checks()


def run(command, folder, **options):
    return subprocess.run(command, cwd=folder, capture_output=True, encoding="utf-8", timeout=300, **options)


def random_frame(rng):
    kind, count = rng.randrange(1, 4), rng.randrange(18)
    body = {1: rng.randrange(5500).to_bytes(2, "little"), 2: bytes([count]) + rng.randbytes(3 * count),
            3: rng.randbytes(rng.choice([0, 9, 255]))}[kind]
    covered = bytes([len(body), kind]) + body
    frame = bytearray(b"\xaa\x55" + covered + bytes([sum(covered) % 256]))
    damage = rng.randrange(5)
    if damage == 0:
        del frame[rng.randrange(1, len(frame)):]
    elif damage == 1:
        frame[rng.randrange(min(len(frame), 8))] = rng.randrange(256)
    elif damage == 2:
        frame += rng.randbytes(rng.randrange(300))
    return bytes(frame)


def without_words(error):
    """Where it failed, and whether that is because the input ends early."""
    return re.sub(r"(: the input ends early|): .* (\(\S+\))$", r"\1 \2", re.sub(r"early (?=\()", "early: - ", error), 1)


def expected_answer(outcome):
    if is_error(outcome):
        return without_words(outcome.removeprefix("error: "))
    (label, body), = json.loads(outcome)["body"].items()
    numbers = [body["millivolts"]] if label == "Battery" else [] if label == "Other" else \
        [item["value"] for item in body["values"]]
    return " ".join(map(str, ["ok", *numbers]))


def firmware_agrees_with_the_interpreter(folder):
    (folder / ".bin").mkdir()
    (folder / ".bin/formic").symlink_to(FORMIC)
    shutil.copytree(ROOT / "docs/examples", folder / "docs/examples")
    run_page(checks, ROOT / "docs/small-machines.md", folder)
    rng = random.Random(1)
    frames = {folder / f"{i}.frame": random_frame(rng) for i in range(300)}
    for path, frame in frames.items():
        path.write_bytes(frame)
    outcomes = decode_each(folder / "sensor.fmc", list(frames))
    lines = "".join(f"{frame.hex()}\n" for frame in [*frames.values(), b""])
    answers = run([*QEMU, "firmware"], folder, input=lines).stdout.splitlines()
    checks.expect(len(answers) == len(frames), f"the firmware gave {len(answers)} answers")
    checks.expect(50 < sum(map(is_error, outcomes.values())) < 250, "the frames are not both good and bad")
    for (path, frame), answer in zip(frames.items(), answers):
        checks.expect(without_words(answer) == expected_answer(outcomes[path]),
                      f"on {frame.hex()} the firmware says\n  {answer}\nand the interpreter\n  {outcomes[path]}")
    listener_finds_the_good_frames(folder, b"".join(frames.values()))


def listener_finds_the_good_frames(folder, noisy):
    """The interpreter says at which of the magic numbers a good frame starts."""
    line = noisy + bytes(260) + b"\xaa\x55\0\0\0"
    paths = {found.start(): folder / f"{found.start()}.rest" for found in re.finditer(b"\xaa\x55", line)}
    for at, path in paths.items():
        path.write_bytes(line[at:at + 260])
    outcomes = decode_each(folder / "sensor.fmc", list(paths.values()))
    expected, at = "", 0
    while True:
        if at not in paths or is_error(outcomes[paths[at]]):
            expected, at = expected + "?", at + 1
            continue
        frame = json.loads(outcomes[paths[at]])
        if frame["kind"] == 0:
            break
        readings = frame["body"].get("Readings", {"values": []})["values"]
        expected += " ".join(["ok", *(str(item["value"]) for item in readings)]) + "\n"
        at += frame["length"] + 5
    heard = subprocess.run([*QEMU, "listener"], cwd=folder, input=line, capture_output=True, timeout=60).stdout
    checks.expect(expected.count("ok") > 50, "the line has few good frames")
    checks.expect(heard.decode() == expected, f"the listener says\n{heard.decode()}\nand not\n{expected}")


def flash_is_small(folder):
    for name, most in {"pair": 300, "telemetry": 1050, "modbus": 1050}.items():
        size = flash.linked_size(folder, [f"{name}_main_decode"], *flash.generate(FORMIC, name, folder))
        checks.expect(size <= most, f"{name} takes {size} bytes of flash")
    size = flash.context_size(folder)
    checks.expect(size <= 128, f"the context takes {size} bytes")


def crcs_are_right_without_their_tables(folder):
    """Each model is from the catalogue, with its CRC of "123456789"."""
    models = [(5, 0x05, 0x1f, "true", 0x1f, 0x19), (8, 0x07, 0, "false", 0, 0xf4),
              (16, 0x8005, 0xffff, "true", 0, 0x4b37), (24, 0x864cfb, 0xb704ce, "false", 0, 0x21cf02),
              (64, 0x42f0e1eba9ea3693, 0, "false", 0, 0x6c40df5f0b497347)]
    test = "check(crc({{ width = {}, poly = {}, init = {}, reflected = {}, xor_out = {} }}, data) == {})"
    spec = f"format main = {{ data: rest, {', '.join(test.format(*model) for model in models)} }}"
    formic("compile", "-", "--name", "sums", "-o", folder, input=spec, check=True)
    (folder / "main.c").write_text('#include "sums.h"\nint main(void) { formic_ctx ctx = {0}; return '
                                   '!sums_main_validate(&ctx, "123456789", 9) || sums_main_validate(&ctx, "1", 1); }')
    done = run(["sh", "-c", "cc -DFORMIC_HOSTED=0 *.c && ./a.out"], folder)
    checks.expect(done.returncode == 0, f"a CRC is wrong in the freestanding build:\n{done.stderr}")


def bundled_formats_need_no_library(folder):
    """Between them, these use every layer of the runtime that a freestanding build has."""
    for name in ("png", "flac", "zstd", "zip", "cbor"):
        formic("compile", name, "--only", "main", "-o", folder / "bundled", check=True)
    sources = sorted((folder / "bundled").glob("*.c"))
    built = run([*RV32, *STRICT, "-fsyntax-only", *sources], folder)
    checks.expect(built.returncode == 0, f"it does not build for RV32:\n{built.stderr[:3000]}")
    built = run([*ARM, *STRICT, "-nostdlib", "-r", "-o", "all.o", *sources, "-lgcc"], folder)
    checks.expect(built.returncode == 0, f"it does not build for a Cortex-M0:\n{built.stderr[:3000]}")
    needed = set(run(["arm-none-eabi-nm", "-uj", "all.o"], folder).stdout.split())
    checks.expect(needed <= {"memcpy", "memset", "memcmp", "memmove"}, f"it needs {needed}")
    built = run([*RV32, *STRICT, "-Os", "-c", *flash.generate(FORMIC, "telemetry", folder)], folder)
    checks.expect(built.returncode == 0, f"it does not build for RV32:\n{built.stderr[:3000]}")


def what_cannot_work_is_refused(folder):
    for compiler, spec, options, why in [(AVR, "u8", [], "an `int` of at least 32 bits"),
                                         (ARM, 'iconv("CP437", rest)', [], "uses `iconv`, which needs the C library"),
                                         (ARM, "u8", ["--main"], "needs a hosted build")]:
        shutil.rmtree(folder / "refused", ignore_errors=True)
        formic("compile", "-", *options, "-o", folder / "refused", input=f"format main = {spec}", check=True)
        built = run([*compiler, *STRICT, "-fsyntax-only", *(folder / "refused").glob("*.c")], folder)
        first = next((line for line in built.stderr.split("\n") if "error" in line), "")
        checks.expect(why in first, f"{spec} is not refused with \"{why}\":\n{built.stderr[:1000]}")


for test in (firmware_agrees_with_the_interpreter, flash_is_small, crcs_are_right_without_their_tables,
             bundled_formats_need_no_library, what_cannot_work_is_refused):
    with tempfile.TemporaryDirectory() as name:
        test(Path(name))
checks.finish()
