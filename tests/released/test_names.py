"""Queued tasks, links and codes from 0.1.0 keep working, though the modules they name have moved.

The link and the code below were printed by that release.
"""

from datetime import datetime

import pytest

from blockbook.background import celery
from blockbook.background.jobs import JOBS
from blockbook.people.first_start import is_setup_code
from blockbook.people.links import WelcomeLinks
from blockbook.people.models import Person
from tests.alerts.running import UNDER_WAY, worked
from tests.railway import new_line

JOB_NAMES = {
    "blockbook.alerts.chores.watch_the_lines",
    "blockbook.alerts.chores.escalate",
    "blockbook.alerts.chores.check_the_server_clock",
    "blockbook.evidence.chores.make_checkpoints",
    "blockbook.inquiry.chores.keep_states",
    "blockbook.training.chores.work_the_robots",
    "blockbook.webhooks.chores.send_webhooks",
}


@pytest.fixture
def secret_key(settings):
    settings.SECRET_KEY = "a key that was made for this test alone"


def test_every_released_job_keeps_its_name():
    assert JOBS.keys() >= JOB_NAMES


def test_a_queued_task_still_runs(committing):
    line = worked(new_line("telephone"), *UNDER_WAY, hours=1)
    celery.app.tasks["blockbook.chore"]("blockbook.alerts.chores.watch_the_lines")
    assert line.alerts.get().kind == "train_overdue"


def test_a_welcome_link_still_signs_in(secret_key, db, client, monkeypatch):
    monkeypatch.setattr(WelcomeLinks, "_now", lambda self: datetime(2026, 1, 5, 13))  # noqa: DTZ001
    Person.objects.create(pk=7, username="anna", password="!")
    client.get("/welcome/7/d1xlc0-3b29a2f5e85aa4406de8208f5ba917cd/")
    assert client.session["_auth_user_id"] == "7"


def test_a_set_up_code_is_still_accepted(secret_key):
    assert is_setup_code("75af5-f3dca-f03f1-f108c")
