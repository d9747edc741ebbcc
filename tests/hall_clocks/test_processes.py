"""A real server, or real Celery workers, follow a sender on loopback."""

from contextlib import ExitStack

import pytest

from blockbook.hall_clocks import sockets, switches
from blockbook.hall_clocks.models import Lease
from blockbook.lines.models import Line
from tests.hall_clocks.hall import packet
from tests.railway import INSTRUCTOR, new_line
from tests.services import command, eventually, free_port

pytestmark = pytest.mark.slow


def follows(speed):
    sockets.send(packet(speed=speed, active="no"))
    return Line.objects.get().clock_rate == speed


def test_the_server_follows_and_gives_up_its_lease_at_the_end(committing, port, settings):
    line, web = new_line(), free_port()
    with command("serve", "--port", str(web), port=web, BLOCKBOOK_MRCLOCK=settings.MRCLOCK):
        switches.follow(line, INSTRUCTOR, "mrclock", "Hall")
        eventually(lambda: follows(5))
        first = Lease.objects.get()
        switches.stop_following(line, INSTRUCTOR)
        eventually(lambda: Lease.objects.get().until < first.until)


def test_a_second_worker_takes_over_from_one_that_dies(committing, port, settings, redis_server):
    switches.follow(new_line(), INSTRUCTOR, "mrclock", "Hall")
    env = {"BLOCKBOOK_MRCLOCK": settings.MRCLOCK, "REDIS_URL": redis_server.url}
    with ExitStack() as running:
        running.enter_context(command("beat", **env))
        first = running.enter_context(command("worker", **env))
        eventually(lambda: follows(5))
        holder = Lease.objects.get().holder
        running.enter_context(command("worker", **env))
        first.kill()
        eventually(lambda: follows(6))
        assert Lease.objects.get().holder != holder
