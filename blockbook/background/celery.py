"""Runs the jobs as Celery tasks, for `worker`, `beat` and `celery --app` with this module."""

import os
from contextlib import ExitStack

import django
from celery import Celery, signals
from django.apps import apps
from django.conf import settings

from blockbook.background.jobs import JOBS
from blockbook.db import timeouts

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "blockbook.settings")
if not apps.ready:
    django.setup()

TASK = "blockbook.chore"
"""Tasks that an earlier release left in the queue have this name, so it must not change."""

app = Celery("blockbook", broker=settings.REDIS_URL)
app.conf.update(
    task_default_queue="blockbook",
    task_ignore_result=True,
    # By default a silent broker holds the caller for over a minute.
    task_publish_retry=False,
    broker_connection_timeout=2,
    broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 5},
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    beat_schedule_filename=str(settings.DATA / "beat"),
    beat_schedule={
        # A run that could not start in time is overtaken by the next.
        name: {
            "task": TASK,
            "args": [name],
            "schedule": job.every,
            "options": {"expires": job.every},
        }
        for name, job in JOBS.items()
    },
)


@signals.setup_logging.connect
def skip_celery_logging(**kwargs: object) -> None:
    """Stops Celery from setting up its own logging, which would not hide secrets."""


_until_exit = ExitStack()


@signals.worker_init.connect
def set_database_timeouts(**kwargs: object) -> None:
    _until_exit.enter_context(timeouts.in_service())


@app.task(name=TASK)
def run_job(name: str) -> None:
    JOBS[name].run()
