"""The SQLite file: records with checksums, written in transactions.

A connection lasts for one reading or writing, so a disk that comes back is simply found again.
"""

import json
import os
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from hypodesk.workspace.project.encoding import Record
from hypodesk.workspace.project.kinds import UnknownError, require_known
from hypodesk.workspace.project.ledger import Key, Records

SUFFIX = ".hypodesk"
# Step n turns the records of version n + 1 into those of the next.
MIGRATIONS: tuple[Callable[[Records], Records], ...] = ()

_APPLICATION_ID = b"HYPD"
_SCHEMA = f"""
    PRAGMA page_size = 16384;
    PRAGMA application_id = {int.from_bytes(_APPLICATION_ID)};
    BEGIN;
    CREATE TABLE head (checksum INTEGER NOT NULL);
    INSERT INTO head VALUES (0);
    CREATE TABLE records (
        part TEXT NOT NULL, name TEXT NOT NULL, checksum INTEGER NOT NULL,
        value TEXT NOT NULL, arrays BLOB NOT NULL, PRIMARY KEY (part, name)
    );
    COMMIT;
"""


class ChangedElsewhereError(Exception):
    """The file is no longer as we left it."""


def current_version() -> int:
    return len(MIGRATIONS) + 1


def version_of(path: Path) -> int | None:
    """From the header, without SQLite touching the file. None if it is not a project."""
    with path.open("rb") as file:
        header = file.read(100)
    if header.startswith(b"SQLite format 3\0") and header[68:72] == _APPLICATION_ID:
        return int.from_bytes(header[60:64])
    return None


def create(path: Path) -> None:
    path.touch(exist_ok=False)
    with _connection(path) as database:
        database.executescript(_SCHEMA)


def read(path: Path) -> tuple[Records, dict[Key, int], int]:
    """The records, migrated in memory; their checksums in the file; and the file's version."""
    records, checksums = {}, {}
    with _connection(path) as database:
        database.execute("BEGIN")
        (version,) = database.execute("PRAGMA user_version").fetchone()
        if version > current_version():
            raise UnknownError(f"format {version}")
        if version < 1 or database.execute("PRAGMA quick_check(1)").fetchall() != [("ok",)]:
            raise ValueError("broken pages")
        tables = database.execute("SELECT name FROM sqlite_master WHERE sql IS NOT NULL")
        names = [name for (name,) in tables if not name.startswith("sqlite_")]
        (total,) = database.execute("SELECT checksum FROM head").fetchone()
        rows = database.execute("SELECT part, name, checksum, value, arrays FROM records")
        require_known(names, ("head", "records"), "tables")
        for part, name, checksum, value, arrays in rows:
            key = part, json.loads(name)
            records[key], checksums[key] = Record(value, arrays), checksum
            if checksum != _checksum(part, name, records[key]):
                raise ValueError("a wrong checksum")
    if total != sum(checksums.values()):
        raise ValueError("missing records")
    for migrate in MIGRATIONS[version - 1 :]:
        records = migrate(records)
    return records, checksums, version


def last_event(path: Path) -> str | None:
    """The event last worked on, without reading the rest. None if that cannot be done."""
    with suppress(sqlite3.Error, ValueError), _connection(path) as database:
        for (value,) in database.execute("SELECT value FROM records WHERE part = 'view'"):
            return event if isinstance(event := json.loads(value), str) else None
    return None


def write(
    path: Path, checksums: Mapping[Key, int], written: Records, deleted: Iterable[Key]
) -> dict[Key, int]:
    """One transaction on a file that has these checksums. Gives those that it then has."""
    after = dict(checksums)
    with _mending(path), _connection(path) as database:
        database.execute("PRAGMA synchronous = EXTRA")
        database.execute("BEGIN IMMEDIATE")
        if database.execute("SELECT checksum FROM head").fetchone() != (sum(after.values()),):
            raise ChangedElsewhereError
        for key in deleted:
            after.pop(key, None)
            database.execute(
                "DELETE FROM records WHERE part = ? AND name = ?", (key[0], json.dumps(key[1]))
            )
        for key, record in written.items():
            part, name = key[0], json.dumps(key[1])
            after[key] = _checksum(part, name, record)
            row = part, name, after[key], *record
            database.execute("INSERT OR REPLACE INTO records VALUES (?, ?, ?, ?, ?)", row)
        database.execute("UPDATE head SET checksum = ?", (sum(after.values()),))
        database.execute(f"PRAGMA user_version = {current_version()}")
        database.execute("COMMIT")
    return after


def remove_journal(path: Path) -> None:
    """SQLite would apply one that a crash left behind to the next file of that name."""
    path.with_name(f"{path.name}-journal").unlink(missing_ok=True)


@contextmanager
def _connection(path: Path) -> Iterator[sqlite3.Connection]:
    """Closing it takes back a transaction that was not committed."""
    # With an empty authority, so that a Windows share is taken for a path and not for a host.
    address = f"file://{'/' if path.drive[1:] == ':' else ''}{quote(os.fsencode(path.as_posix()))}"
    address += "?mode=rw"
    with closing(sqlite3.connect(address, uri=True, isolation_level=None, timeout=2)) as database:
        database.execute("PRAGMA trusted_schema = OFF")
        yield database


@contextmanager
def _mending(path: Path) -> Iterator[None]:
    """A failed write can leave the file whole only with its journal, until SQLite next reads it."""
    try:
        yield
    except sqlite3.Error:
        with suppress(sqlite3.Error), _connection(path) as database:
            database.execute("SELECT checksum FROM head").fetchall()
        raise


def _checksum(part: str, name: str, record: Record) -> int:
    return zlib.crc32(record.arrays, zlib.crc32(f"{part}\n{name}\n{record.value}".encode()))
