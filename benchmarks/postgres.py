"""A PostgreSQL server for a benchmark or a test, on loopback, in a temporary folder."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from itertools import count
from pathlib import Path
from typing import Any, Self

import psycopg

from dispatch.daemon.broker import free_port

PASSWORD = "s3cret-w0rd"

_START_WAIT_S = 120


def programs() -> Path | None:
    """Debian keeps the server's off PATH."""
    found = [shutil.which("initdb"), *sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))]
    return next((Path(path).resolve().parent for path in found if path), None)


class Postgres:
    def __init__(self) -> None:
        if not (folder := programs()):
            raise RuntimeError("install postgresql")
        self._programs = folder
        # It refuses to run as root, and another user cannot reach pytest's folders.
        self._user = "nobody" if os.geteuid() == 0 else None
        self._folder = Path(tempfile.mkdtemp(prefix="dispatch-postgres-"))
        self._databases = count()
        self._port = free_port()

    def __enter__(self) -> Self:
        (self._folder / "password").write_text(PASSWORD)
        if self._user:
            for path in (self._folder, self._folder / "password"):
                shutil.chown(path, self._user)
        options = "-D data -U dispatch --pwfile password -A password -E UTF8 --locale C --no-sync"
        self._process = self._run("initdb", options)
        if self._process.wait():
            raise RuntimeError((self._folder / "log").read_text())
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)

    def start(self) -> None:
        """After a kill, the server refuses to start until the last of its old workers is gone."""
        options = f"-D data -h 127.0.0.1 -p {self._port} -c unix_socket_directories="
        deadline = time.monotonic() + _START_WAIT_S
        while time.monotonic() < deadline:
            if self._process.poll() is not None:
                self._process = self._run("postgres", options)
            with suppress(psycopg.OperationalError):
                sql(self._url("postgres"), "SELECT 1")
                return
            time.sleep(0.1)
        raise RuntimeError((self._folder / "log").read_text())

    def kill(self) -> None:
        """With its workers, each of which is in a process group of its own."""
        self._process.send_signal(signal.SIGSTOP)
        for row in subprocess.check_output(["ps", "-A", "-o", "ppid=,pid="]).splitlines():
            parent, pid = map(int, row.split())
            if parent == self._process.pid:
                os.kill(pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()

    def new_database(self, options: str = "") -> str:
        name = f"shop{next(self._databases)}"
        sql(self._url("postgres"), f"CREATE DATABASE {name} {options}")
        return self._url(name)

    def _url(self, database: str) -> str:
        return f"postgresql://dispatch:{PASSWORD}@127.0.0.1:{self._port}/{database}"

    def _run(self, program: str, options: str) -> "subprocess.Popen[bytes]":
        command = [str(self._programs / program), *options.split()]
        with (self._folder / "log").open("a") as log:
            return subprocess.Popen(
                command, cwd=self._folder, user=self._user, stdout=log, stderr=log
            )


def sql(url: str, statement: str) -> list[Any]:
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else []
