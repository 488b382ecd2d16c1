"""Fonts with damage to tables that are and are not needed, and names in old encodings."""
import opentype_layout as layout
from case import clean, rejected, warned
from corpus import big
from opentype import HINTED, LAYOUT, VARIABLE, WHOLE, font
from opentype_parts import Link, far, normalized, part
from opentype_variations import STORE, gvar, variations

IS_READ = {"Font.glyf[1].Simple.points[3].x": 315}


def with_tables(tables):
    return font(b"\0\1\0\0", WHOLE | tables)


def with_head_counted_whole():
    data = with_tables({})
    record = data.index(b"head")
    offset = int.from_bytes(data[record + 8:record + 12], "big")
    data = data[:offset + 8] + big("I", 7) + data[offset + 12:]
    total = int.from_bytes(data[record + 4:record + 8], "big") + 7
    return data[:record + 4] + big("I", total % 2**32) + data[record + 8:]


def named(encoding, language, text, value):
    table = big("9H", 0, 1, 18, 1, encoding, language, 1, len(text), 0) + text
    return clean(with_tables({b"name": table}), {"Font.name.records[0].value": value})


def damaged_lookup(tag, lookup, message):
    name = tag.decode().lower()
    return warned(with_tables({tag: layout.table(lookup, layout.lookup(1))}), rf"{name}.lookups\[0\].*{message}",
                  {f"Font.{name}.lookups[0]": None, f"Font.{name}.lookups[1].type": 1})


def damaged_variations(*tuples, message):
    return warned(with_tables({b"gvar": gvar(variations(b"", *tuples), b"")}), message,
                  {"Font.gvar.glyphs": [None, []]})


CASES = [
    *(rejected(with_tables({tag: WHOLE[tag][:9 if tag == b"head" else 4]}), tag.decode())
      for tag in (b"head", b"maxp", b"hhea", b"hmtx", b"cmap", b"loca")),
    rejected(font(b"OTTO", {b"CFF ": b"\1\0\4"}), "cff"),
    rejected(font(b"true", {b"glyf": bytes(4)}), "no `loca`"),
    clean(with_tables({b"hmtx": WHOLE[b"hmtx"] + b"\1\2\3"}), {"Font.hmtx.bearings": [5, 6]}),
    warned(with_tables({b"hmtx": WHOLE[b"hmtx"][:-2]}), "no metrics", IS_READ),
    *(warned(with_tables({tag: table[:3]}), name, {**IS_READ, f"Font.{name}": None})
      for tag, table in (LAYOUT | VARIABLE | HINTED).items()
      if (name := tag.decode().lower().strip()) not in ("cvt", "fpgm")),

    clean(with_tables({b"glyf": b"", b"loca": bytes(2)}), {"Font.loca": [], "Font.glyf": []}),
    clean(with_head_counted_whole()),
    clean(with_tables({}) + b"appended", IS_READ),
    warned(with_tables({b"DSIG": bytes(8)})[:-8], "which is left out", {**IS_READ, "Font.dsig": None}),
    rejected(with_tables({b"prep": bytes(4), b"DSIG": bytes(8)})[:-9], "ends early"),
    rejected(with_tables({})[:-4], "ends early"),

    named(0, 1, b"caf\x8e", {"Text": "café"}),
    named(0, 25, "mrówka łąkowa".encode("mac_latin2"), {"Text": "mrówka łąkowa"}),
    named(0, 17, "karınca ğ".encode("mac_turkish"), {"Bytes": "karınca ğ".encode("mac_turkish").hex()}),
    *(named(script, 0, text.encode(encoding), {"Text": text}) for script, encoding, text in [
        (1, "shift_jis", "蟻"), (2, "big5", "螞蟻"), (3, "euc_kr", "개미"), (7, "mac_cyrillic", "муравей"),
        (25, "gb2312", "蚂蚁"), (29, "mac_latin2", "mrówka łąkowa")]),
    named(4, 12, b"\xe6\xe5", {"Bytes": "e6e5"}),

    damaged_lookup(b"GSUB", layout.lookup(1, part(3, layout.ONE)), "no subtable of this type"),
    damaged_lookup(b"GSUB", layout.lookup(1, part(1, 0, 1)), "must be there"),
    damaged_lookup(b"GSUB", layout.lookup(7, part(1, 7, far(part(1, 1, bytes(4))))), "no subtable of this type"),
    damaged_lookup(b"GSUB", layout.lookup(7, *(part(1, kind, far(part(1, layout.ONE, 0))) for kind in (1, 2))),
                   "not all of one type"),
    damaged_lookup(b"GSUB", layout.lookup(5, part(1, layout.ONE, 1, layout.rules(part(0, 0)))), "must have a glyph"),
    damaged_lookup(b"GPOS", layout.lookup(3, part(1, layout.ONE, 1, Link(part(4, 0, 0)), 0)), "no such format"),
    warned(with_tables({b"SVG ": part(0, far(part(1, 1, 1, far(b"\x1f\x8b\0"), big("I", 3))), bytes(4))}), "text",
           {"Font.svg.documents[0].text": None}),
    damaged_variations((0x2001, b"", b"\0\x87"), message="no such shared peak"),
    damaged_variations((0x2000, b"", b"\0\x88"), message="past the last point"),
    damaged_variations((0x2000, b"", b"\0\x83"), message="gvar"),

    # What fontTools cannot read, or cannot be asked about.
    clean(with_tables({b"gvar": gvar(variations(b"", (0x2000, b"", b"\1\0\0\xc1" + big("2i", 70000, -1))))}),
          {"Font.gvar.glyphs[0][0].x_deltas": [70000], "Font.gvar.glyphs[0][0].y_deltas": [-1]}),
    clean(with_tables({b"avar": part(2, 0, 0, 1, 1, normalized(1, 0.5), far(b"\1\0" + big("IB", 1, 3)), far(STORE))}),
          {"Font.avar.axis_map": [{"outer": 1, "inner": 1}],
           "Font.avar.variation_store.groups[1].rows": [[70000, -300]]}),
    # The length of the first subtable has wrapped around.
    clean(with_tables({b"kern": part(0, 2, 0, 16, 1, 10923, bytes(6 + 6 * 10923), 0, 6, 0x0700)}),
          {"Font.kern.subtables[1].format": 7}),
]
