from datetime import timedelta

from django.contrib.sessions.models import Session
from django.test import Client
from django.utils import timezone

from blockbook.background.jobs import JOBS
from tests.railway import new_person


def test_expired_sign_ins_are_removed_and_others_stay(db):
    gone, staying = Client(), Client()
    gone.force_login(new_person("gone"))
    Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1))
    staying.force_login(new_person("staying"))
    JOBS["blockbook.people.remove_expired_sessions"]()
    assert Session.objects.get().pk == staying.session.session_key
