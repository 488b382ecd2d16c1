"""`flac` against the program of that name, and `ogg` against libogg, on the files of flac and oggenc."""
import ctypes
import math
import re
from pathlib import Path
from random import Random
from typing import Any

from archivers import digest
from peer import Facts, Peer, run, run_raw

PICTURE = Path(__file__).resolve().parents[2] / "docs/examples/ant.png"
RAW = ["--silent", "--force-raw-format", "--endian=little", "--sign=signed"]


def sound(depth: int, channels: int, seed: int = 0) -> bytes:
    """Tones that the channels share more or less, silence, noise and coarse steps, for every kind of subframe."""
    rng, top, samples = Random(seed), 2 ** (depth - 1) - 1, []
    for time in range(9 * 1200):
        tone = 0.6 * math.sin(time / 9) + 0.2 * math.sin(time / 2.3) + rng.uniform(-0.02, 0.02)
        for channel in range(channels):
            hiss = rng.uniform(-0.1, 0.1)
            parts = [tone + hiss / 9, 0.25, 10 * hiss, tone, tone + hiss * (channel == 1), tone + hiss * (channel == 0),
                     tone * (-1) ** channel, math.sin(time / 400), hiss * (time % 300 < 9)]
            samples.append(int(top * parts[time // 1200]) & (~15 if time // 1200 == 3 else -1))
    return b"".join(sample.to_bytes(depth // 8, "little", signed=True) for sample in samples)


def encoded(folder: Path, depth: int, channels: int, rate: int, *options: str) -> Path:
    (folder / "sound.raw").write_bytes(sound(depth, channels))
    path = folder / f"{len(list(folder.iterdir()))}-{depth}-{channels}-{rate}"
    run("flac", *RAW, "--lax", f"--bps={depth}", f"--channels={channels}", f"--sample-rate={rate}", *options,
        folder / "sound.raw", "-o", path)
    return path


def flac_files(folder: Path, _: int) -> list[Path]:
    (folder / "cues").write_text('FILE "a" WAVE\nTRACK 01 AUDIO\nINDEX 01 00:00:00\n')
    settings = [(16, 2, 44100, "-0"), (16, 2, 48000, "-b 576"), (16, 2, 11025, "-8 -b 1200"), (8, 1, 8000, "-b 192"),
                (24, 2, 96000, "-l 32 -b 400 -r 8"), (32, 2, 192000, "-b 600"), (24, 6, 37000, "-b 100"),
                (16, 8, 352800, "--no-md5-sum"), (16, 1, 655351, "-b 16"),
                (16, 2, 44100, f"-T TITLE=Fourmi-é -T A=b=c --picture={PICTURE} --cuesheet={folder}/cues -S 3x")]
    paths = [encoded(folder, depth, channels, rate, *options.split()) for depth, channels, rate, options in settings]
    piped = run_raw("flac", *RAW, "--bps=16", "--channels=2", "--sample-rate=22050", "-c", "-", stdin=sound(16, 2))
    (folder / "piped").write_bytes(piped)
    return [*paths, folder / "piped"]


def flac_ours(flac: Any) -> Facts:
    size, info, frames = flac["info"]["depth"] // 8, flac["info"], flac["frames"]
    bodies = [block["body"] for block in flac["metadata"]]
    samples = (sample for frame in frames for moment in zip(*frame["channels"]) for sample in moment)
    return {
        "audio": digest(b"".join(sample.to_bytes(size, "little", signed=True) for sample in samples)),
        "info": [str(info[name]) for name in ("sample_rate", "channel_count", "depth", "length", "md5")],
        "rates": sorted({str(frame["header"]["sample_rate"]) for frame in frames}),
        "tags": [f"{tag['name']}={tag['value']}"
                 for body in bodies for tag in body.get("Comments", {}).get("fields", [])],
        "pictures": [len(body["Picture"]["data"]) // 2 for body in bodies if "Picture" in body],
    }


def flac_theirs(path: Path) -> Facts:
    shown = [f"--show-{name}" for name in ("sample-rate", "channels", "bps", "total-samples", "md5sum")]
    info = run("metaflac", *shown, path).split()
    return {
        "audio": digest(run_raw("flac", "-dc", *RAW, path)),
        "info": info,
        "rates": info[:1],
        "tags": run("metaflac", "--export-tags-to=-", path).splitlines(),
        "pictures": [int(size) for size in re.findall(r"data length: (\d+)", run("metaflac", "--list", path))],
    }


def ogg_files(folder: Path, _: int) -> list[Path]:
    links = [run_raw("oggenc", "--quiet", "--raw", f"--serial={serial}", "-c", "NOTE=" + "x" * size, "-",
                     stdin=sound(16, 2, serial)) for serial, size in enumerate([1, 100_000], 1)]
    (folder / "vorbis").write_bytes(links[0])
    (folder / "chained").write_bytes(b"".join(links))
    (folder / "skeleton").write_bytes(run_raw("oggenc", "--quiet", "--raw", "--skeleton", "-", stdin=sound(16, 2)))
    return [folder / "vorbis", folder / "chained", folder / "skeleton", encoded(folder, 16, 2, 44100, "--ogg"),
            encoded(folder, 24, 8, 48000, "--ogg", "-b", "10800")]


def ogg_ours(ogg: Any) -> Facts:
    return {"pages": [(page["serial"], page["sequence"], page["granule_position"], page["is_first"], page["is_last"],
                       [digest(bytes.fromhex(packet)) for packet in page["packets"]]) for page in ogg["pages"]]}


class Packet(ctypes.Structure):
    """The start of an ogg_packet, and room for the rest."""

    _fields_ = [("data", ctypes.c_void_p), ("size", ctypes.c_long), ("rest", ctypes.c_int64 * 4)]


def ogg_theirs(path: Path) -> Facts:
    ogg, data, packet = ctypes.CDLL("libogg.so.0"), path.read_bytes(), Packet()
    ogg.ogg_sync_buffer.restype, ogg.ogg_page_granulepos.restype = ctypes.c_void_p, ctypes.c_int64
    sync, page = ctypes.create_string_buffer(1024), ctypes.create_string_buffer(1024)
    ogg.ogg_sync_init(sync)
    ctypes.memmove(ogg.ogg_sync_buffer(sync, ctypes.c_long(len(data))), data, len(data))
    ogg.ogg_sync_wrote(sync, ctypes.c_long(len(data)))
    streams, pages = {}, []
    while ogg.ogg_sync_pageout(sync, page) == 1:
        serial, packets = ogg.ogg_page_serialno(page), []
        if ogg.ogg_page_bos(page):
            streams[serial] = ctypes.create_string_buffer(1024)
            ogg.ogg_stream_init(streams[serial], serial)
        ogg.ogg_stream_pagein(streams[serial], page)
        while ogg.ogg_stream_packetout(streams[serial], ctypes.byref(packet)) == 1:
            packets.append(digest(ctypes.string_at(packet.data, packet.size)))
        pages.append((serial % 2**32, ogg.ogg_page_pageno(page), ogg.ogg_page_granulepos(page),
                      bool(ogg.ogg_page_bos(page)), bool(ogg.ogg_page_eos(page)), packets))
    return {"pages": pages}


PEERS = [
    Peer("flac", flac_files, flac_ours, lambda paths: [flac_theirs(path) for path in paths]),
    Peer("ogg", ogg_files, ogg_ours, lambda paths: [ogg_theirs(path) for path in paths]),
]
