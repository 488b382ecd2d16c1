"""Frames that need a dictionary, whether or not they name one."""
from case import rejected

CASES = [
    rejected(bytes.fromhex("28b52ffd 0100 07 010000"), "dictionary"),
    rejected(bytes.fromhex("28b52ffd 0000 4d0000 106162015402020207"), "dictionary"),
    rejected(bytes.fromhex("28b52ffd 0000 350000 10636401fc05"), "dictionary"),
]
