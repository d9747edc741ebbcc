"""A PostgreSQL cluster of the test's own, which it may kill."""

import os
import shutil
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import psycopg

from tests.services import eventually, free_port


def programs():
    """The folder of `initdb` and `postgres`, or None."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    found = debian[-1] if debian else shutil.which("initdb")
    return found and Path(found).parent


def _parent_of(pid):
    """None once the process is dead, whether or not it has been reaped."""
    with suppress(OSError):
        state, parent = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[:2]
        return None if state == "Z" else int(parent)
    return None


class Postgres:
    def __init__(self, folder, log):
        self.folder, self.port = folder, free_port()
        self.url = f"postgresql://blockbook@127.0.0.1:{self.port}/postgres"
        self.how = {"cwd": folder, "stdout": log, "stderr": log}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(folder, "postgres")
            self.how["user"] = "postgres"
        options = ("--username=blockbook", "--auth=trust", "-EUTF8", "--no-locale", "--no-sync")
        subprocess.run([programs() / "initdb", "-D", "data", *options], check=True, **self.how)

    def _answers(self):
        assert self.process.poll() is None, "PostgreSQL has ended"
        with suppress(psycopg.OperationalError), psycopg.connect(self.url):
            return True
        return False

    def start(self):
        place = ("-h", "127.0.0.1", "-p", str(self.port), "-k", self.folder)
        self.process = subprocess.Popen([programs() / "postgres", "-D", "data", *place], **self.how)
        eventually(self._answers)

    def line_stays_held(self):
        with psycopg.connect(self.url, options="-c lock_timeout=400ms") as link:
            try:
                link.execute("SELECT FROM lines_line FOR NO KEY UPDATE")
            except psycopg.errors.LockNotAvailable:
                return True
        return False

    def kill(self):
        """Its children too, or they would finish their commits in peace."""
        self.process.send_signal(signal.SIGSTOP)  # so that it neither forks nor reaps meanwhile
        pids = (int(path.name) for path in Path("/proc").glob("[0-9]*"))
        children = [pid for pid in pids if _parent_of(pid) == self.process.pid]
        for pid in children:
            os.kill(pid, signal.SIGKILL)
        self.process.kill()
        self.process.wait()
        eventually(lambda: all(_parent_of(pid) is None for pid in children))

    def stop(self):
        """Unlike a kill, this gives its shared memory back."""
        self.process.send_signal(signal.SIGQUIT)
        self.process.wait()
