#!/usr/bin/python3
"""Compares what `opentype` reads with what fontTools does, table by table and point by point.

Arguments name the fonts. With none, it takes some that Debian's packages install, and the corpus's samples of the
tables that those lack.
"""
import json
import logging
import sys
from pathlib import Path

from fontTools.ttLib import TTCollection, TTFont

from font_tables import layout, small_tables, variations

sys.path.append(str(Path(__file__).resolve().parents[1] / "cli"))
from lib import ROOT, Checks, formic  # noqa: E402

FONTS = [*(f"/usr/share/fonts/{name}" for name in (
    "truetype/dejavu/DejaVuSansMono.ttf", "truetype/dejavu/DejaVuSerif.ttf", "opentype/cantarell/Cantarell-Regular.otf",
    "truetype/noto/NotoSansDevanagari-Regular.ttf", "truetype/noto/NotoNaskhArabic-Regular.ttf",
    "truetype/noto/NotoSansMongolian-Regular.ttf", "truetype/inter-vf/Inter-roman.var.ttf")),
    *(ROOT / f"tests/corpus/formats/opentype/{name}.ttf" for name in ("layout", "variable", "hinted"))]

# For each table: our name for it, and our names for some of its fields with those of fontTools.
FIELDS = {
    "head": ("head", {"units_per_em": "unitsPerEm", "revision": "fontRevision", "x_min": "xMin", "y_max": "yMax",
                      "smallest_readable_size": "lowestRecPPEM", "glyph_format": "glyphDataFormat"}),
    "maxp": ("maxp", {"glyph_count": "numGlyphs"}),
    "hhea": ("hhea", {"ascender": "ascent", "most_extent": "xMaxExtent", "metric_count": "numberOfHMetrics"}),
    "OS/2": ("os2", {"weight_class": "usWeightClass", "vendor": "achVendID", "last_character": "usLastCharIndex"}),
    "post": ("post", {"italic_angle": "italicAngle", "is_fixed_pitch": "isFixedPitch"}),
}


def metrics(table):
    last = table["metrics"][-1]["advance"]
    return [(m["advance"], m["bearing"]) for m in table["metrics"]] + [(last, b) for b in table["bearings"]]


def segment_glyphs(table):
    segments = zip(table["first_codes"], table["last_codes"], table["deltas"], table["glyph_offsets"])
    for index, (first, last, delta, offset) in enumerate(list(segments)[:-1]):
        for code in range(first, last + 1):
            base = table["glyphs"][offset // 2 + index - table["segment_count"] + code - first] if offset else code
            yield code, (base + delta) % 65536 if base or not offset else 0


def group_glyphs(table):
    for group in table["groups"]:
        for code in range(group["first_code"], group["last_code"] + 1):
            yield code, group["glyph"] + code - group["first_code"]


MAPS = {
    "Bytes": lambda table: enumerate(table["glyphs"]),
    "Trimmed": lambda table: enumerate(table["glyphs"], table["first_code"]),
    "Segments": segment_glyphs,
    "Groups": group_glyphs,
}


def our_outline(glyph):
    if "Simple" in glyph:
        simple = glyph["Simple"]
        return [(p["x"], p["y"], p["is_on_curve"]) for p in simple["points"]], simple["contour_ends"]
    if "Composite" in glyph:
        return [(c["glyph"], *[*c["place"].values()][0].values(), (c["scale"] or [1])[0])
                for c in glyph["Composite"]["components"]]
    return ([], []) if glyph == "Blank" else glyph


def their_outline(font, glyph):
    if glyph.isComposite():
        return [(font.getGlyphID(c.glyphName), *((c.x, c.y) if hasattr(c, "x") else (c.firstPt, c.secondPt)),
                 getattr(c, "transform", [[1]])[0][0]) for c in glyph.components]
    if glyph.numberOfContours == 0:
        return [], []
    return [(x, y, bool(flags & 1)) for (x, y), flags in zip(glyph.coordinates, glyph.flags)], glyph.endPtsOfContours


def as_written(text):
    """fontTools takes every string of CFF for ISO 8859-1."""
    try:
        return text.encode("latin1").decode()
    except UnicodeDecodeError:
        return text


def pairs(ours, font):
    """Yields a name, our value and theirs for each thing to compare."""
    order = font.getGlyphOrder()
    yield "directory", {r["tag"]: (r["offset"], r["length"], r["checksum"]) for r in ours["directory"]}, \
        {tag: (r.offset, r.length, r.checkSum) for tag, r in font.reader.tables.items()}
    for tag, (table, fields) in FIELDS.items():
        for mine, theirs in fields.items() if tag in font else ():
            yield f"{tag}.{mine}", ours[table][mine], getattr(font[tag], theirs)
    for tag in {"hmtx", "vmtx"}.intersection(font.keys()):
        yield tag, metrics(ours[tag]), [tuple(font[tag][name]) for name in order]
    for mine, theirs in zip(ours["name"]["records"], font["name"].names) if "name" in font else ():
        if "Text" in mine["value"] and (theirs.platformID != 1 or theirs.langID == 0):
            yield f"name {mine['id']}", mine["value"]["Text"], theirs.toUnicode()
    for mine, theirs in zip(ours["cmap"]["subtables"], font["cmap"].tables) if "cmap" in font else ():
        (label, table), = mine["map"].items()
        if label in MAPS:
            yield f"cmap {label}", {code: glyph for code, glyph in MAPS[label](table) if glyph}, \
                {code: font.getGlyphID(name) for code, name in theirs.cmap.items() if font.getGlyphID(name)}
    if "glyf" in font:
        yield "loca", ours["loca"], list(font["loca"].locations)[:len(order) + 1]
        yield "glyf", [our_outline(glyph) for glyph in ours["glyf"]], \
            [their_outline(font, font["glyf"][name]) for name in order]
    if "CFF " in font:
        cff, mine = font["CFF "].cff, ours["cff"]["fonts"][0]
        yield "CFF names", ours["cff"]["names"], cff.fontNames
        yield "CFF strings", ours["cff"]["strings"], [as_written(string) for string in cff.strings.strings]
        yield "CFF glyphs", mine["glyphs"], [cff[0].CharStrings[name].bytecode.hex() for name in order]
        privates = [sub.Private for sub in getattr(cff[0], "FDArray", [cff[0]])]
        yield "CFF subroutines", [sub["private"]["subroutines"] for sub in mine["subfonts"] or [mine]], \
            [[routine.bytecode.hex() for routine in getattr(private, "Subrs", [])] for private in privates]
    for tag, compared in (layout.TABLES | variations.TABLES | small_tables.TABLES).items():
        if tag in font:
            yield from ((f"{tag} {name}", *values) for name, *values in compared(ours[tag.lower().strip()], font))


def difference(mine, theirs):
    """The path to the first place where two values differ, and what each has there."""
    if type(mine) is type(theirs) and isinstance(mine, (dict, list)) and len(mine) == len(theirs):
        for key in mine if isinstance(mine, dict) else range(len(mine)):
            if (isinstance(mine, list) or key in theirs) and mine[key] != theirs[key]:
                return f"[{key}]{difference(mine[key], theirs[key])}"
    return f" is {mine!r:.300}, not {theirs!r:.300}"


def main():
    logging.disable(logging.WARNING)
    checks = Checks()
    for path in sys.argv[1:] or FONTS:
        result = formic("decode", "opentype", "--json", path)
        if not checks.expect(result.returncode == 0, result.stderr):
            continue
        checks.expect(not result.stderr, result.stderr)
        value = json.loads(result.stdout)
        fonts = [(value["Font"], TTFont(path))] if "Font" in value else \
            zip(value["Collection"]["fonts"], TTCollection(path))
        for ours, font in fonts:
            for name, mine, theirs in pairs(ours, font):
                checks.expect(mine == theirs, mine == theirs or f"{path}: {name}{difference(mine, theirs)}")
    checks.finish()


main()
