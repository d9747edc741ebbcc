import secrets
import threading

from django.utils import timezone

from blockbook.background.jobs import job
from blockbook.hall_clocks import lease
from blockbook.hall_clocks.keeper import Keeper, is_wanted


@job("blockbook.hall_clocks.keep", every=2)
def keep_the_clocks() -> None:
    start_keeper()


def start_keeper() -> threading.Thread | None:
    """Starts a keeper if one is needed and no process has one.

    It has a thread of its own, because a socket must stay open between the runs of a job.
    """
    if not is_wanted():
        return None
    ended, holder = lease.ended_at(), secrets.token_hex(16)
    if (ended and ended > timezone.now()) or not lease.take(holder):
        return None
    thread = threading.Thread(
        target=Keeper(ended).run, args=(holder,), name="hall-clocks", daemon=True
    )
    thread.start()
    return thread
