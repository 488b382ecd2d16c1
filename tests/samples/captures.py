"""Writes the samples of `pcap` and `pcapng`."""
from functools import partial
from struct import pack

from corpus import big, counting, write


def ethernet(ether_type: int, payload: bytes, vlans: bytes = b"") -> bytes:
    return counting("12B") + vlans + big("H", ether_type) + payload


def ipv4(protocol: int, payload: bytes, fragment: int = 0x4000) -> bytes:
    addresses = bytes([192, 0, 2, 1, 10, 0, 0, 255])
    return big("2B3H2BH", 0x45, 0, 20 + len(payload), 7, fragment, 64, protocol, 0) + addresses + payload


def ipv6(next_header: int, payload: bytes) -> bytes:
    addresses = big("16H", 0x2001, 0xDB8, 0, 0, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 1)
    return big("IH2B", 0x60012345, len(payload), next_header, 255) + addresses + payload


def udp(port: int, payload: bytes) -> bytes:
    return big("4H", port, 4000, 8 + len(payload), 0) + payload


def answer(kind: int, data: bytes) -> bytes:
    return big("3HIH", 0xC00C, kind, 1, 60, len(data)) + data


TCP = big("2H2I2B3H", 80, 4000, 1, 2, 0x80, 0x12, 512, 0, 0) + bytes.fromhex("020405b4 01 030307 fe0300 00") + b"hi"
DNS = big("6H", 9, 0x8180, 1, 2, 0, 0) + b"\3ant\7example\0" + big("2H", 255, 1)
DNS += answer(1, bytes([192, 0, 2, 9])) + answer(15, b"\0\x0a\4mail\xc0\x10")
ECHO = big("2B3H", 8, 0, 0, 1, 2) + b"ping"


def pcap(order: str, magic: int, link_type: int, frames: list[bytes], snap_length: int = 999) -> bytes:
    return pack(order + "I2H4I", magic, 2, 4, 0, 0, snap_length, link_type) + b"".join(
        pack(order + "4I", 1000000000, index, len(frame[:snap_length]), len(frame)) + frame[:snap_length]
        for index, frame in enumerate(frames))


write("pcap", {
    "ethernet.pcap": pcap("<", 0xA1B2C3D4, 1, [
        ethernet(0x0800, ipv4(6, TCP) + b"\0\0", big("4H", 0x88A8, 1, 0x8100, 0xB002)),
        ethernet(0x86DD, ipv6(0, b"\x11\0" + bytes(6) + udp(53, DNS))),
        ethernet(0x0806, big("2H2BH", 1, 0x0800, 6, 4, 1) + counting("20B"))]),
    "nanoseconds.pcap": pcap(">", 0xA1B23C4D, 101, [
        ipv4(1, ECHO), ipv4(17, b"a piece", 0x2001), ipv6(58, big("2BHI", 2, 0, 0, 1280)),
        ipv6(44, big("2BHI", 17, 0, 9, 5) + b"a piece")]),
    # A packet that was cut, a name that points at itself, and no IP at all.
    "odd.pcap": pcap("<", 0xA1B2C3D4, 0, [
        b"\2\0\0\0" + ipv4(17, udp(7, bytes(99))),
        b"\0\0\0\2" + ipv4(17, udp(53, big("9H", 0, 0, 1, 0, 0, 0, 0xC00C, 1, 1))),
        b"\2\0\0\0odd"], snap_length=50),
})

MULTICAST = big("6H", 0, 0x8400, 1, 1, 0, 0) + b"\7caf\xc3\xa9.2\5local\0" + big("2H", 1, 0x8001)
MULTICAST += big("3HIH", 0xC00C, 1, 0x8001, 120, 4) + bytes([192, 0, 2, 9])
BAD_VERSION = big("6H", 1, 0x8000, 0, 0, 0, 1) + big("B2HIH", 0, 41, 0x8001, 1 << 24, 0)

write("pcap", {
    # The top bit of a class is a flag only in multicast DNS, and an OPT record has the high bits of the response code.
    "dns.pcap": pcap("<", 0xA1B2C3D4, 101, [ipv4(17, udp(5353, MULTICAST)), ipv4(17, udp(53, BAD_VERSION + b"?"))]),
    "bad/version.pcap": pack("<I2H4I", 0xA1B2C3D4, 3, 0, 0, 0, 99, 1),
    "bad/swapped_lengths.pcap": pack("<I2H8I", 0xA1B2C3D4, 2, 2, 0, 0, 99, 147, 0, 0, 2, 1) + b"ab",
})


def padded(data: bytes) -> bytes:
    return data + bytes(-len(data) % 4)


def option_in(order: str, code: int, value: bytes) -> bytes:
    return pack(order + "2H", code, len(value)) + padded(value)


def block_in(order: str, kind: int, body: bytes) -> bytes:
    length = pack(order + "I", 12 + len(body))
    return pack(order + "I", kind) + length + body + length


def section_header(order: str, major: int = 1, length: int = -1) -> bytes:
    options = option_in(order, 4, b"ant") + option_in(order, 0, b"")
    return block_in(order, 0x0A0D0D0A, pack(order + "I2Hq", 0x1A2B3C4D, major, 0, length) + options)


def section(order: str) -> bytes:
    option, block = partial(option_in, order), partial(block_in, order)
    header = section_header(order)
    if order == ">":
        return (header + block(1, big("2HI", 147, 0, 3)) + block(3, big("I", 9) + padded(b"cut"))
                + block(4, option(1, b"\x7f\0\0\1home\0") + option(0, b"") + option(2, b"server"))
                + block(5, big("3I", 0, 2, 3) + option(4, counting("Q")))
                + block(0xBAD, counting("2I")) + block(99, b"what"))
    frame = big("2HI2BH6B", 0x0800, 0, 2, 0, 1, 0x0404, *range(6)) + bytes(2) + ipv4(1, ECHO)
    return (header + block(1, pack("<2HI", 1, 0, 0))
            + block(1, pack("<2HI", 276, 0, 0) + option(2, b"any") + option(9, b"\x09") + option(11, b"\0icmp"))
            + block(6, pack("<5I", 1, 1, 2, len(frame), len(frame)) + frame + option(1, b"a comment")))


INTERFACE = block_in(">", 1, big("2HI", 147, 0, 4))

write("pcapng", {
    "two_sections.pcapng": section("<") + section(">"),
    # Each block breaks a rule, and no packet is lost by it.
    "careless.pcapng": section_header(">", length=8) + INTERFACE
    + block_in(">", 1, big("2HI", 147, 0, 0) + option_in(">", 2, b"one") + option_in(">", 2, b"\xff"))
    + block_in(">", 6, big("5I", 0, 0, 0, 8, 4) + b"too long" + option_in(">", 1, b"kept") + big("2H", 1, 99))
    + block_in(">", 4, option_in(">", 1, b"\x7f\0\0\1home\0")) + block_in(">", 5, big("I", 0)),
    "bad/version.pcapng": section_header(">", major=2),
    "bad/cut_section.pcapng": section_header(">", length=40) + INTERFACE,
    "bad/simple_packet.pcapng": section_header(">") + INTERFACE + block_in(">", 3, big("I", 9)),
})
