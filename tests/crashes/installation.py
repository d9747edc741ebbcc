"""Blockbook as it runs in service, in a temporary folder and on loopback."""

import os
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from tests.crashes.disk import SizeLimit, Tmpfs
from tests.crashes.postgres import Postgres
from tests.services import ROOT, Process, Redis, eventually, free_port
from tests.webhooks.receiver import NETWORKS

PROGRAM = (sys.executable, "-m", "tests.crashes.program")
INHERITED = ("PATH", "HOME", "TMPDIR", "LD_LIBRARY_PATH")
"""No more than these, so that no setting can point at a real service."""


class Command(Process):
    def __init__(self, *words, env, log, port=None):
        super().__init__(*PROGRAM, *words, env=env, port=port)
        self.log = log

    def launch(self):
        output = {"stdout": self.log, "stderr": self.log}
        self.process = subprocess.Popen(self.command, env=self.env, cwd=ROOT, **output)

    def wait(self):
        if self.port:
            eventually(self._listens)

    def start(self):
        self.launch()
        self.wait()


class Installation(ExitStack):
    """`victims` has the processes that may be killed, by kind."""

    def _folder(self):
        return Path(self.enter_context(tempfile.TemporaryDirectory(prefix="blockbook-crash-")))

    def _prepare(self):
        self.log = self.enter_context((self._folder() / "log").open("ab"))
        self.data = self._folder()
        self.env = {name: os.environ[name] for name in INHERITED if name in os.environ} | {
            "BLOCKBOOK_DATA": str(self.data),
            "BLOCKBOOK_WEBHOOK_NETWORKS": ",".join(NETWORKS),
            "PYTHONUTF8": "1",
        }

    def _command(self, *words, port=None):
        command = Command(*words, env=self.env, log=self.log, port=port)
        command.launch()
        self.callback(command.kill)
        return command

    def _serve(self, count):
        made = self.run("token", "crash", "--admin")
        assert made.returncode == 0, made.stderr
        self.token = made.stdout.split()[-1]
        self.ports = [free_port() for _ in range(count)]
        servers = [self._command("serve", "--port", port, port=port) for port in self.ports]
        self.victims = {"server": servers}

    def on_postgresql(self):
        self._prepare()
        postgres = Postgres(self._folder(), self.log)
        postgres.start()
        self.callback(postgres.stop)
        redis = self.enter_context(Redis(self._folder()))
        self.env |= {"DATABASE_URL": postgres.url, "REDIS_URL": redis.url}
        self._serve(2)
        self._command("beat")
        worker = self._command("worker")
        self.victims |= {"PostgreSQL": [postgres], "Redis": [redis], "worker": [worker]}
        self.disk = None

    def on_sqlite(self, megabytes):
        """Without `megabytes`, or where mounting is not allowed, a size limit stands in."""
        self._prepare()
        self.disk = Tmpfs(self.data)
        if megabytes and self.disk.mount(megabytes):
            self.callback(self.disk.unmount)
        else:
            self.disk = SizeLimit()
        self._serve(1)

    def run(self, *words):
        how = {"env": self.env, "cwd": ROOT, "capture_output": True, "text": True, "timeout": 600}
        return subprocess.run([*PROGRAM, *words], **how)

    def end_of_log(self):
        return Path(self.log.name).read_text(errors="replace")[-6000:]
