"""`zstd` and `lz4` against the programs of those names."""
import struct
from pathlib import Path
from random import Random
from typing import Any

from archivers import digest
from peer import Facts, Peer, run_raw

ROOT = Path(__file__).resolve().parents[2]
SKIPPABLE = struct.pack("<II", 0x184D2A53, 5) + b"notes"


def mixture() -> bytes:
    """Text, noise, runs and records, each long enough to fill a block, so that every way to store one is chosen."""
    rng = Random(1)
    text = b"".join(path.read_bytes() for path in sorted(ROOT.glob("elab/*/*.c")))[:280_000]
    records = b"".join(struct.pack("<IH", 7 * i, rng.randrange(3)) + b"same" for i in range(15_000))
    few_letters = bytes(rng.choices(range(6), [32, 16, 8, 4, 2, 1], k=140_000))
    short_copies = b"".join(rng.choices([rng.randbytes(3) for _ in range(300)], k=90_000))
    return text + rng.randbytes(140_000) + bytes(280_000) + records + few_letters + short_copies + text[:50_000]


def compressed(folder: Path, program: str, settings: list[str]) -> list[Path]:
    """The mixture at each setting, small files, one from a pipe, and several frames together."""
    whole, files = mixture(), {}
    (folder / "whole").write_bytes(whole)
    for setting in settings:
        files[setting.replace(" ", "")] = run_raw(program, "-cq", *setting.split(), folder / "whole")
    for size in 0, 1, 40, 300, 1500, 70_000:
        (folder / "part").write_bytes(whole[:size])
        files[str(size)] = run_raw(program, "-cq", folder / "part")
    files["piped"] = run_raw(program, "-cq", stdin=whole[:200_000])
    files["several"] = SKIPPABLE + files["300"] + files["0"] + SKIPPABLE + files["1500"] + SKIPPABLE
    for name, data in files.items():
        (folder / f"file{name}.{program}").write_bytes(data)
    return sorted(folder.glob("file*"))


def zstd_files(folder: Path, _: int) -> list[Path]:
    levels = [f"-{level}" for level in range(1, 20)]
    others = ["--fast=5", "--long", "--no-check", "--zstd=wlog=10", "-19 --zstd=mml=3", "--no-compress-literals"]
    return compressed(folder, "zstd", levels + others)


def lz4_files(folder: Path, _: int) -> list[Path]:
    return compressed(folder, "lz4", ["-B4", "-B5", "-B6", "-B7", "-B4 -BD", "-B4 -BD -12", "-B4 -BX", "-B100 -BD",
                                      "--content-size", "--no-frame-crc", "--fast=9", "-l"])


def ours(file: Any) -> Facts:
    return {"content": digest(bytes.fromhex("".join(frame["data"] for frame in file["frames"])))}


PEERS = [
    Peer("zstd", zstd_files, ours, lambda paths: [{"content": digest(run_raw("zstd", "-dc", p))} for p in paths]),
    Peer("lz4", lz4_files, ours, lambda paths: [{"content": digest(run_raw("lz4", "-dc", p))} for p in paths]),
]
