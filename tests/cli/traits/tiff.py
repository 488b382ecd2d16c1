"""Pictures whose strips are not measured or not there, and with damage to tags that are and are not needed."""
from case import clean, rejected, warned
from corpus import little
from tiff import Tiff

WIDTH, HEIGHT, BITS, COMPRESSION, PHOTOMETRIC, MAKE, OFFSETS, SAMPLES = 256, 257, 258, 259, 262, 271, 273, 277
ROWS, SIZES, PLANAR, COLORS, TILE_WIDTH, TILE_HEIGHT, TILE_OFFSETS, CHILDREN = 278, 279, 284, 320, 322, 323, 324, 330
STRIPS = "directories[0].strips"
IS_READ = {STRIPS: ["010203040506"]}


def picture(changes):
    """Two by three pixels, in twelve bytes from offset 8. A tag that is changed to None is left out."""
    file = Tiff("<")
    tags = {WIDTH: [2], HEIGHT: [3], BITS: [8], OFFSETS: [file.add(bytes(range(1, 13)))], SIZES: [6], **changes}
    return file.finish(file.directory(*((tag, 4, values) for tag, values in sorted(tags.items()) if values)))


def stale(tag):
    """Its value is said to be outside the file."""
    return picture({tag: [1, 2]}).replace(little("HHII", tag, 4, 2, 20), little("HHII", tag, 4, 2, 900))


def chain(*order):
    """Directories of one entry, of which each that is named links to the one named after it."""
    links = dict(zip(order, order[1:]))
    return b"II*\0" + little("I", 8 + 18 * order[0]) + b"".join(
        little("3H3I", 1, 254, 4, 1, 0, 8 + 18 * links[index] if index in links else 0)
        for index in range(max(order) + 1))


def circle(lead, period):
    count = lead + period
    return warned(chain(*range(count), lead), "circle",
                  {"directories.length": count, f"directories[{count - 1}].offset": 18 * count - 10})


CASES = [
    *(circle(lead, period) for lead in (0, 1, 2, 5, 8) for period in (1, 2, 3, 4, 9)),
    # The work limit stops a walk that compares each directory with all before it.
    clean(chain(20000, *range(20000)), {"directories.length": 20001}),

    clean(picture({}) + b"appended", IS_READ),
    warned(picture({SIZES: None}), "worked out", IS_READ),
    *(warned(picture({SIZES: [size]}), "worked out", IS_READ) for size in (0, 5, 900)),
    warned(picture({SIZES: None, BITS: [1]}), "worked out", {STRIPS: ["010203"]}),
    warned(picture({SIZES: None, ROWS: [2], OFFSETS: [8, 12]}), "worked out", {STRIPS: ["01020304", "0506"]}),
    warned(picture({ROWS: [2], OFFSETS: [8, 12], SIZES: [4]}), "worked out", {STRIPS: ["01020304", "0506"]}),
    warned(picture({SIZES: None, HEIGHT: [1], SAMPLES: [2], PLANAR: [2], OFFSETS: [8, 12]}), "worked out",
           {STRIPS: ["0102", "0506"]}),
    warned(picture({SIZES: None, HEIGHT: [2], SAMPLES: [3], PHOTOMETRIC: [6]}), "worked out", IS_READ),
    warned(picture({SIZES: None, COMPRESSION: [5], ROWS: [2], OFFSETS: [8, 17]}), "worked out",
           {STRIPS: ["010203040506070809", "0a0b0c"]}),
    warned(picture({SIZES: None, OFFSETS: None, TILE_WIDTH: [2], TILE_HEIGHT: [2], TILE_OFFSETS: [8, 12]}),
           "worked out", {"directories[0].tiles": ["01020304", "05060708"]}),
    clean(picture({ROWS: [2], OFFSETS: [0, 12], SIZES: [0, 2]}), {STRIPS: ["", "0506"]}),

    rejected(picture({OFFSETS: None}), "no strips or tiles"),
    rejected(picture({ROWS: [1]}), "too few strips"),
    rejected(picture({ROWS: [2], OFFSETS: [8, 12], SIZES: [3, 2]}), "too few bytes"),
    rejected(picture({COMPRESSION: [5], ROWS: [2], OFFSETS: [8, 12], SIZES: [4, 0]}), "too few bytes"),
    rejected(picture({HEIGHT: [900], SIZES: [1800]}), "strips"),
    rejected(picture({CHILDREN: [900]}), "children"),
    rejected(stale(COLORS), r"entries\[5\].value"),

    warned(stale(MAKE), r"entries\[3\].value", {**IS_READ, "directories[0].entries[3].value": "Missing"}),
    warned(picture({})[:-4], "ends early", IS_READ),
]
