"""The tables for hinting, and kern, SVG and DSIG, as fontTools reads them, beside our values."""
GASP_FLAGS = ["fits_grid", "uses_gray", "fits_grid_for_cleartype", "smooths_both_ways"]


def kern(ours, font):
    tables = font["kern"].kernTables
    yield "formats", [subtable["format"] for subtable in ours["subtables"]], [table.format for table in tables]
    for mine, theirs in zip(ours["subtables"], tables):
        if theirs.format == 0:
            is_vertical = theirs.coverage & 0x80 if theirs.apple else ~theirs.coverage & 1
            yield "direction", mine["is_vertical"], bool(is_vertical)
            yield "pairs", {(pair["left"], pair["right"]): pair["value"] for pair in mine["body"]["Pairs"]}, \
                {tuple(map(font.getGlyphID, names)): value for names, value in theirs.kernTable.items()}


def cvt(ours, font):
    yield "values", ours, list(font["cvt "].values)


def program(tag):
    return lambda ours, font: [("bytes", ours, font[tag].program.getBytecode().hex())]


def gasp(ours, font):
    yield "ranges", {r["most_size"]: sum(r[name] << bit for bit, name in enumerate(GASP_FLAGS))
                     for r in ours["ranges"]}, font["gasp"].gaspRange


def hdmx(ours, font):
    yield "advances", {record["size"]: record["advances"] for record in ours["sizes"]}, \
        {size: [widths[name] for name in font.getGlyphOrder()] for size, widths in font["hdmx"].hdmx.items()}


def vdmx(ours, font):
    table = font["VDMX"]
    yield "ratios", [[*ratio.values()] for ratio in ours["ratios"]], \
        [[r[name] for name in ("bCharSet", "xRatio", "yStartRatio", "yEndRatio")] for r in table.ratRanges]
    yield "groups", [{r["size"]: (r["y_max"], r["y_min"]) for r in group["sizes"]} for group in ours["groups"]], \
        [table.groups[ratio["groupIndex"]] for ratio in table.ratRanges]


def svg(ours, font):
    yield "documents", [(d["text"], d["first_glyph"], d["last_glyph"]) for d in ours["documents"]], \
        [(d.data, d.startGlyphID, d.endGlyphID) for d in font["SVG "].docList]


def dsig(ours, font):
    table = font["DSIG"]
    yield "flags", ours["flags"], table.usFlag
    yield "packets", [one["packet"] for one in ours["signatures"]], [r.pkcs7.hex() for r in table.signatureRecords]


TABLES = {"kern": kern, "cvt ": cvt, "fpgm": program("fpgm"), "prep": program("prep"), "gasp": gasp, "hdmx": hdmx,
          "VDMX": vdmx, "SVG ": svg, "DSIG": dsig}
