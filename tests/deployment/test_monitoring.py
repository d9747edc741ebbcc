import pytest
from django.db import OperationalError
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from prometheus_client.parser import text_string_to_metric_families

from blockbook.alerts.kinds import KINDS
from blockbook.people.models import Token
from blockbook.people.tokens import issue_token, revoke
from blockbook.server.monitoring import metrics
from blockbook.server.monitoring.installation import Installation
from interlock import Role
from tests.api.calls import bearer, request
from tests.railway import new_line, new_person, work
from tests.services import free_port


def token(role=Role.VIEWER, line=None):
    return {"Authorization": f"Bearer {issue_token('Prometheus', role, line)}"}


@pytest.fixture
def scrape(client, monkeypatch):
    monkeypatch.setattr(metrics, "INSTALLATION", Installation())

    def samples():
        text = client.get("/metrics", headers=token()).text
        return {
            (each.name.removeprefix("blockbook_"), *each.labels.values()): each.value
            for family in text_string_to_metric_families(text)
            for each in family.samples
        }

    return samples


def test_a_server_is_ready_without_redis(client, db, settings):
    assert client.get("/readyz").json()["redis"] == "unused"
    settings.REDIS_URL = f"redis://127.0.0.1:{free_port()}/0"
    response = client.get("/readyz")
    assert response.status_code == 200
    assert response.json() == {"ready": True, "database": "ok", "migrations": "ok", "redis": "away"}


@pytest.mark.slow
def test_redis_is_reported(client, db, settings, redis_server):
    settings.REDIS_URL = redis_server.url
    assert client.get("/readyz").json()["redis"] == "ok"


def test_a_server_is_not_ready_before_its_migrations(client, db):
    MigrationRecorder.Migration.objects.filter(app="journal").delete()
    response = client.get("/readyz")
    assert (response.status_code, response.json()["migrations"]) == (503, "pending")


def test_a_server_is_not_ready_without_its_database(client, db, monkeypatch):
    def lost(*args, **kwargs):
        raise OperationalError

    headers = token()
    with monkeypatch.context() as patch:
        patch.setattr("django.db.backends.utils.CursorWrapper.execute", lost)
        ready, figures = client.get("/readyz"), client.get("/metrics", headers=headers)
    assert (ready.status_code, ready.json()["database"], figures.status_code) == (503, "away", 503)


def test_metrics_are_for_a_token_of_every_line(client, line):
    revoked = token()
    revoke(Token.objects.all())
    client.force_login(
        new_person("administrator", is_admin=True), "django.contrib.auth.backends.ModelBackend"
    )
    for headers, status in (
        ({}, 401),
        (revoked, 401),
        (token(Role.VIEWER, line), 403),
        (token(Role.ADMINISTRATOR, line), 403),
        (token(Role.VIEWER), 200),
        (token(Role.ADMINISTRATOR), 200),
    ):
        assert client.get("/metrics", headers=headers).status_code == status


def test_entries_alerts_and_the_backlog_are_counted(line, scrape):
    assert scrape()["entries_total", "accepted"] == 0
    line.refresh_from_db()
    line.endpoints.create(url="https://hooks.example/", cursor=line.seq)
    line.endpoints.create(url="https://hooks.example/", cursor=0, active=False)
    for op in ("A", "B", "B"):
        work(line, "p1", op, train="1")
    kind, now = next(iter(KINDS)), timezone.now()
    for closed in (None, now):
        line.alerts.create(kind=kind, says={}, opened_at=now, opened_seq=1, closed_at=closed)
    for found in (scrape(), scrape()):
        assert (found["entries_total", "accepted"], found["entries_total", "refused"]) == (1, 2)
        assert (found["open_alerts", kind], found["webhook_backlog",]) == (1, 3)


def test_a_caller_cannot_invent_a_label(client, db, scrape):
    scrape()
    client.get("/nowhere-1")
    before = scrape()
    client.generic("BREW", "/nowhere-2")
    after = scrape()
    assert after.keys() == before.keys()
    (key,) = (
        k for k in after if k[0] == "request_duration_seconds_count" and "none" in k and "4xx" in k
    )
    assert after[key] == before[key] + 1


def test_open_streams_are_counted(site, scrape):
    line = new_line()
    with request(site, "/lines/line/events/", bearer()) as response:
        work(line, "p1", "remark", text="Once this arrives, the stream is open.")
        next(text for text in response if text.startswith(b"data:"))
        assert scrape()["open_streams",] == 1
