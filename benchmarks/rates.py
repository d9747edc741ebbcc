"""Measures operations a second, alternating with the baseline so that both meet the same noise."""

from itertools import count, cycle, islice
from statistics import median

from benchmarks.client import rate, trains
from benchmarks.servers import Baseline, Installation

CONNECTIONS, BATCH_CONNECTIONS, BATCH, ROUNDS = 8, 2, 1000, 7


def one_by_one(connection, path, **more):
    operations = trains(**more)
    return lambda: bool(connection.request(path, next(operations), 201))


def in_batches(connection, path):
    operations = trains()

    def send():
        answer = connection.request(
            f"{path}batch/", {"operations": list(islice(operations, BATCH))}
        )
        assert answer.endswith(b'"refusal":null}')
        return BATCH

    return send


def measure(postgres, seconds):
    with Installation(postgres) as ours, Baseline(postgres) as baseline:
        servers, numbers, loads = [ours.serve(), ours.serve()], count(1), {}

        def our_clients(client, processes, connections=CONNECTIONS):
            return [
                client(ours.connect(server), ours.new_line(server, f"l{next(numbers)}"))
                for server in islice(cycle(servers[:processes]), connections)
            ]

        sections = count(1)
        for processes in (1, 2):
            server = baseline.serve(processes)
            loads[f"baseline, {processes} process(es)"] = [
                one_by_one(baseline.connect(server), f"/sections/{next(sections)}/operations/")
                for _ in range(CONNECTIONS)
            ]
            loads[f"single, {processes} process(es)"] = our_clients(one_by_one, processes)
            loads[f"batches, {processes} process(es)"] = our_clients(
                in_batches, processes, BATCH_CONNECTIONS
            )

        def run(clients):
            # A short run warms the caches.
            rate(clients, 0.3)
            return rate(clients, seconds)

        rounds = [{name: run(clients) for name, clients in loads.items()} for _ in range(ROUNDS)]
    return {f"{name}, operations/s": round(median(r[name] for r in rounds)) for name in loads}
