from django.apps import AppConfig


class LiveConfig(AppConfig):
    name = "blockbook.live"

    def ready(self) -> None:
        # These need the models, which load after this module.
        from blockbook.journal.writer import committed
        from blockbook.live.relay import relay

        # Every process publishes, because a worker makes entries too.
        committed.connect(relay.publish)
