from django.apps import AppConfig
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db.models.signals import post_delete

SHORTEST_SECRET = 32


class EvidenceConfig(AppConfig):
    name = "blockbook.evidence"

    def ready(self) -> None:
        # This needs the models, which load after this module.
        from blockbook.evidence.checkpoint_store import remove_files

        post_delete.connect(remove_files, sender="lines.Line")
        # The public key lets anybody try guesses at the secret, as fast as they like.
        if 0 < len(settings.SIGNING_KEY) < SHORTEST_SECRET:
            raise ImproperlyConfigured(
                f"BLOCKBOOK_SIGNING_KEY must be at least {SHORTEST_SECRET} random characters"
            )
