"""A PostgreSQL server of a test's own, on loopback, in a temporary folder."""

import os
import shutil
import signal
import subprocess
import tempfile
import time
from itertools import count
from pathlib import Path

import psycopg

from dispatch.daemon.broker import free_port
from tests.support.needs import need

PASSWORD = "s3cret-w0rd"


class Postgres:
    def __init__(self):
        found = [*sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb")), shutil.which("initdb")]
        need(any(found), "install postgresql")
        self._programs = Path(next(filter(None, found))).parent
        # It refuses to run as root, and another user cannot reach pytest's folders.
        self._user = "nobody" if os.geteuid() == 0 else None
        self._folder = Path(tempfile.mkdtemp(prefix="dispatch-postgres-"))
        self._databases = count()
        self._port = free_port()
        self._process = None

    def __enter__(self):
        (self._folder / "password").write_text(PASSWORD)
        if self._user:
            for path in (self._folder, self._folder / "password"):
                shutil.chown(path, self._user)
        options = "-D data -U dispatch --pwfile password -A password -E UTF8 --locale C --no-sync"
        assert self._run("initdb", *options.split()).wait() == 0, self._log()
        self.start()
        return self

    def __exit__(self, *_):
        self._process.send_signal(signal.SIGQUIT)
        self._process.wait()
        shutil.rmtree(self._folder, ignore_errors=True)

    def start(self):
        """After a kill, the server refuses to start until the last of its old workers is gone."""
        options = f"-D data -h 127.0.0.1 -p {self._port} -c unix_socket_directories="
        deadline = time.monotonic() + 120
        while time.monotonic() < deadline:
            if self._process is None or self._process.poll() is not None:
                self._process = self._run("postgres", *options.split())
            try:
                return sql(self._url("postgres"), "SELECT 1")
            except psycopg.OperationalError:
                time.sleep(0.1)
        raise AssertionError(self._log())

    def kill(self):
        """Each worker is in a process group of its own."""
        self._process.send_signal(signal.SIGSTOP)
        listing = ["ps", "-A", "-o", "ppid=,pid="]
        for row in subprocess.check_output(listing, text=True).splitlines():
            parent, pid = map(int, row.split())
            if parent == self._process.pid:
                os.kill(pid, signal.SIGKILL)
        self._process.kill()
        self._process.wait()

    def new_database(self, options=""):
        name = f"shop{next(self._databases)}"
        sql(self._url("postgres"), f"CREATE DATABASE {name} {options}")
        return self._url(name)

    def _url(self, database):
        return f"postgresql://dispatch:{PASSWORD}@127.0.0.1:{self._port}/{database}"

    def _run(self, program, *arguments):
        with (self._folder / "log").open("a") as log:
            command = [self._programs / program, *arguments]
            return subprocess.Popen(
                command, cwd=self._folder, user=self._user, stdout=log, stderr=log
            )

    def _log(self):
        return (self._folder / "log").read_text()


def sql(url, statement):
    with psycopg.connect(url, autocommit=True) as connection:
        cursor = connection.execute(statement)
        return cursor.fetchall() if cursor.description else []
