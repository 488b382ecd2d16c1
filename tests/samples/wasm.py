"""Writes the samples of `wasm`. They are laid out rightly, and are not well typed."""
from corpus import write


def sized(data: bytes) -> bytes:
    return (bytes([len(data)]) if len(data) < 0x80 else bytes([len(data) & 0x7F | 0x80, len(data) >> 7])) + data


def vector(*items: str) -> bytes:
    return bytes([len(items)]) + bytes.fromhex("".join(items))


def name(text: str) -> str:
    return sized(text.encode()).hex()


def code(instructions: str) -> bytes:
    return vector(sized(vector("027f") + bytes.fromhex(instructions)).hex())


def module(*sections: tuple[int, bytes]) -> bytes:
    return b"\0asm\1\0\0\0" + b"".join(bytes([kind]) + sized(content) for kind, content in sections)


NAMES = name("name") + "00" + sized(sized(b"nest")).hex() + "01" + sized(vector("01" + name("dig"))).hex()

write("wasm", {
    "version2.wasm": module(
        (1, vector("60 027f7b 0170")),
        (2, vector(name("host") + name("log") + "00 00", name("host") + name("heap") + "02 03 01 02")),
        (3, vector("00")),
        (4, vector("6f 00 04")),
        (6, vector("7e 01 427b 0b")),
        (7, vector(name("dig") + "00 01")),
        (8, b"\1"),
        (9, vector("00 41000b 01 01", "03 00 01 00", "06 01 41010b 6f 01 d06f0b")),
        (12, b"\2"),
        (10, code("0240 037f 2001 0e 020001 00 0b 0b 0400 430000c03f 05 2802ac02 0b 110001 1c017c fc080100 fc0a0000"
                  "fd1503 fd54000407 fdae01 fe1e0200 0b")),
        (11, vector("00 41100b" + name("ant"), "01 00")),
        (0, bytes.fromhex(NAMES)),
        (0, bytes.fromhex(name("target_features")) + vector("2b" + name("simd128")))),
    "proposal.wasm": module((3, vector("00")), (10, code("01 fd9a01 0b"))),
    "version3.wasm": module(
        (1, vector("4e 02 50 00 5f 02 7801 630100 4f 0100 5e 646e 00", "60 00 00")),
        (3, vector("02")),
        (4, vector("4000 6470 00 01 d2000b")),
        (5, vector("04 8080808010")),
        (13, vector("00 02")),
        (10, code("1f40 02 000000 0301 0800 0b fb020001 fb080103 fb1801006e00 fb1c 28420105 1502 0b"))),
})
