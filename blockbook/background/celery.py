"""Runs the jobs as Celery tasks, for `worker`, `beat` and `celery --app` with this module."""

import os
import threading
from contextlib import ExitStack
from typing import Any

import django
from celery import Celery, signals
from django.apps import apps
from django.conf import settings

from blockbook.background import broker, redis_urls
from blockbook.background.jobs import JOBS
from blockbook.db import timeouts

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "blockbook.settings")
if not apps.ready:
    django.setup()

TASK = "blockbook.chore"
"""Tasks that an earlier release left in the queue have this name, so it must not change."""

app = Celery("blockbook", broker=redis_urls.for_celery(settings.REDIS_URL))
app.conf.update(
    task_default_queue=broker.QUEUE,
    task_ignore_result=True,
    # By default a silent broker holds the caller for over a minute.
    task_publish_retry=False,
    broker_connection_timeout=2,
    broker_transport_options={"socket_connect_timeout": 2, "socket_timeout": 5},
    broker_connection_retry_on_startup=True,
    broker_connection_max_retries=None,
    beat_schedule_filename=str(settings.DATA / "beat"),
    beat_schedule={
        # Tasks never expire, because the worker would judge that by another clock than beat's.
        name: {"task": TASK, "args": [name], "schedule": job.every}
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


class QueuedOnce(app.Task):  # type: ignore[name-defined,misc]
    """Keeps the queue short while the worker is away. Both beat and nudges come through here."""

    def apply_async(self, args: Any, kwargs: Any = None, **options: Any) -> Any:
        if not broker.has_room_for(args[0]):
            return None
        options["headers"] = {**(options.get("headers") or {}), broker.JOB_HEADER: args[0]}
        # Beat's saved schedule may still hold an earlier release's expiry.
        return super().apply_async(args, kwargs, **options | {"expires": None})


_RUNS_AT_ONCE = 2
_running = {name: threading.Semaphore(_RUNS_AT_ONCE) for name in JOBS}


@app.task(name=TASK, base=QueuedOnce)
def run_job(name: str) -> None:
    """Drops a run of a job that is stuck, so that it cannot take all the worker's threads."""
    if _running[name].acquire(blocking=False):
        try:
            JOBS[name].run()
        finally:
            _running[name].release()
