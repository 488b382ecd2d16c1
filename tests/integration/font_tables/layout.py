"""GDEF, GSUB, GPOS and BASE, as fontTools reads them, in the shape of our values.

fontTools keeps sets and classes of glyphs, and simple substitutions, only for what they mean. `plain` does so to ours.
"""
from fontTools.ttLib.tables import otTables

from .variations import store

DISTANCES = {"x_placement": "XPla", "y_placement": "YPla", "x_advance": "XAdv", "y_advance": "YAdv"}
FLAGS = {"is_right_to_left": 1, "ignores_bases": 2, "ignores_ligatures": 4, "ignores_marks": 8, "uses_mark_set": 16}


def plain(value):
    match value:
        case {"Glyphs": list(glyphs)}:
            return glyphs
        case {"Ranges": ranges}:
            spread = [(glyph, r) for r in ranges for glyph in range(r["first_glyph"], r["last_glyph"] + 1)]
            if ranges and "first_index" in ranges[0]:
                return [glyph for glyph, _ in spread]
            return {glyph: r["class"] for glyph, r in spread if r["class"]} or []
        case {"Run": run}:
            return {glyph: number for glyph, number in enumerate(run["classes"], run["first_glyph"]) if number} or []
        case {"SingleByDelta": table}:
            return {"Single": {glyph: (glyph + table["delta"]) % 65536 for glyph in plain(table["coverage"])}}
        case {"Single": {"coverage": coverage, "substitutes": items}} \
                | {"Multiple": {"coverage": coverage, "sequences": items}} \
                | {"Alternate": {"coverage": coverage, "alternates": items}} \
                | {"Ligature": {"coverage": coverage, "ligature_sets": items}}:
            return {[*value][0]: dict(zip(plain(coverage), items))}
        case dict():
            return {key: plain(part) for key, part in value.items()}
        case list():
            return [plain(part) for part in value]
    return value


def maybe(convert, table):
    return None if table is None else convert(table)


def device(table):
    if table.DeltaFormat == 0x8000:
        return {"Variation": {"outer": table.StartSize, "inner": table.EndSize}}
    return {"Pixels": {"first_size": table.StartSize, "last_size": table.EndSize, "deltas": table.DeltaValue}}


def adjustment(record):
    if record is None:
        return None
    fields = {name: getattr(record, start + {"Pla": "cement", "Adv": "ance"}[start[1:]], 0)
              for name, start in DISTANCES.items()}
    devices = {name: maybe(device, getattr(record, start + "Device", None)) for name, start in DISTANCES.items()}
    return {**fields, "devices": devices if record.getFormat() & 0xf0 else None}


def pair(record):
    return {"first": adjustment(record.Value1), "second": adjustment(record.Value2)}


def anchor(table):
    return table and {"x": table.XCoordinate, "y": table.YCoordinate, "point": getattr(table, "AnchorPoint", None),
                      "devices": {"x": maybe(device, table.XDeviceTable), "y": maybe(device, table.YDeviceTable)}
                      if table.Format == 3 else None}


def field(table, *endings):
    """fontTools names one field in several ways, as with SubRuleSet and ChainPosClassSet."""
    value, = [value for name, value in vars(table).items() if name.endswith(endings)]
    return value


def anchor_rows(array):
    return [[anchor(one) for one in field(row, "Anchor")] for row in field(array, "Record")]


def actions(table):
    return [{"position": r.SequenceIndex, "lookup": r.LookupListIndex} for r in field(table, "LookupRecord")]


def language(table):
    return {"required_feature": None if table.ReqFeatureIndex == 0xffff else table.ReqFeatureIndex,
            "features": table.FeatureIndex}


def parameters(table):
    match table:
        case otTables.FeatureParamsSize():
            return {"Size": {"design_size": table.DesignSize * 10, "subfamily": table.SubfamilyID,
                             "name": table.SubfamilyNameID, "least_size": table.RangeStart * 10,
                             "most_size": table.RangeEnd * 10}}
        case otTables.FeatureParamsStylisticSet():
            return {"StylisticSet": {"version": table.Version, "name": table.UINameID}}
        case otTables.FeatureParamsCharacterVariants():
            return {"CharacterVariant": {
                "name": table.FeatUILabelNameID, "tooltip": table.FeatUITooltipTextNameID,
                "sample_text": table.SampleTextNameID, "parameter_count": table.NumNamedParameters,
                "first_parameter_name": table.FirstParamUILabelNameID, "characters": table.Character}}
    return "Other"


def feature(table):
    return {"parameters": maybe(parameters, table.FeatureParams), "lookups": table.LookupListIndex}


def feature_variations(table):
    return [{"conditions": [{"AxisRange": {"axis": c.AxisIndex, "least": c.FilterRangeMinValue,
                                           "most": c.FilterRangeMaxValue}} for c in r.ConditionSet.ConditionTable],
             "replacements": [{"feature": s.FeatureIndex, **feature(s.Feature)}
                              for s in r.FeatureTableSubstitution.SubstitutionRecord]}
            for r in table.FeatureVariationRecord]


class Glyphs:
    """The parts that name glyphs, which we number."""

    def __init__(self, font):
        self.id = font.getGlyphID

    def ids(self, names):
        return [self.id(name) for name in names]

    def coverage(self, table):
        return self.ids(table.glyphs)

    def coverages(self, tables):
        return [self.coverage(table) for table in tables]

    def classes(self, table):
        return table and ({self.id(name): number for name, number in table.classDefs.items() if number} or [])

    def context(self, table, is_chained):
        if table.Format == 3:
            runs = {"backtrack": table.BacktrackCoverage, "input": table.InputCoverage,
                    "lookahead": table.LookAheadCoverage} if is_chained else {"input": table.Coverage}
            return {"Coverages": {**{name: self.coverages(run) for name, run in runs.items()},
                                  "actions": actions(table)}}
        numbers = self.ids if table.Format == 1 else list

        def rule(r):
            around = {"backtrack": numbers(r.Backtrack), "lookahead": numbers(r.LookAhead)} if is_chained else {}
            return {"input": numbers(field(r, "Input", "Class")), **around, "actions": actions(r)}

        common = {"coverage": self.coverage(table.Coverage),
                  "rule_sets": [rules and [rule(r) for r in field(rules, "Rule")] for rules in field(table, "Set")]}
        if table.Format == 1:
            return {"Glyphs": common}
        classes = {"backtrack": table.BacktrackClassDef, "input": table.InputClassDef,
                   "lookahead": table.LookAheadClassDef} if is_chained else {"input": table.ClassDef}
        return {"Classes": {**common, **{f"{name}_classes": self.classes(one) for name, one in classes.items()}}}

    def attachment(self, table, marks, targets, rows=anchor_rows):
        return {"mark_coverage": self.coverage(getattr(table, f"{marks}Coverage")),
                "target_coverage": self.coverage(getattr(table, f"{targets}Coverage")), "class_count": table.ClassCount,
                "marks": [{"class": r.Class, "anchor": anchor(r.MarkAnchor)}
                          for r in getattr(table, f"{marks}Array").MarkRecord],
                "targets": rows(getattr(table, f"{targets}Array"))}

    def subtable(self, t):
        covered = {"coverage": self.coverage(t.Coverage)} if hasattr(getattr(t, "Coverage", None), "glyphs") else {}
        match type(t).__name__, getattr(t, "Format", None):
            case "ExtensionSubst" | "ExtensionPos", _:
                return self.subtable(t.ExtSubTable)
            case "ContextSubst" | "ContextPos", _:
                return {"Context": self.context(t, False)}
            case "ChainContextSubst" | "ChainContextPos", _:
                return {"ChainedContext": self.context(t, True)}
            case "SingleSubst", _:
                return {"Single": {self.id(old): self.id(new) for old, new in t.mapping.items()}}
            case "MultipleSubst", _:
                return {"Multiple": {self.id(old): self.ids(new) for old, new in t.mapping.items()}}
            case "AlternateSubst", _:
                return {"Alternate": {self.id(old): self.ids(new) for old, new in t.alternates.items()}}
            case "LigatureSubst", _:
                return {"Ligature": {
                    self.id(old): [{"glyph": self.id(one.LigGlyph), "components": self.ids(one.Component)}
                                   for one in new] for old, new in t.ligatures.items()}}
            case "ReverseChainSingleSubst", _:
                return {"ReverseChained": {
                    **covered, "backtrack": self.coverages(t.BacktrackCoverage),
                    "lookahead": self.coverages(t.LookAheadCoverage), "substitutes": self.ids(t.Substitute)}}
            case "SinglePos", 1:
                return {"SingleForAll": {**covered, "fields": t.ValueFormat, "adjustment": adjustment(t.Value)}}
            case "SinglePos", 2:
                return {"Single": {**covered, "fields": t.ValueFormat, "adjustments": [*map(adjustment, t.Value)]}}
            case "PairPos", 1:
                return {"GlyphPairs": {
                    **covered, "first_fields": t.ValueFormat1, "second_fields": t.ValueFormat2,
                    "pair_sets": [[{"second_glyph": self.id(r.SecondGlyph), **pair(r)} for r in pairs.PairValueRecord]
                                  for pairs in t.PairSet]}}
            case "PairPos", 2:
                return {"ClassPairs": {
                    **covered, "first_fields": t.ValueFormat1, "second_fields": t.ValueFormat2,
                    "first_classes": self.classes(t.ClassDef1), "second_classes": self.classes(t.ClassDef2),
                    "first_class_count": t.Class1Count, "second_class_count": t.Class2Count,
                    "pairs": [[*map(pair, row.Class2Record)] for row in t.Class1Record]}}
            case "CursivePos", _:
                return {"Cursive": {**covered, "anchors": [
                    {"entry": anchor(r.EntryAnchor), "exit": anchor(r.ExitAnchor)} for r in t.EntryExitRecord]}}
            case "MarkBasePos", _:
                return {"MarkToBase": self.attachment(t, "Mark", "Base")}
            case "MarkLigPos", _:
                return {"MarkToLigature": self.attachment(
                    t, "Mark", "Ligature", lambda array: [*map(anchor_rows, array.LigatureAttach)])}
            case "MarkMarkPos", _:
                return {"MarkToMark": self.attachment(t, "Mark1", "Mark2")}
        raise ValueError(t)

    def lookup(self, table):
        types = [sub.ExtensionLookupType for sub in table.SubTable if hasattr(sub, "ExtSubTable")]
        flags = {name: bool(table.LookupFlag & bit) for name, bit in FLAGS.items()}
        return {"is_extension": bool(types), "type": [*types, table.LookupType][0],
                "flags": {**flags, "mark_class": table.LookupFlag >> 8},
                "subtables": [*map(self.subtable, table.SubTable)],
                "mark_set": getattr(table, "MarkFilteringSet", None)}

    def coordinate(self, table):
        return table and {
            "value": table.Coordinate, "device": maybe(device, getattr(table, "DeviceTable", None)),
            "reference": {"glyph": self.id(table.ReferenceGlyph), "point": table.BaseCoordPoint}
            if table.Format == 2 else None}

    def reach(self, table):
        return {"least": self.coordinate(table.MinCoord), "most": self.coordinate(table.MaxCoord)}

    def extents(self, table):
        return table and {**self.reach(table),
                          "features": [{"tag": r.FeatureTableTag, **self.reach(r)} for r in table.FeatMinMaxRecord]}

    def baselines(self, script):
        values = script.BaseValues
        return {"baselines": values and {"default": values.DefaultIndex,
                                         "coordinates": [*map(self.coordinate, values.BaseCoord)]},
                "default_extents": self.extents(script.DefaultMinMax),
                "languages": [{"tag": r.BaseLangSysTag, **self.extents(r.MinMax)} for r in script.BaseLangSysRecord]}


def lookup_table(tag):
    def compared(ours, font):
        table = font[tag].table
        yield "scripts", ours["scripts"], [
            {"tag": r.ScriptTag, "default_language": maybe(language, r.Script.DefaultLangSys),
             "languages": [{"tag": one.LangSysTag, **language(one.LangSys)} for one in r.Script.LangSysRecord]}
            for r in getattr(table.ScriptList, "ScriptRecord", [])]
        yield "features", ours["features"], \
            [{"tag": r.FeatureTag, **feature(r.Feature)} for r in getattr(table.FeatureList, "FeatureRecord", [])]
        yield "lookups", plain(ours["lookups"]), [*map(Glyphs(font).lookup, getattr(table.LookupList, "Lookup", []))]
        yield "variations", ours["feature_variations"], \
            maybe(feature_variations, getattr(table, "FeatureVariations", None))
    return compared


def caret(table):
    if table.Format == 3:
        return {"Adjusted": {"coordinate": table.Coordinate, "device": maybe(device, table.DeviceTable)}}
    return {"Coordinate": table.Coordinate} if table.Format == 1 else {"Point": table.CaretValuePoint}


def gdef(ours, font):
    table, glyphs = font["GDEF"].table, Glyphs(font)
    points, carets, sets = table.AttachList, table.LigCaretList, getattr(table, "MarkGlyphSetsDef", None)
    yield "table", plain(ours), {
        "version": {"major": table.Version >> 16, "minor": table.Version & 0xffff},
        "glyph_classes": glyphs.classes(table.GlyphClassDef), "mark_classes": glyphs.classes(table.MarkAttachClassDef),
        "attachment_points": points and {"coverage": glyphs.coverage(points.Coverage),
                                         "glyphs": [one.PointIndex for one in points.AttachPoint]},
        "ligature_carets": carets and {"coverage": glyphs.coverage(carets.Coverage),
                                       "glyphs": [[*map(caret, one.CaretValue)] for one in carets.LigGlyph]},
        "mark_sets": sets and glyphs.coverages(sets.Coverage),
        "variation_store": store(getattr(table, "VarStore", None))}


def base(ours, font):
    table, glyphs = font["BASE"].table, Glyphs(font)
    for name, axis in {"horizontal": table.HorizAxis, "vertical": table.VertAxis}.items():
        yield name, ours[name], axis and {
            "baselines": axis.BaseTagList and axis.BaseTagList.BaselineTag,
            "scripts": [{"tag": r.BaseScriptTag, **glyphs.baselines(r.BaseScript)}
                        for r in axis.BaseScriptList.BaseScriptRecord]}
    yield "store", ours["variation_store"], store(getattr(table, "VarStore", None))


TABLES = {"GSUB": lookup_table("GSUB"), "GPOS": lookup_table("GPOS"), "GDEF": gdef, "BASE": base}
