#!/usr/bin/python3
"""Compares what the formats of pictures read with what Pillow does.

Arguments name the pictures. With none, Pillow draws seeded noise and saves it in many ways.
"""
import io
import json
import random
import struct
import sys
import tempfile
import zlib
from pathlib import Path

from PIL import Image, ImageSequence

sys.path.append(str(Path(__file__).resolve().parents[1] / "cli"))
from lib import Checks, decode_each, is_error  # noqa: E402

PNG_COLORS = {"Gray": 0, "Rgb": 2, "Indexed": 3, "GrayAlpha": 4, "Rgba": 6}


def payloads(items, label):
    return [item[label] for item in items if isinstance(item, dict) and label in item]


def png_chunk(kind, body):
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def png(ours, picture):
    """Pillow undoes the filters of our image data, in a file that is built from our values alone."""
    bodies = [chunk["body"] for chunk in ours["chunks"]]
    header = bodies[0]["Header"]
    fields = header["width"], header["height"], header["depth"], PNG_COLORS[header["color"]]
    palette = bytes(part for colors in payloads(bodies, "Palette") for color in colors for part in color.values())
    rebuilt = Image.open(io.BytesIO(
        b"\x89PNG\r\n\x1a\n" + png_chunk(b"IHDR", struct.pack(">IIBBxx?", *fields, header["interlace"] == "Adam7"))
        + png_chunk(b"PLTE", palette) + png_chunk(b"IDAT", zlib.compress(bytes.fromhex(ours["image_data"]), 0))
        + png_chunk(b"IEND", b"")))
    yield "pixels", (rebuilt.size, rebuilt.tobytes()), (picture.size, picture.tobytes())
    yield "palette", rebuilt.getpalette(), picture.getpalette()
    texts = [text for label in ("Text", "CompressedText", "InternationalText") for text in payloads(bodies, label)]
    yield "text", {text["keyword"]: text["text"] for text in texts}, picture.text
    yield "profile", [p["profile"] for p in payloads(bodies, "IccProfile")], \
        [profile.hex() for profile in [picture.info.get("icc_profile")] if profile]
    yield "frames", len(ours["frame_data"]) or 1, picture.n_frames


def gif(ours, picture):
    frames, data = payloads(ours["blocks"], "Frame"), Path(picture.filename).read_bytes()
    yield "frames", len(frames), picture.n_frames
    for frame, theirs in zip(frames, ImageSequence.Iterator(picture)):
        _, (left, top, right, bottom), offset, (bits, is_interlaced, *_) = theirs.tile[0]
        indices = Image.frombytes("P", (right - left, bottom - top), data[offset:], "gif", bits, is_interlaced)
        yield "frame", (frame["left"], frame["top"], frame["pixels"]), (left, top, indices.tobytes().hex())


def jpeg(ours, picture):
    bodies = [segment["body"] for segment in ours["segments"]]
    frame = payloads(bodies, "Frame")[0]
    yield "size", (frame["width"], frame["height"]), picture.size
    yield "components", [tuple(component.values()) for component in frame["components"]], picture.layer
    yield "quantization", {t["id"]: sorted(t["values"]) for ts in payloads(bodies, "QuantizationTables") for t in ts}, \
        {index: sorted(values) for index, values in picture.quantization.items()}
    entries = [entry for exif in payloads(bodies, "Exif")[:1] for entry in exif["directories"][0]["entries"]]
    yield "make", [e["value"]["Strings"][0] for e in entries if e["tag"] == "Make"], \
        [make.rstrip("\0") for make in [picture.getexif().get(271)] if make]


def tiff(ours, picture):
    yield "pages", len(ours["directories"]), picture.n_frames
    for directory, page in zip(ours["directories"], ImageSequence.Iterator(picture)):
        values = {entry["tag"]: [*entry["value"].values()][0] for entry in directory["entries"]}
        yield "size", (*values["ImageWidth"], *values["ImageLength"]), page.size
        yield "pieces", [len(piece) // 2 for piece in directory["strips"] + directory["tiles"]], \
            list(page.tag_v2.get(279) or page.tag_v2[325])


def bmp(ours, picture):
    header = ours["header"]
    yield "size", (header["width"], abs(header["height"])), picture.size
    decoder, _, _, arguments = picture.tile[0]
    if decoder == "raw":
        rebuilt = Image.frombytes(picture.mode, picture.size, bytes.fromhex(ours["pixels"]), decoder, *arguments)
        yield "pixels", rebuilt.tobytes(), picture.tobytes()


def webp(ours, picture):
    header, = ours["chunks"][0]["body"].values()
    yield "size", (header["width"], header["height"]), picture.size
    yield "frames", len(payloads([chunk["body"] for chunk in ours["chunks"]], "AnimationFrame")) or 1, picture.n_frames


# For each of Pillow's formats: the spec, and what yields a name, our value and Pillow's for each thing to compare.
READERS = {"PNG": ("png", png), "GIF": ("gif", gif), "JPEG": ("jpeg", jpeg), "TIFF": ("tiff", tiff),
           "BMP": ("bmp", bmp), "WEBP": ("riff", webp)}


def draw(folder):
    chance = random.Random(1)

    def noise(mode, size, colors=256):
        count = len(Image.new(mode, size).tobytes())
        picture = Image.frombytes(mode, size, bytes(chance.choices(range(colors), k=count)))
        if mode == "P":
            picture.putpalette(chance.randbytes(3 * colors))
        return picture

    exif = Image.Exif()
    exif[271] = "Anthill"
    more = {"save_all": True, "append_images": [noise("RGB", (21, 18)) for _ in range(2)]}
    ways = [(suffix, noise(mode, (21, 18)), {}) for suffix in ("png", "tiff", "bmp") for mode in ("1", "L", "P", "RGB")]
    ways += [(suffix, noise("RGB", (21, 18)), more) for suffix in ("png", "gif", "tiff", "webp")]
    # The larger ones fill the table of LZW codes several times.
    ways += [("gif", noise("P", size, colors), {"interlace": interlace})
             for size in ((1, 1), (17, 19), (300, 203)) for colors in (1, 2, 16, 256) for interlace in (False, True)]
    ways += [("jpeg", noise(mode, (40, 33)), {"progressive": progressive, "exif": exif})
             for mode in ("L", "RGB", "CMYK") for progressive in (False, True)]
    ways += [("tiff", noise("RGB", (200, 150)), {"compression": method}) for method in ("tiff_lzw", "jpeg")]
    ways += [("webp", noise(mode, (21, 18)), {"lossless": lossless})
             for mode in ("RGB", "RGBA") for lossless in (False, True)]
    for index, (suffix, picture, options) in enumerate(ways):
        picture.save(folder / f"{index}.{suffix}", **options)
    return sorted(folder.iterdir())


def kind_of(path):
    try:
        with Image.open(path) as picture:
            picture.load()
            return picture.format
    except (OSError, SyntaxError, Image.DecompressionBombError) as error:
        print(f"{path}: skipped, as Pillow cannot read it: {error}")
        return None


def compare(paths):
    checks = Checks()
    kinds = {path: kind_of(path) for path in paths}
    for kind, (spec, pairs) in READERS.items():
        chosen = [path for path in paths if kinds[path] == kind]
        for path, outcome in decode_each(spec, chosen).items() if chosen else ():
            if checks.expect(not is_error(outcome), f"{path}: {outcome}"):
                for name, mine, theirs in pairs(json.loads(outcome), Image.open(path)):
                    checks.expect(mine == theirs, f"{path}: {name}: {mine!r:.200}, not {theirs!r:.200}")
    checks.finish()


with tempfile.TemporaryDirectory() as scratch:
    compare(sys.argv[1:] or draw(Path(scratch)))
