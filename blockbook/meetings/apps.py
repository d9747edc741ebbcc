from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_out
from django.db.models.signals import post_delete


class MeetingsConfig(AppConfig):
    name = "blockbook.meetings"

    def ready(self) -> None:
        from blockbook.meetings.guests import on_deleted, on_signing_out

        user_logged_out.connect(on_signing_out)
        post_delete.connect(on_deleted, sender="people.Person")
