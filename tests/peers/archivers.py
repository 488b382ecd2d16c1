"""`gzip` against zcat, `zip` against Info-ZIP's unzip, and `tar` against GNU tar."""
import os
import re
import zlib
from pathlib import Path
from typing import Any

from peer import Facts, Peer, library_folders, of_machine, run, run_raw


def digest(data: bytes) -> list[int]:
    return [len(data), zlib.crc32(data)]


def make_tree(folder: Path) -> None:
    deep = folder / "tree" / ("d" * 60) / ("e" * 60)
    deep.mkdir(parents=True)
    (deep / "far.txt").write_text("far down\n" * 200)
    (folder / "tree/short").mkdir()
    (folder / "tree/short/fourmi-é.txt").write_text("ant\n")
    (folder / "tree/short/empty").touch()
    (folder / "tree/short/link").symlink_to("empty")


def gzip_files(folder: Path, how_many: int) -> list[Path]:
    (folder / "two_members.gz").write_bytes(run_raw("gzip", "-c", "-1", __file__) + run_raw("gzip", "-cn9", __file__))
    patterns = ["usr/share/doc/*/*.gz", "usr/share/man/*/*.gz", "usr/share/i18n/*/*.gz", "usr/share/info/*.gz"]
    return [folder / "two_members.gz", *of_machine(b"\x1f\x8b", how_many, 1 << 20, *patterns)]


def gzip_ours(gzip: Any) -> Facts:
    return {"content": digest(bytes.fromhex("".join(member["data"] for member in gzip["members"])))}


def zip_files(folder: Path, how_many: int) -> list[Path]:
    make_tree(folder)
    for name, options in {"plain": ["-y"], "stored": ["-0", "-X"], "wide": ["-fz"], "descriptors": ["-fd"]}.items():
        run("zip", "-q", "-r", *options, f"{name}.zip", "tree", folder=folder)
    (folder / "piped.zip").write_bytes(run_raw("zip", "-q", "-", "-", stdin=b"from a pipe " * 50))
    (folder / "prefixed.zip").write_bytes(b"#!/bin/sh\n" + (folder / "plain.zip").read_bytes())
    run("zip", "-q", "-A", "prefixed.zip", folder=folder)
    patterns = [f"{place}/*.{suffix}" for place in library_folders(how_many) for suffix in ("jar", "zip", "whl")]
    return sorted(folder.glob("*.zip")) + of_machine(b"PK", how_many, 2 << 20, *patterns)


def zip_ours(archive: Any) -> Facts:
    contents = [bytes.fromhex(member["local"]["content"]["Data"]) for member in archive["members"]]
    return {
        "members": [(len(content), "{year}-{month:02}-{day:02}".format(**member["modified"]), member["crc32"],
                     member["name"]) for member, content in zip(archive["members"], contents)],
        "content": digest(b"".join(contents)),
    }


def zip_theirs(path: Path) -> Facts:
    rows = re.findall(r"(?m)^ *(\d+) +\S+ +\d+ +\S+% ([\d-]+) \S+ (\w{8})  (.*)", run("unzip", "-v", path))
    return {"members": [(int(size), date, int(crc, 16), name) for size, date, crc, name in rows],
            "content": digest(run_raw("unzip", "-p", path))}


def tar_files(folder: Path, _: int) -> list[Path]:
    make_tree(folder)
    os.link(folder / "tree/short/fourmi-é.txt", folder / "tree/short/again")
    (folder / "long").mkdir()
    (folder / "long" / ("n" * 200)).symlink_to("t" * 150)
    for dialect, options in {"v7": ["tree/short"], "ustar": ["tree"], "oldgnu": ["tree", "long"],
                             "gnu": ["--owner=3000000", "tree", "long"],
                             "posix": ["--owner=3000000", "tree", "long"]}.items():
        run("tar", "-c", f"--format={dialect}", "-f", f"{dialect}.tar", *options, folder=folder)
    return sorted(folder.glob("*.tar"))


def tar_ours(tar: Any) -> Facts:
    return {"members": [(m["uid"], m["gid"], m["size"], m["name"], m["link_name"]) for m in tar["members"]],
            "content": digest(bytes.fromhex("".join(member["body"]["Data"] for member in tar["members"])))}


def tar_theirs(path: Path) -> Facts:
    rows = re.findall(r"(?m)^\S+ (\d+)/(\d+) +(\d+) \S+ \S+ (\S+)(?: (?:->|link to) (\S+))?$",
                      run("tar", "-tv", "--numeric-owner", "-f", path))
    return {"members": [(int(uid), int(gid), int(size), name, link) for uid, gid, size, name, link in rows],
            "content": digest(run_raw("tar", "-xO", "-f", path))}


PEERS = [
    Peer("gzip", gzip_files, gzip_ours, lambda paths: [{"content": digest(run_raw("zcat", path))} for path in paths]),
    Peer("zip", zip_files, zip_ours, lambda paths: [zip_theirs(path) for path in paths]),
    Peer("tar", tar_files, tar_ours, lambda paths: [tar_theirs(path) for path in paths]),
]
