from django.apps import AppConfig
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

SHORTEST_SECRET = 32


class EvidenceConfig(AppConfig):
    name = "blockbook.evidence"

    def ready(self) -> None:
        # The public key lets anybody try guesses at the secret, as fast as they like.
        if 0 < len(settings.SIGNING_KEY) < SHORTEST_SECRET:
            raise ImproperlyConfigured(
                f"BLOCKBOOK_SIGNING_KEY must be at least {SHORTEST_SECRET} random characters"
            )
