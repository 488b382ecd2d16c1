"""Writes the samples of `java_class`. Ant.class is laid out rightly, and would not run."""
from corpus import big, counting, write

TEXTS = [b"Ant", b"()V", b"Code", b"ConstantValue", b"StackMapTable", b"LineNumberTable", b"RuntimeVisibleAnnotations",
         b"InnerClasses", b"Unknown", b"nul \xc0\x80, pair \xed\xa0\xbd\xed\xb0\x9c, half \xed\xa0\xbd"]
ANT, DESCRIPTOR, ODD_TEXT, CLASS, LONG, STRING = 1, 2, 10, 11, 12, 14
OTHERS = [big("BH", 7, ANT), big("Bq", 5, -1 << 40), big("BH", 8, ODD_TEXT), big("Bd", 6, 0.5), big("Bi", 3, -7),
          big("Bf", 4, 1.5), big("B2H", 12, ANT, DESCRIPTOR), big("B2H", 10, CLASS, 19), big("2BH", 15, 6, 20),
          b"\1\0\2[I"]


def listed(*items: bytes) -> bytes:
    return big("H", len(items)) + b"".join(items)


def attribute(name: bytes, body: bytes) -> bytes:
    return big("HI", TEXTS.index(name) + 1, len(body)) + body


def member(flags: int, *attributes: bytes, type: int = DESCRIPTOR) -> bytes:
    return big("3H", flags, ANT, type) + listed(*attributes)


INSTRUCTIONS = (bytes.fromhex("10fe 120e aa000000") + big("5i", 24, 1, 2, -4, -2) + bytes.fromhex("ab000000")
                + big("4i", 20, 1, -9, 26) + bytes.fromhex("c484012cfc18 b80014 a7fff7 bc0a b1"))
FRAMES = listed(b"\2", big("BBH", 65, 7, CLASS), big("BH2B", 253, 19, 1, 4), big("BH", 249, 0),
                big("BH", 255, 5) + listed(b"\6") + listed(big("BH", 8, 2)))
CODE = big("2HI", 3, 301, len(INSTRUCTIONS)) + INSTRUCTIONS + listed(big("4H", 0, 4, 28, CLASS), big("4H", 0, 4, 48, 0))
CODE += listed(attribute(b"StackMapTable", FRAMES), attribute(b"LineNumberTable", listed(counting("2H"))))
ELEMENTS = listed(b"J" + big("H", LONG), b"e" + big("2H", ANT, ANT), b"@" + big("H", ANT) + listed())
ANNOTATION = big("H", ANT) + listed(big("H", ANT) + b"[" + ELEMENTS)


def class_file(*methods: bytes, version: tuple[int, int] = (0, 52), more: bytes = b"", places: int = 0,
               parent: int = CLASS) -> bytes:
    pool = b"".join(big("BH", 1, len(text)) + text for text in TEXTS) + b"".join(OTHERS) + more
    return (big("I3H", 0xCAFEBABE, *version, 23 + places) + pool + big("3H", 0x21, CLASS, parent)
            + listed(big("H", CLASS)) + listed(member(0x18, attribute(b"ConstantValue", big("H", STRING)), type=22))
            + listed(*methods)
            + listed(attribute(b"InnerClasses", listed(big("4H", CLASS, 0, ANT, 8))), attribute(b"Unknown", b"?")))


def running(instructions: str, *handlers: bytes) -> bytes:
    code = bytes.fromhex(instructions)
    return class_file(member(1, attribute(b"Code", big("2HI", 1, 1, len(code)) + code + listed(*handlers) + listed())))


write("java_class", {
    "Ant.class": class_file(
        member(1, attribute(b"Code", CODE), attribute(b"RuntimeVisibleAnnotations", listed(ANNOTATION)))),
    "bad/class/bytes_after.class": class_file() + b"\0",
    "bad/class/minor_version.class": class_file(version=(1, 61)),
    "bad/class/handle_too_new.class": class_file(version=(0, 50)),
    "bad/class/no_parent.class": class_file(parent=0),
    "bad/class/long_is_last.class": class_file(more=big("Bq", 5, 0), places=1),
    "bad/class/string_of_class.class": class_file(more=big("BH", 8, CLASS), places=1),
    "bad/class/handle_kind.class": class_file(more=big("2BH", 15, 1, 20), places=1),
    "bad/class/zero_in_text.class": class_file(more=big("BHB", 1, 1, 0), places=1),
    "bad/class/plain_utf8.class": class_file(more=big("BH", 1, 4) + "🐜".encode(), places=1),
    "bad/method/no_code.class": class_file(member(1)),
    "bad/method/descriptor.class": class_file(member(0x100, type=ANT)),
    "bad/method/empty_code.class": running(""),
    "bad/method/opcode.class": running("ff"),
    "bad/method/jump.class": running("a70003"),
    "bad/method/wide.class": running("c4000000"),
    "bad/method/constant_kind.class": running("b80001"),
    "bad/method/handler.class": running("b1", big("4H", 0, 2, 0, 0)),
})
