"""Real processes that a test starts, and ends again."""

import os
import socket
import subprocess
import sys
import time
from pathlib import Path

from django.db import connection

ROOT = Path(__file__).parent.parent


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def eventually(look, seconds=90):
    """What `look` gives once it is something. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + seconds
    while not (found := look()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.05)
    return found


class Process:
    def __init__(self, *command, env=None, port=None):
        self.command, self.env, self.port = list(map(str, command)), env, port

    def _listens(self):
        assert self.process.poll() is None, f"{self.command} has ended"
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def start(self):
        self.process = subprocess.Popen(
            self.command, env=self.env, cwd=ROOT, stdout=subprocess.DEVNULL
        )
        if self.port:
            eventually(self._listens)
        return self

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        self.kill()


class Redis(Process):
    def __init__(self, folder):
        port = free_port()
        options = ("--bind", "127.0.0.1", "--port", port, "--save", "", "--dir", folder)
        super().__init__("redis-server", *options, port=port)
        self.url = f"redis://127.0.0.1:{port}/0"


def command(*words, port=None, **env):
    """One of our commands, on the test's own database."""
    env |= {
        "DJANGO_SETTINGS_MODULE": "tests.settings_of_a_process",
        "TEST_DATABASE_NAME": str(connection.settings_dict["NAME"]),
    }
    return Process(sys.executable, "manage.py", *words, env=os.environ | env, port=port)
