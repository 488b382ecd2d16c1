"""The tables of a variable font, as fontTools reads them, in the shape of our values."""


def store(table):
    return table and {
        "regions": [[{"start": a.StartCoord, "peak": a.PeakCoord, "end": a.EndCoord} for a in region.VarRegionAxis]
                    for region in table.VarRegionList.Region],
        "groups": [{"regions": group.VarRegionIndex, "rows": group.Item} for group in table.VarData]}


def fvar(ours, font):
    table = font["fvar"]
    yield "axes", ours["axes"], [{"tag": a.axisTag, "least": a.minValue, "default": a.defaultValue, "most": a.maxValue,
                                  "is_hidden": bool(a.flags & 1), "name": a.axisNameID} for a in table.axes]
    yield "instances", [{**one, "postscript_name": one["postscript_name"] or 0xffff} for one in ours["instances"]], \
        [{"name": i.subfamilyNameID, "flags": i.flags, "coordinates": [*i.coordinates.values()],
          "postscript_name": i.postscriptNameID} for i in table.instances]


def avar(ours, font):
    yield "axes", ours["axes"], \
        [[{"from": old, "to": new} for old, new in axis.items()] for axis in font["avar"].segments.values()]


def axis_value(table):
    naming = {"is_elidable": bool(table.Flags & 2), "is_of_older_sibling": bool(table.Flags & 1),
              "name": table.ValueNameID}
    if table.Format == 4:
        values = [{"axis": r.AxisIndex, "value": r.Value} for r in table.AxisValueRecord]
        return {"Combination": {**naming, "values": values}}
    naming["axis"] = table.AxisIndex
    if table.Format == 2:
        return {"Range": {**naming, "value": table.NominalValue, "least": table.RangeMinValue,
                          "most": table.RangeMaxValue}}
    if table.Format == 3:
        return {"Linked": {**naming, "value": table.Value, "linked_value": table.LinkedValue}}
    return {"Single": {**naming, "value": table.Value}}


def stat(ours, font):
    table = font["STAT"].table
    yield "fallback", ours["fallback_name"], getattr(table, "ElidedFallbackNameID", None)
    yield "axes", ours["axes"], [{"tag": a.AxisTag, "name": a.AxisNameID, "order": a.AxisOrdering}
                                 for a in getattr(table.DesignAxisRecord, "Axis", [])]
    yield "values", ours["values"], [*map(axis_value, getattr(table.AxisValueArray, "AxisValue", []))]


def hvar(ours, font):
    table, order = font["HVAR"].table, font.getGlyphOrder()
    yield "store", ours["variation_store"], store(table.VarStore)
    for name, theirs in {"advance": table.AdvWidthMap, "left_bearing": table.LsbMap,
                         "right_bearing": table.RsbMap}.items():
        rows = [row["outer"] << 16 | row["inner"] for row in ours[f"{name}_map"] or []]
        yield name, rows + rows[-1:] * (len(order) - len(rows)), [theirs.mapping[g] for g in order] if theirs else []


def mvar(ours, font):
    table = font["MVAR"].table
    yield "store", ours["variation_store"], store(table.VarStore)
    yield "values", ours["values"], \
        [{"tag": r.ValueTag, "outer": r.VarIdx >> 16, "inner": r.VarIdx & 0xffff} for r in table.ValueRecord]


def moves(variation, tags):
    peak = variation["peak"]
    region = variation["region"] or {"start": [min(p, 0) for p in peak], "end": [max(p, 0) for p in peak]}
    deltas = [*zip(variation["x_deltas"], variation["y_deltas"], strict=True)]
    return [{tag: span for tag, span in zip(tags, zip(region["start"], peak, region["end"])) if any(span)},
            dict(zip(variation["points"] or range(len(deltas)), deltas, strict=True))]


def gvar(ours, font):
    tags = [axis.axisTag for axis in font["fvar"].axes]
    yield "glyphs", [[moves(variation, tags) for variation in glyph] for glyph in ours["glyphs"]], \
        [[[v.axes, {point: delta for point, delta in enumerate(v.coordinates) if delta is not None}]
          for v in font["gvar"].variations[name]] for name in font.getGlyphOrder()]


TABLES = {"fvar": fvar, "avar": avar, "STAT": stat, "HVAR": hvar, "MVAR": mvar, "gvar": gvar}
