"""Pictures that end in unusual ways, or lack pixels."""
from case import clean, rejected, warned
from gif import frame, lzw, pieces, screen

SCREEN = screen(b"89a", 0)
FRAME = frame(2, 1, lzw(b"\1\2", 2))
CONTROL = b"!\xf9" + pieces(bytes(4))
IS_READ = {"blocks[0].Frame.pixels": "0102"}

CASES = [
    clean(SCREEN + FRAME + b";appended", IS_READ),
    warned(SCREEN + FRAME, "trailer is missing", IS_READ),
    warned(SCREEN + FRAME + b"!\xfe" + pieces(b"bye"), "trailer is missing", IS_READ),
    rejected(SCREEN, "ends early"),
    rejected(SCREEN + FRAME + CONTROL, "ends early"),
    rejected(SCREEN + frame(2, 2, lzw(b"\1\2\3", 2)) + b";", "too few pixels"),
    rejected(SCREEN + frame(2, 4, lzw(b"\1\2\3", 2, has_end=False), 0x40) + b";", "too few pixels"),
    rejected(SCREEN + frame(1, 1, b"") + b";", "too few pixels"),
]
