"""Writes the samples of `pcap` and `pcapng`."""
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


def section(order: str) -> bytes:
    def padded(data: bytes) -> bytes:
        return data + bytes(-len(data) % 4)

    def option(code: int, value: bytes) -> bytes:
        return pack(order + "2H", code, len(value)) + padded(value)

    def block(kind: int, body: bytes) -> bytes:
        length = pack(order + "I", 12 + len(body))
        return pack(order + "I", kind) + length + body + length

    header = block(0x0A0D0D0A, pack(order + "I2Hq", 0x1A2B3C4D, 1, 0, -1) + option(4, b"ant") + option(0, b""))
    if order == ">":
        return (header + block(1, big("2HI", 147, 0, 3)) + block(3, big("I", 9) + padded(b"cut"))
                + block(4, option(1, b"\x7f\0\0\1home\0") + option(0, b"") + option(2, b"server"))
                + block(5, counting("3I") + option(4, counting("Q")))
                + block(0xBAD, counting("2I")) + block(99, b"what"))
    frame = big("2HI2BH6B", 0x0800, 0, 2, 0, 1, 0x0404, *range(6)) + bytes(2) + ipv4(1, ECHO)
    return (header + block(1, pack("<2HI", 1, 0, 0))
            + block(1, pack("<2HI", 276, 0, 0) + option(2, b"any") + option(9, b"\x09") + option(11, b"\0icmp"))
            + block(6, pack("<5I", 1, 1, 2, len(frame), len(frame)) + frame + option(1, b"a comment")))


write("pcapng", {"two_sections.pcapng": section("<") + section(">")})
