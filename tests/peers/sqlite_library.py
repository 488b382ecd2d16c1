"""`sqlite` against SQLite itself, on databases of each encoding and several page sizes."""
import random
import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from peer import Facts, Peer

SETTINGS = [(512, "UTF-8", 0), (1024, "UTF-16le", 1), (4096, "UTF-16be", 2), (65536, "UTF-8", 0)]
SCHEMA = """
    CREATE TABLE things (a, b);
    CREATE INDEX by_b ON things (b);
    CREATE TABLE keyed (a PRIMARY KEY, b) WITHOUT ROWID;
    CREATE TABLE sizes (n INTEGER UNIQUE, half REAL AS (n / 2.0), "whole part" DOUBLE PRECISION,
                        UNIQUE (n), UNIQUE (n COLLATE NOCASE), UNIQUE ([whole part]));
    INSERT INTO sizes VALUES (1, 0), (2, 1), (3, 2.5), (4, -70000), (5, 1e18);
    CREATE VIEW few AS SELECT a FROM things LIMIT 3;
"""


def value(rng: random.Random, page_size: int) -> object:
    size = rng.choice([0, 5, 50, page_size // 4 - 30, page_size - 50, 3 * page_size]) + rng.randrange(30)
    size = size if page_size < 4096 or rng.random() < 0.1 else size % 100
    return rng.choice([None, 0, 1, rng.getrandbits(64) - 2**63 >> rng.randrange(64), rng.random(), rng.randbytes(size),
                       "".join(rng.choices("ant é🐜", k=size // 2))])


def files(folder: Path, _: int) -> list[Path]:
    rng = random.Random(3)
    for page_size, encoding, vacuum in SETTINGS:
        with closing(sqlite3.connect(folder / f"{page_size}.db")) as database:
            database.executescript(f"PRAGMA page_size = {page_size}; PRAGMA encoding = '{encoding}'; "
                                   f"PRAGMA auto_vacuum = {vacuum}; PRAGMA synchronous = OFF; {SCHEMA}")
            for index in range(500):
                row = (rng.getrandbits(64) - 2**63 >> rng.randrange(64), value(rng, page_size), value(rng, page_size))
                database.execute("INSERT OR IGNORE INTO things (rowid, a, b) VALUES (?, ?, ?)", row)
                database.execute("INSERT INTO keyed VALUES (?, ?)", (index, row[1]))
            database.execute("DELETE FROM things WHERE rowid % 3 = 0")
            database.commit()
    return sorted(folder.glob("*.db"))


def stored(value: Any) -> object:
    if value == "Null":
        return None
    label, payload = value.popitem()
    return bytes.fromhex(payload) if label == "Blob" else float(payload) if label == "Real" else payload


def ours(database: Any) -> Facts:
    rows = {each["name"]: [(cell["row_id"], *map(stored, cell["record"]["values"]))
                           for page in each["pages"] for cell in page["cells"] if cell["record"]]
            for each in database["objects"]}
    return {
        "schema": [(each["kind"], each["name"], each["table"], each["sql"]) for each in database["objects"]],
        "things": rows["things"],
        "by_b": sorted((row_id, b) for _, b, row_id in rows["by_b"]),
        "keyed": sorted(row[1:] for row in rows["keyed"]),
        "sizes": [(type(whole) is float, whole) for _, _, whole in rows["sizes"]],
        "by_size": [(type(whole) is float, row_id) for _, whole, row_id in rows["sqlite_autoindex_sizes_3"]],
        "free pages": [(sum(1 + len(trunk["leaves"]) for trunk in database["free_list"]),)],
    }


def read(path: Path) -> Facts:
    queries = {"schema": "SELECT type, name, tbl_name, sql FROM sqlite_master",
               "things": "SELECT rowid, * FROM things", "by_b": "SELECT rowid, b FROM things ORDER BY rowid",
               "keyed": "SELECT * FROM keyed", "free pages": "PRAGMA freelist_count",
               "sizes": "SELECT typeof([whole part]) = 'real', [whole part] FROM sizes ORDER BY rowid",
               "by_size": "SELECT typeof([whole part]) = 'real', rowid FROM sizes ORDER BY [whole part]"}
    with closing(sqlite3.connect(path)) as database:
        return {name: database.execute(query).fetchall() for name, query in queries.items()}


PEER = Peer("sqlite", files, ours, lambda paths: [read(path) for path in paths])
