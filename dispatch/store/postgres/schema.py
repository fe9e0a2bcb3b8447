"""A zone's tables in PostgreSQL, and bringing older ones up to them.

A script is sent as one message, which the server runs as one transaction. So a daemon that
freezes cannot leave one half done, with its locks held.
"""

from dispatch.store.database import check_version
from dispatch.store.postgres.session import Session

# The lease comes before any migration, which only its holder may run. Its shape is for ever.
_FOUNDATION = """
    SELECT pg_advisory_xact_lock(hashtext('{schema}'));
    CREATE SCHEMA IF NOT EXISTS {schema};
    CREATE TABLE IF NOT EXISTS lease (holder TEXT NOT NULL, expires_at TIMESTAMPTZ NOT NULL);
    INSERT INTO lease SELECT '', '-infinity' WHERE NOT EXISTS (SELECT FROM lease);
"""

# Script n takes a zone from version n to n + 1. A released script is never edited.
MIGRATIONS = (
    """
    CREATE TABLE meta (
        version INTEGER NOT NULL,
        checkpoint_seq BIGINT NOT NULL DEFAULT 0,
        is_backup INTEGER NOT NULL DEFAULT 0,
        writer TEXT NOT NULL DEFAULT '',
        links BYTEA
    );
    INSERT INTO meta (version) VALUES (0);
    CREATE TABLE journal (
        seq BIGINT PRIMARY KEY,
        received_at DOUBLE PRECISION NOT NULL,
        type TEXT NOT NULL,
        event TEXT NOT NULL
    );
    CREATE INDEX journal_by_time ON journal (received_at);
    CREATE TABLE changes (
        seq BIGINT NOT NULL,
        position INTEGER NOT NULL,
        kind TEXT NOT NULL,
        id TEXT NOT NULL,
        value TEXT,
        PRIMARY KEY (seq, position)
    );
    CREATE TABLE checkpoint (
        kind TEXT NOT NULL,
        id TEXT NOT NULL,
        value TEXT NOT NULL,
        PRIMARY KEY (kind, id)
    );
    """,
)
VERSION = len(MIGRATIONS)


def version_of(session: Session) -> int:
    """0 if the zone has no journal yet. Raises ValueError if it is not for this release."""
    if not _has_table(session, "meta"):
        return 0
    ((version,),) = session.connection.execute("SELECT version FROM meta")
    check_version(version, VERSION)
    return int(version)


def lay_foundation(session: Session) -> None:
    encoding = session.connection.info.parameter_status("server_encoding")
    if encoding not in ("UTF8", "SQL_ASCII"):
        raise ValueError(f"its encoding is {encoding}; create the database with ENCODING 'UTF8'")
    if not _has_table(session, "lease"):
        session.connection.execute(_FOUNDATION.format(schema=session.address.schema))


def migrate(session: Session) -> None:
    for version in range(version_of(session), VERSION):
        session.connection.execute(f"{MIGRATIONS[version]} UPDATE meta SET version = {version + 1}")


def _has_table(session: Session, name: str) -> bool:
    ((found,),) = session.connection.execute("SELECT to_regclass(%s)", [name])
    return found is not None
