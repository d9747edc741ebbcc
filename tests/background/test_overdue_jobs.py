import json
import time

import pytest
from django.urls import reverse

from blockbook.administration.job_rows import TITLES
from blockbook.alerts.overdue_jobs import Watch
from blockbook.background import broker, jobs, last_runs, scheduler, standing
from blockbook.background.jobs import JOBS, Job
from tests.api.calls import bearer
from tests.railway import new_line, new_person
from tests.services import command, eventually, free_port

WATCHDOGS = "blockbook.alerts.chores.watch_the_lines"


@pytest.fixture
def stuck(monkeypatch):
    """The server started long ago, and every job but the watchdogs has just run."""
    now = time.monotonic()
    monkeypatch.setattr(standing, "STARTED", now - 9000)
    monkeypatch.setattr(last_runs, "_ran", dict.fromkeys(JOBS, now) | {WATCHDOGS: now - 300})


def look_twice(watch):
    watch()
    watch()


def test_an_overdue_job_gives_one_alert_until_it_runs(line, stuck):
    watch = Watch()
    watch()
    assert not line.alerts.exists()
    look_twice(watch)
    assert line.alerts.open().get().kind == "jobs_overdue"
    last_runs.note(WATCHDOGS)
    watch()
    assert not line.alerts.open().exists()


@pytest.mark.parametrize("knows_the_last_runs", [False, True])
def test_a_server_that_has_just_started_leaves_the_alert_open(
    line, stuck, monkeypatch, knows_the_last_runs
):
    look_twice(Watch())
    monkeypatch.setattr(standing, "STARTED", time.monotonic())
    if not knows_the_last_runs:
        last_runs._ran.clear()
    look_twice(Watch())
    assert line.alerts.open().count() == 1


def test_a_run_that_fails_does_not_count(stuck, monkeypatch):
    monkeypatch.setattr(jobs, "close_old_connections", lambda: None)
    Job(WATCHDOGS, 5, lambda: 1 / 0).run()
    assert last_runs.ages()[WATCHDOGS] >= 300
    Job(WATCHDOGS, 5, lambda: None).run()
    assert last_runs.ages()[WATCHDOGS] < 300


def test_the_page_and_the_metrics_show_the_last_runs(db, client, stuck):
    figures = client.get("/metrics", headers=bearer()).text
    assert f'blockbook_job_overdue{{name="{WATCHDOGS}"}} 1.0' in figures
    assert figures.count("blockbook_job_last_run_timestamp_seconds{") == len(JOBS)
    client.force_login(new_person("admin", is_admin=True))
    page = client.get(reverse("installation")).text
    assert page.count("<strong>Behind time</strong>") == 1
    assert "5\xa0minutes ago" in page
    assert TITLES.keys() == JOBS.keys()


def test_the_server_alerts_without_redis_worker_or_beat(committing, stuck, settings, monkeypatch):
    settings.REDIS_URL = f"redis://127.0.0.1:{free_port()}/0"
    monkeypatch.setattr(scheduler, "_forward_nudges", lambda job, stop: None)
    monkeypatch.setattr(scheduler, "WATCHES", [Job("watch", 0, Watch())])
    line = new_line()
    with scheduler.running_jobs():
        assert eventually(line.alerts.first).kind == "jobs_overdue"


@pytest.mark.slow
def test_the_queue_stays_short_and_nothing_in_it_expires(committing, redis_server, settings):
    settings.REDIS_URL = redis_server.url
    with broker.client() as redis:

        def looks():
            return redis.info("commandstats").get("cmdstat_lrange", {}).get("calls", 0)

        with command("beat", REDIS_URL=redis_server.url):
            eventually(lambda: looks() >= 12)
        waiting = [json.loads(each)["headers"] for each in redis.lrange(broker.QUEUE, 0, -1)]
        names = [each[broker.JOB_HEADER] for each in waiting]
        assert WATCHDOGS in names
        assert len(names) == len(set(names))
        assert {each["expires"] for each in waiting} == {None}
        with command("worker", REDIS_URL=redis_server.url):
            eventually(lambda: redis.hlen(last_runs.KEY) == len(names))
    last_runs._ran.clear()
    assert last_runs.ages().keys() == set(names)
    redis_server.kill()
    assert last_runs.ages().keys() == set(names)
