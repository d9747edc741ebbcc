"""Measures stream latency on one server and, with PostgreSQL, across two through Redis."""

from benchmarks import streams
from benchmarks.servers import Installation
from tests.services import Redis


def _figures(site, name, **env):
    reader = site.serve(**env)
    writer = site.serve(**env) if env else reader
    site.new_line(reader, name)
    url, write_url = (f"http://127.0.0.1:{server.port}" for server in (reader, writer))
    found = streams.measure(
        url, site.token, name, reader.process.pid, entries=100, write_url=write_url
    )
    return {
        f"200 streams, {name}, {what}": found[what] for what in ("p50_ms", "p99_ms", "peak_rss_mb")
    }


def measure(postgres):
    with Installation(postgres) as site:
        figures = _figures(site, "one-server")
    if postgres:
        with Installation(postgres) as site, Redis(site.folder) as redis:
            figures |= _figures(site, "two-servers", REDIS_URL=redis.url)
    return figures
