from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_out


class MeetingsConfig(AppConfig):
    name = "blockbook.meetings"

    def ready(self) -> None:
        from blockbook.meetings.guests import on_signing_out

        user_logged_out.connect(on_signing_out)
