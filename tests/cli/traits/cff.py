"""Fonts whose dictionaries point to their parts in unusual or wrong ways."""
from case import clean, rejected
from cff import FD_ARRAY, FD_SELECT, GLYPHS, PLAIN, PRIVATE, font, index, integer

CASES = [
    clean(PLAIN.replace(b"leg", "©.".encode()), {"strings": ["©.", "feeler"]}),
    clean(PLAIN.replace(integer(100) + PRIVATE, b"\x1e\x01\x00\xa0\x0f" + PRIVATE),
          {"fonts[0].private.subroutines": ["0b"]}),
    rejected(font({}, integer(4) + PRIVATE), "a size and an offset"),
    rejected(font({}, b"\x1e\xdf\x0c\x02"), "reserved symbol"),
    rejected(font({GLYPHS: b"\0\2\1\1\3\2\x0e\x0e"}), "ends before it starts"),
    rejected(font({FD_ARRAY: index(b"")}), "which subfont"),
    rejected(font({FD_ARRAY: index(b""), FD_SELECT: b"\0\0\1\0"}), "no such subfont"),
]
