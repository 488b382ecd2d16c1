"""`protobuf` against `protoc --decode_raw`, on messages that protoc encodes and on its own description of a schema."""
import codecs
import random
from pathlib import Path
from typing import Any, Iterator

from peer import Facts, Peer, run, run_raw

SCHEMA = """
    syntax = "proto2";
    // What an ant knows.
    message Ant {
      optional int64 age = 1;
      optional sint32 turn = 2;
      optional double weight = 3;
      optional fixed32 mark = 4;
      repeated string words = 16;
      optional bytes scent = 2047;
      repeated uint32 steps = 2048 [packed = true];
      repeated group Load = 5 { optional Ant carried = 1; }
      repeated Ant followers = 536870911;
      map<string, bool> likes = 6;
    }
"""


def ant(rng: random.Random, depth: int) -> str:
    """In the text format."""
    scent = "".join(f"\\{byte:03o}" for byte in rng.randbytes(rng.randrange(6)))
    fields = [f"age: {rng.getrandbits(64) - 2**63 >> rng.randrange(64)}", f"turn: {rng.randint(-999, 999)}",
              f"weight: {rng.random()}", f"mark: {rng.getrandbits(32)}", f'scent: "{scent}"',
              f"words: {rng.choices(['', 'hi', 'fourmi é', 'nest' * 40], k=2)}",
              f"steps: {[rng.randrange(300) for _ in range(rng.randrange(4))]}", 'likes { key: "sugar" value: true }']
    if depth > 0:
        fields += [f"followers {{ {ant(rng, depth - 1)} }}", f"Load {{ carried {{ {ant(rng, depth - 1)} }} }}"]
    return " ".join(field for field in fields if rng.random() < 0.8)


def files(folder: Path, how_many: int) -> list[Path]:
    (folder / "ant.proto").write_text(SCHEMA)
    run("protoc", "--include_source_info", "--descriptor_set_out=schema.pb", "ant.proto", folder=folder)
    for seed in range(how_many):
        text = ant(random.Random(seed), 3).encode()
        (folder / f"{seed}.pb").write_bytes(run_raw("protoc", "--encode=Ant", "ant.proto", folder=folder, stdin=text))
    return sorted(folder.glob("*.pb"))


def lines(fields: Any) -> Iterator[tuple[str, object]]:
    for field in fields:
        number = str(field["number"])
        label, value = field["value"].popitem()
        if label in ("Message", "Group"):
            yield number, "{"
            yield from lines(value if label == "Group" else value["fields"])
            yield "}", ""
        elif label in ("Text", "Bytes"):
            yield number, value.encode() if label == "Text" else bytes.fromhex(value)
        else:
            yield number, {"Varint": "{}", "Fixed32": "0x{:08x}", "Fixed64": "0x{:016x}"}[label].format(value)


def read(path: Path) -> Facts:
    rows = [line.strip().partition(" ") for line in
            run_raw("protoc", "--decode_raw", stdin=path.read_bytes()).decode("ascii").splitlines()]
    return {"fields": [(number.rstrip(":"),
                        codecs.decode(value[1:-1], "unicode_escape").encode("latin-1") if value[:1] == '"' else value)
                       for number, _, value in rows]}


PEER = Peer("protobuf", files, lambda message: {"fields": list(lines(message))},
            lambda paths: [read(path) for path in paths])
