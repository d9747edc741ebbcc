"""Measures the cost of a long journal and of a long line."""

import os
import subprocess
import sys
from contextlib import ExitStack
from statistics import median
from time import perf_counter

from benchmarks.client import Connection, trains
from benchmarks.servers import Installation
from tests.services import ROOT

ROUNDS = 120


def interleaved_medians(actions):
    """Returns each action's median in ms. The actions alternate, so all meet the same noise."""
    times = {name: [] for name in actions}
    for _round in range(ROUNDS):
        for name, action in actions.items():
            started = perf_counter()
            action()
            times[name].append(perf_counter() - started)
    return {f"{name}, ms": round(median(taken) * 1000, 2) for name, taken in times.items()}


def operation(connection, path):
    operations = trains(section="s1")
    return lambda: connection.request(path, next(operations), 201)


def filled(stack, postgres, entries, keep):
    site = stack.enter_context(Installation(postgres, keep and f"{keep}-{entries}"))
    return site, site.python("-m", "benchmarks.fill", str(entries)).strip()


def journal(postgres, entries, keep):
    """Each page is drawn after a new entry, so none comes from a cache."""
    actions = {}
    with ExitStack() as stack:
        for size in (1000, entries):
            site, session = filled(stack, postgres, size, keep)
            server = site.serve()
            page = Connection(server.port, f"Cookie: sessionid={session}").request
            actions |= {
                f"operation, {size} entries": operation(
                    site.connect(server), "/api/v1/lines/long/operations/"
                ),
                f"desk, {size} entries": lambda page=page: page("/lines/long/posts/p1/"),
                f"dashboard, {size} entries": lambda page=page: page("/lines/long/dashboard/"),
            }
        return interleaved_medians(actions)


def posts(postgres):
    with Installation(postgres) as site:
        server = site.serve()
        paths = {size: site.new_line(server, f"l{size}", size) for size in (10, 100)}
        return interleaved_medians(
            {f"operation, {n} posts": operation(site.connect(server), p) for n, p in paths.items()}
        )


def _cost(site, name, *words):
    started, command = perf_counter(), [sys.executable, "manage.py", *words]
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    process = subprocess.Popen(command, env=site.env, cwd=ROOT, **quiet)
    _pid, status, used = os.wait4(process.pid, 0)
    assert status == 0, command
    seconds = round(perf_counter() - started, 1)
    return {f"{name}, s": seconds, f"{name}, MB": round(used.ru_maxrss / 1024)}


def evidence(postgres, entries, keep):
    figures = {}
    for size in (entries // 10, entries):
        with ExitStack() as stack:
            site, _session = filled(stack, postgres, size, keep)
            file = f"{site.folder}/export.jsonl"
            stack.callback(os.remove, file)
            figures |= _cost(site, f"verify, {size} entries", "verify", "long")
            figures |= _cost(site, f"export, {size} entries", "export", "long", file)
            figures |= _cost(site, f"verify --file, {size} entries", "verify", "--file", file)
    return figures
