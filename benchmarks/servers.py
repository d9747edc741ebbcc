"""Sets up installations in a temporary folder and a database made for the run."""

import os
import shutil
import subprocess
import sys
import tempfile
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.parse import urlsplit

import psycopg

from benchmarks.client import Connection
from tests.services import ROOT, Process, free_port


class Installation(ExitStack):
    settings = "blockbook.settings"

    def __init__(self, postgres, kept=None, checkout=None):
        """If `kept` gives a name, the folder and database are kept for reuse."""
        super().__init__()
        self.checkout = (checkout or ROOT).resolve()
        self.manage = str(self.checkout / "manage.py")
        name = f"blockbook_bench_{kept or uuid.uuid4().hex[:8]}".replace("-", "_")
        self.folder = Path(tempfile.gettempdir(), name + "_postgres" * bool(postgres))
        self.folder.mkdir(exist_ok=True)
        if not kept:
            self.callback(shutil.rmtree, self.folder)
        self.env = os.environ | {
            "DJANGO_SETTINGS_MODULE": self.settings,
            "BLOCKBOOK_DATA": str(self.folder),
            "DATABASE_URL": postgres and self._database(postgres, name, kept),
            "REDIS_URL": "",
            "PYTHONPATH": str(self.checkout),
        }
        self.token = self.prepare().split()[-1]

    def _database(self, url, name, kept):
        def execute(statement):
            with psycopg.connect(url, autocommit=True) as connection:
                connection.execute(statement)

        with suppress(psycopg.errors.DuplicateDatabase):
            execute(f'CREATE DATABASE "{name}"')
        if not kept:
            self.callback(execute, f'DROP DATABASE "{name}" WITH (FORCE)')
        return urlsplit(url)._replace(path=name).geturl()

    def python(self, *words):
        return subprocess.check_output([sys.executable, *words], env=self.env, cwd=ROOT, text=True)

    def prepare(self):
        return self.python(self.manage, "token", "benchmark", "--admin")

    def serve(self, **env):
        port = free_port()
        command = (sys.executable, self.manage, "serve", "--port", port)
        return self.enter_context(Process(*command, env=self.env | env, port=port))

    def connect(self, server):
        return Connection(server.port, f"Authorization: Bearer {self.token}")

    def new_line(self, server, name, posts=2):
        ids = [f"p{number}" for number in range(1, posts + 1)]
        description = {
            "id": name,
            "kind": "training",
            "posts": [{"id": post, "km": 5 * at} for at, post in enumerate(ids)],
            "sections": [
                {"id": f"s{at + 1}", "system": "telephone", "posts": ids[at : at + 2]}
                for at in range(posts - 1)
            ],
        }
        self.connect(server).request("/api/v1/lines/", description, 201)
        return f"/api/v1/lines/{name}/operations/"


class Baseline(Installation):
    settings = "benchmarks.baseline.settings"

    def prepare(self):
        return self.python("-m", "benchmarks.baseline.prepare")

    def serve(self, workers):
        """Uses gunicorn's default worker class, because threads make it slower."""
        port = free_port()
        command = (sys.executable, "-m", "gunicorn", "django.core.wsgi:get_wsgi_application()")
        options = ("--bind", f"127.0.0.1:{port}", "--workers", workers)
        server = Process(
            *command, *options, "--log-level", "error", env=self.env, port=port
        ).start()
        # Terminate gunicorn gracefully, because its workers would survive a kill.
        self.callback(server.process.wait)
        self.callback(server.process.terminate)
        return server

    def connect(self, server):
        return Connection(server.port, f"Authorization: Token {self.token}")
