"""`wasm` against wabt's wasm-objdump, on modules from wat2wasm and clang, and one that has each instruction."""
import re
from pathlib import Path
from typing import Any

from peer import SOURCES, Facts, Peer, of_machine, payloads, plain, run

OPCODES = Path(__file__).resolve().parents[2] / "formats/wasm_opcodes.fmc"
# What wabt 1.0.32 does not know, or knows by the name or the number of an early proposal.
TOO_NEW = {0x0A, 0x14, 0x15, 0x1F, *range(0xD3, 0xD7), *range(0xFB000, 0xFC000), *range(0xFD100, 0xFE000)}
# These need more than zeros after them.
STRUCTURED = {0x02: "02400b", 0x03: "03400b", 0x04: "0440050b", 0x06: "0640070019" "0b" "06401800", 0x05: "", 0x07: "",
              0x0B: "", 0x18: "", 0x19: "", 0x1C: "1c017f", 0xD0: "d070"}


def leb(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + leb(number >> 7)


def sized(data: bytes) -> bytes:
    return leb(len(data)) + data


def every_instruction() -> bytes:
    """Zeros after each are its operands and then `unreachable`s, so a wrong idea of its length shows."""
    body = b"\1\1\x7f"
    for digits in re.findall(r" = (0x\w+)", OPCODES.read_text()):
        code = int(digits, 16)
        if code in STRUCTURED:
            body += bytes.fromhex(STRUCTURED[code])
        elif code not in TOO_NEW:
            body += (bytes([code]) if code < 0x100 else bytes([code >> 12]) + leb(code & 0xFFF)) + bytes(16)
    sections = {1: b"\1\x60\0\0", 3: b"\1\0", 4: b"\1\x70\0\0", 5: b"\1\0\1", 12: b"\1",
                10: b"\1" + sized(body + b"\x0b"), 11: b"\1\1\0"}
    return b"\0asm\1\0\0\0" + b"".join(bytes([kind]) + sized(content) for kind, content in sections.items())


def files(folder: Path, how_many: int) -> list[Path]:
    (folder / "every_instruction.wasm").write_bytes(every_instruction())
    run("wat2wasm", "--debug-names", SOURCES / "module.wat", "-o", folder / "names.wasm")
    run("wat2wasm", "--no-canonicalize-leb128s", SOURCES / "module.wat", "-o", folder / "padded.wasm")
    for bits in ("32", "64"):
        run("clang", f"--target=wasm{bits}", "-O2", "-g", "-msimd128", "-mbulk-memory", "-matomics",
            "-ftls-model=local-exec", "-c", "-x", "c", SOURCES / "program.txt", "-o", f"object{bits}.wasm",
            folder=folder)
        run("wasm-ld", f"-mwasm{bits}", f"object{bits}.wasm", "--allow-undefined", "--export=exported",
            "--shared-memory", "--max-memory=1048576", "-o", f"linked{bits}.wasm", folder=folder)
    return sorted(folder.glob("*.wasm")) + of_machine(b"\0asm", how_many, 4 << 20, "usr/share/doc/wabt/**/*.wasm")


def ours(module: Any) -> Facts:
    def entries(label: str) -> list[Any]:
        return [entry for table in payloads(module["sections"], label) for entry in table]

    instructions = [each for function in payloads(entries("Code"), "Code") for each in function["instructions"]]
    names = [part for parts in payloads(list(payloads(module["sections"], "Custom")), "Names", "content")
             for part in parts if part["kind"] == "Function"]
    return {
        "sections": [section["size"] for section in module["sections"]],
        "imports": [f"{entry['module']}.{entry['name']}" for entry in entries("Imports")],
        "exports": [entry["name"] for entry in entries("Exports")],
        "functions": entries("Functions"),
        "elements": [len(each.get("Functions") or each["Expressions"]["values"])
                     for each in (segment["elements"] for segment in entries("Elements"))],
        "data": [segment["size"] for segment in entries("Data")],
        "names": [(each["index"], each["name"]) for part in names for each in part["names"]["Direct"]],
        "instructions": [plain(each["opcode"].removesuffix("Typed")) for each in instructions],
        "integers": [each["operands"]["I32"] % 2**32 for each in instructions if each["opcode"] == "I32Const"],
    }


def read(path: Path) -> Facts:
    text = run("wasm-objdump", "--headers", "--details", "--disassemble", path)

    def lines(pattern: str) -> list[Any]:
        return re.findall("(?m)^" + pattern, text)

    return {
        "sections": [int(size, 16) for size in lines(r" *\w+ start=\w+ end=\w+ \(size=(\w+)\)")],
        "imports": lines(r" - .* <- (.*)"),
        "exports": lines(r' - .* -> "(.*)"'),
        "functions": [int(index) for index in lines(r" - func\[\d+\] sig=(\d+)(?: <.*>)?$")],
        "elements": [int(count) for count in lines(r" - segment\[\d+\] flags=.* count=(\d+)")],
        "data": [int(size) for size in lines(r" - segment\[\d+\].* size=(\d+)")],
        "names": [(int(index), name) for index, name in lines(r" - func\[(\d+)\] <(.*)>$")],
        "instructions": [plain(name) for name in lines(r" \w+: [0-9a-f ]+\| +(?!local\[)([a-z][\w.]*)")],
        "integers": [int(number) % 2**32 for number in lines(r" \w+: [0-9a-f ]+\| +i32\.const (-?\d+)")],
    }


PEER = Peer("wasm", files, ours, lambda paths: [read(path) for path in paths])
