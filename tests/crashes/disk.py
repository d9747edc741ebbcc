"""Two ways to leave a server without room. Neither fills a real disk."""

import errno
import resource
import subprocess
from contextlib import contextmanager


class Tmpfs:
    name = "a tmpfs of its own"

    def __init__(self, folder):
        self.folder = folder

    def mount(self, megabytes):
        words = ["mount", "-t", "tmpfs", "-o", f"size={megabytes}m", "tmpfs", self.folder]
        return subprocess.run(words, capture_output=True).returncode == 0

    def unmount(self):
        subprocess.run(["umount", self.folder], check=True)

    @contextmanager
    def full(self, server):
        assert self.folder.is_mount()
        ballast = self.folder / "ballast"
        try:
            with ballast.open("wb", buffering=0) as file:
                try:
                    while True:
                        file.write(bytes(2**20))
                except OSError as error:
                    if error.errno != errno.ENOSPC:
                        raise
                yield
        finally:
            ballast.unlink()


class SizeLimit:
    name = "RLIMIT_FSIZE on the server"

    @contextmanager
    def full(self, server):
        pid, limit = server.process.pid, resource.RLIMIT_FSIZE
        before = resource.prlimit(pid, limit)
        resource.prlimit(pid, limit, (0, before[1]))
        try:
            yield
        finally:
            resource.prlimit(pid, limit, before)
