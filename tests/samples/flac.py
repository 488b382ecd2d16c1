"""Writes the samples of `flac`, which use what encoders seldom do. Bits are strings of 0 and 1."""
import hashlib
from collections.abc import Callable

from corpus import big, little, write

FIXED: list[list[int]] = [[], [1], [2, -1], [3, -3, 1], [4, -6, 4, -1]]
LEFT = [3, 9, 14, 17, 18, 15, 9, 1, -8, -14, -18, -17, -13, -6, 2, 10]
RIGHT = [sample // 2 - index % 3 for index, sample in enumerate(LEFT)]
SIDE = [left - right for left, right in zip(LEFT, RIGHT)]
MID = [left + right >> 1 for left, right in zip(LEFT, RIGHT)]


def bits(width: int, *numbers: int) -> str:
    return "".join(f"{number % (1 << width):0{width}b}" for number in numbers) if width else ""


def packed(text: str) -> bytes:
    return bytes(int(text[i:i + 8].ljust(8, "0"), 2) for i in range(0, len(text), 8))


def with_crc(data: bytes, width: int, poly: int) -> bytes:
    state = 0
    for bit in bits(8, *data):
        state = state << 1 ^ (poly | 1 << width) * (state >> width - 1) ^ poly * int(bit)
    return data + state.to_bytes(width // 8, "big")


def rice(parameter_bits: int, low_bits: int) -> Callable[[list[int]], str]:
    def partition(residuals: list[int]) -> str:
        folded = [2 * residual if residual >= 0 else ~(2 * residual) for residual in residuals]
        return bits(parameter_bits, low_bits) + "".join("0" * (n >> low_bits) + "1" + bits(low_bits, n) for n in folded)
    return partition


def escaped(parameter_bits: int, width: int) -> Callable[[list[int]], str]:
    return lambda residuals: "1" * parameter_bits + bits(5, width) + bits(width, *residuals)


def residuals(samples: list[int], coefficients: list[int], shift: int) -> list[int]:
    return [samples[i] - (sum(c * samples[i - 1 - j] for j, c in enumerate(coefficients)) >> shift)
            for i in range(len(coefficients), len(samples))]


def fixed(depth: int, samples: list[int], order: int, partition: Callable[[list[int]], str] = rice(4, 2)) -> str:
    rest = residuals(samples, FIXED[order], 0)
    return bits(7, 8 + order) + "0" + bits(depth, *samples[:order]) + "000000" + partition(rest)


def linear(depth: int, samples: list[int]) -> str:
    """In two partitions, with parameters of five bits."""
    rest = residuals(samples, [13, -7], 3)
    return (bits(7, 33) + "0" + bits(depth, *samples[:2]) + bits(4, 4) + bits(5, 3, 13, -7) + "010001"
            + rice(5, 1)(rest[:6]) + escaped(5, 6)(rest[6:]))


def verbatim(depth: int, samples: list[int]) -> str:
    return bits(7, 1) + "0" + bits(depth, *samples)


def frame(position: int, layout: int, *subframes: str, length: int = 16) -> bytes:
    """Of a stream whose frames vary in length."""
    header = b"\xff\xf9\x60" + bytes([layout << 4]) + chr(position).encode() + bytes([length - 1])
    return with_crc(with_crc(header, 8, 0x07) + packed("".join(subframes)), 16, 0x8005)


def block(kind: int, body: bytes, is_last: bool = False) -> bytes:
    return big("I", is_last << 31 | kind << 24 | len(body)) + body


def start(depth: int, *channels: list[int], is_last: bool = True, is_known: bool = True) -> bytes:
    audio = b"".join(sample.to_bytes((depth + 7) // 8, "little", signed=True)
                     for moment in zip(*channels) for sample in moment)
    shape = bits(20, 8000) + bits(3, len(channels) - 1) + bits(5, depth - 1) + bits(36, len(channels[0]) * is_known)
    digest = hashlib.md5(audio).digest() if is_known else bytes(16)
    return b"fLaC" + block(0, big("HH", 16, 200) + bytes(6) + packed(shape) + digest, is_last)


def sized(layout: str, *texts: bytes) -> bytes:
    return b"".join((little if layout == "<" else big)("I", len(text)) + text for text in texts)


STEREO = [frame(0, 1, verbatim(12, LEFT), fixed(12, RIGHT, 0)), frame(16, 8, fixed(12, LEFT, 1), fixed(13, SIDE, 2)),
          frame(32, 9, fixed(13, SIDE, 3), fixed(12, RIGHT, 4)), frame(48, 10, linear(12, MID), linear(13, SIDE))]
MONO = frame(0, 0, verbatim(8, LEFT))
PIPED = start(8, LEFT, is_known=False)
EXTREMES = [2**31 - 1, -2**31] * 8
METADATA = [
    block(2, b"ant notes"),
    block(3, big("QQH", 0, 0, 16)),
    block(4, sized("<", b"vendor") + little("I", 3) + sized("<", "TITLE=é=1".encode(), b"ARTIST=\xe9", b"bare")),
    block(5, b"123".ljust(128, b"\0") + big("QB", 88, 0) + bytes(258) + b"\2"
          + big("QB12sB13xB", 0, 1, b"ISRC", 0x40, 1) + big("QB3x", 0, 1) + big("QB12sB13xB", 16, 255, b"", 0, 0)),
    block(6, big("I", 3) + sized(">", b"image/png", b"cover") + big("4I", 1, 2, 24, 0) + sized(">", b"data")),
    block(9, b"new"),
    block(1, bytes(4), is_last=True),
]

write("flac", {
    "stereo.flac": start(12, LEFT * 4, RIGHT * 4) + b"".join(STEREO),
    "widest.flac": start(32, EXTREMES, EXTREMES[::-1])
    + frame(0, 10, verbatim(32, [-1] * 16), verbatim(33, [2**32 - 1, 1 - 2**32] * 8)),
    "plain.flac": start(20, [-40] * 130 + [0] * 16) + frame(0, 0, "00000001001" + bits(17, -5), length=130)
    + frame(130, 0, fixed(20, [0] * 16, 0, escaped(4, 0))),
    "metadata.flac": start(8, LEFT, is_last=False) + b"".join(METADATA) + MONO,
    "tagged.flac": b"ID3\3\0\0\0\0\0\2\0\0" + start(8, LEFT, is_known=False) + MONO + b"TAG" + bytes(125),
    "damaged_tags.flac": start(8, LEFT, is_last=False) + block(4, b"\xff\0\0\0", is_last=True) + MONO,
    "lost_frame.flac": PIPED + MONO + frame(32, 0, verbatim(8, LEFT)),
    "lost_end.flac": PIPED + MONO + b"\xfe" + frame(16, 0, verbatim(8, LEFT))[1:],
    "more_channels.flac": PIPED + frame(0, 1, verbatim(8, LEFT), verbatim(8, RIGHT)),
    "bad/cut_tag.flac": b"ID3\3\0\0\0\0\0\2\0",
    "bad/md5.flac": start(8, RIGHT) + MONO,
    "bad/crc.flac": start(8, LEFT) + MONO[:-3] + b"!" + MONO[-2:],
    "bad/header_crc.flac": start(8, LEFT) + MONO[:4] + b"\1" + MONO[5:],
    "bad/cut.flac": start(12, LEFT * 4, RIGHT * 4) + b"".join(STEREO[:3]),
    "bad/sync.flac": start(12, LEFT, RIGHT, is_known=False) + STEREO[0] + b"\xfe" + b"".join(STEREO[1:])[1:],
    "bad/too_loud.flac": start(8, LEFT, is_known=False) + frame(0, 0, fixed(8, [127] + [128] * 15, 1)),
})
