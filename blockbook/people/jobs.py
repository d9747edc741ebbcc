from django.contrib.sessions.backends.db import SessionStore

from blockbook.background.jobs import job
from blockbook.db.transactions import writing


@job("blockbook.people.remove_expired_sessions", every=3600)
def remove_expired_sessions() -> None:
    """Django ignores an expired session, but never deletes its row by itself."""
    with writing():
        SessionStore.clear_expired()
