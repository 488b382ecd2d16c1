"""What real_files.py knows of the OpenType samples."""


def facts(opentype):
    font = opentype["Font"] if "Font" in opentype else opentype["Collection"]["fonts"][0]
    last = opentype["Font"] if "Font" in opentype else opentype["Collection"]["fonts"][-1]
    late = max(last["directory"], key=lambda table: table["offset"])
    return {"units_per_em": font["head"]["units_per_em"], "glyph_count": font["maxp"]["glyph_count"],
            **{f"late_table_{name}": late[name] for name in ("tag", "length", "offset")}}
