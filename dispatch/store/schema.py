"""The SQLite tables, and bringing an older file up to them."""

import sqlite3

from dispatch.store.database import check_version

APPLICATION_ID = int.from_bytes(b"DSPT")

# Script n takes a file from version n to n + 1. A released script is never edited.
MIGRATIONS = (
    """
    CREATE TABLE meta (
        zone TEXT NOT NULL,
        checkpoint_seq INTEGER NOT NULL DEFAULT 0,
        is_backup INTEGER NOT NULL DEFAULT 0
    );
    CREATE TABLE journal (
        seq INTEGER PRIMARY KEY,
        received_at REAL NOT NULL,
        type TEXT NOT NULL,
        event TEXT NOT NULL
    );
    CREATE INDEX journal_by_time ON journal (received_at);
    CREATE TABLE changes (
        seq INTEGER NOT NULL,
        position INTEGER NOT NULL,
        kind TEXT NOT NULL,
        id TEXT NOT NULL,
        value TEXT
    );
    CREATE INDEX changes_by_seq ON changes (seq, position);
    CREATE TABLE checkpoint (
        kind TEXT NOT NULL,
        id TEXT NOT NULL,
        value TEXT NOT NULL,
        PRIMARY KEY (kind, id)
    );
    """,
)
VERSION = len(MIGRATIONS)


def version_of(db: sqlite3.Connection) -> int:
    """The file's schema version, or 0 if it is empty. Raises ValueError if it is not for us."""
    (application_id,) = db.execute("PRAGMA application_id").fetchone()
    (version,) = db.execute("PRAGMA user_version").fetchone()
    if application_id != APPLICATION_ID:
        if db.execute("SELECT 1 FROM sqlite_master").fetchone():
            raise ValueError("it is another program's database")
        return 0
    check_version(version, VERSION)
    return int(version)


def migrate(db: sqlite3.Connection) -> None:
    for version in range(version_of(db), VERSION):
        db.executescript(
            f"""BEGIN IMMEDIATE;
            {MIGRATIONS[version]}
            PRAGMA application_id = {APPLICATION_ID};
            PRAGMA user_version = {version + 1};
            COMMIT;"""
        )
