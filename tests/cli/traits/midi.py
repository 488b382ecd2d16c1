"""Songs whose tracks are not as their headers say."""
from case import clean, rejected, warned
from midi import END, chunk, header, track

CASES = [
    clean(header(1, 1, 96) + track(END) + b"\r\n"),
    warned(header(1, 1, 96) + track(END) + track(END), "more tracks"),
    warned(header(0, 2, 96) + track(END) + track(END), "only one track"),
    warned(header(1, 1, 96) + track(), "no end-of-track"),
    rejected(header(1, 2, 96) + track(END), "ends early"),
    rejected(header(1, 2, 96) + track(END) + chunk(b"MTrj", END), "tracks"),
    rejected(header(1, 2, 96) + track(END) + bytes(12), "fewer tracks"),
    rejected(header(0, 1, 96) + track(b"\0\x90\x3c\x90", END), "velocity"),
    rejected(header(0, 1, 96) + track(b"\0\xe0\x80\0", END), r"chunks\[0\].body"),
]
