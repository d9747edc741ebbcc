"""Django's database sessions, with a prepared query, because every refresh of a desk reads one."""

from typing import Any

from django.contrib.sessions.backends import db
from django.contrib.sessions.models import Session
from django.db.models import QuerySet
from django.utils import timezone

from blockbook.db.prepared import first, prepared


@prepared
def _with_key(key: str) -> QuerySet[Session]:
    return Session.objects.filter(pk=key)


class SessionStore(db.SessionStore):
    """Django signs a session with its store's class name, so this keeps the name of its base."""

    def load(self) -> dict[str, Any]:
        session = first(_with_key(self.session_key or ""))
        if session and session.expire_date > timezone.now():
            return self.decode(session.session_data)
        return super().load()
