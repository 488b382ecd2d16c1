"""What real_files.py knows of the OpenType samples."""


def facts(opentype):
    font = opentype["Font"] if "Font" in opentype else opentype["Collection"]["fonts"][0]
    return {"units_per_em": font["head"]["units_per_em"], "glyph_count": font["maxp"]["glyph_count"]}
