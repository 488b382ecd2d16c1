"""Makes tables of layout, with every type and format of subtable, for a font of four glyphs."""
from corpus import big
from opentype_parts import Link, far, listed, normalized, part
from opentype_variations import STORE

ONE = Link(part(1, 1, 1))
TWO = Link(part(2, 1, 2, 3, 0))
RUN = Link(part(1, 1, 2, 1, 0))
RANGES = Link(part(2, 1, 2, 3, 1))
PIXELS = Link(part(11, 15, 2, 0x1f78, 0x2000))
VARIATION = Link(part(0, 1, 0x8000))
ACTION = part(1, 0)


def lookup(kind: int, *subtables: bytes, flags: int = 0) -> Link:
    return Link(part(kind, flags, len(subtables), *map(Link, subtables), b"\0\0" if flags & 0x10 else b""))


def rules(rule: bytes) -> Link:
    return Link(listed(Link(rule)))


def table(*lookups: Link) -> bytes:
    """The least that holds some lookups."""
    return part(1, 0, 0, 0, Link(listed(*lookups)))


RULE = rules(part(2, 1, 3, ACTION))
CHAINED_RULE = rules(part(listed(1), 2, 3, listed(2, 1), listed(ACTION)))
CONTEXTS = [part(1, ONE, 1, RULE), part(2, ONE, RUN, 2, 0, RULE), part(3, 2, 1, ONE, TWO, ACTION)]
CHAINED_CONTEXTS = [part(1, ONE, 1, CHAINED_RULE), part(2, ONE, 0, RUN, RANGES, 2, 0, CHAINED_RULE),
                    part(3, 1, TWO, 2, ONE, TWO, 0, listed(ACTION))]

SCRIPTS = Link(part(1, b"latn", Link(part(Link(part(0, 0xffff, listed(0, 1))), 1, b"TRK ", Link(part(0, 2, 0))))))
FEATURES = Link(part(
    3, b"cv01", Link(part(Link(part(0, 256, 257, 258, 1, 259, 1, b"\1\xf4\x1c")), listed(0))),
    b"liga", Link(part(0, listed(1, 3))), b"ss01", Link(part(Link(part(0, 260)), listed(2)))))
FEATURE_VARIATIONS = far(part(
    1, 0, big("I", 1), far(listed(far(part(1, 0, normalized(0.5, 1))))),
    far(part(1, 0, 1, 1, far(part(0, listed(4)))))))

GSUB = part(1, 1, SCRIPTS, FEATURES, Link(listed(
    lookup(1, part(1, TWO, -1), part(2, ONE, listed(3))),
    lookup(2, part(1, ONE, 1, Link(listed(2, 3))), flags=0x0219),
    lookup(3, part(1, ONE, 1, Link(listed(3, 2))), flags=0x0006),
    lookup(7, part(1, 4, far(part(1, ONE, 1, rules(part(3, 3, 1, 2)))))),
    lookup(5, *CONTEXTS),
    lookup(6, *CHAINED_CONTEXTS),
    lookup(8, part(1, ONE, 1, TWO, 1, ONE, listed(2))))), FEATURE_VARIATIONS)

ANCHORS = Link(part(1, 10, -20)), Link(part(2, 30, 40, 3)), Link(part(3, 50, 60, PIXELS, 0))
MARKS = Link(part(2, 0, ANCHORS[0], 1, ANCHORS[1]))
ROWS = part(1, ANCHORS[2], 0)

GPOS = part(1, 0, 0, Link(part(1, b"size", Link(part(Link(part(100, 1, 256, 80, 120)), 0)))), Link(listed(
    lookup(1, part(1, ONE, 0xff, 1, 2, 3, -4, PIXELS, 0, VARIATION, 0), part(2, TWO, 0x0a, 2, 1, 2, 3, 4)),
    lookup(2, part(1, ONE, 0x44, 1, 1, Link(part(1, 2, -30, VARIATION, 5))),
           part(2, ONE, 4, 0, RUN, RANGES, 2, 2, 0, 1, 2, -3)),
    lookup(3, part(1, TWO, 2, ANCHORS[0], 0, 0, ANCHORS[1])),
    lookup(4, part(1, TWO, ONE, 2, MARKS, Link(ROWS))),
    lookup(5, part(1, TWO, ONE, 2, MARKS, rules(ROWS))),
    lookup(9, part(1, 6, far(part(1, TWO, ONE, 2, MARKS, Link(ROWS))))),
    lookup(7, CONTEXTS[2]),
    lookup(8, CHAINED_CONTEXTS[2]))))

CARETS = Link(listed(Link(part(1, 100)), Link(part(2, 7)), Link(part(3, 300, Link(part(9, 11, 1, 0x7800))))))
GDEF = part(1, 3, RANGES, Link(part(ONE, 1, Link(listed(0, 3)))), Link(part(ONE, 1, CARETS)), RUN,
            Link(part(1, 1, far(TWO.target))), far(STORE))

COORDINATES = Link(part(1, -120)), Link(part(2, 0, 1, 2)), Link(part(3, 900, Link(part(9, 10, 3, 0x7f80))))
BASELINES = Link(part(
    Link(part(1, 2, *COORDINATES[:2])), Link(part(COORDINATES[0], COORDINATES[2], 1, b"sups", 0, COORDINATES[1])),
    1, b"TRK ", Link(part(COORDINATES[1], 0, 0))))
BASE = part(1, 1, Link(part(Link(listed(b"ideo", b"romn")), Link(part(1, b"latn", BASELINES)))), 0, far(STORE))

PAIRS = part(2, 12, 1, 0, 1, 2, -40, 2, 1, 15)
KERN = part(0, 3, 0, 6 + len(PAIRS), 0x0009, PAIRS,
            0, 38, 0x0206, 4, 14, 22, 30, 1, listed(30, 34), 2, listed(0, 2), 0, 1, 2, -3,
            0, 8, 0x0701, 0xabcd)
APPLE_KERN = part(1, 0, big("2I", 1, 8 + len(PAIRS)), 0xc000, 0, PAIRS)
