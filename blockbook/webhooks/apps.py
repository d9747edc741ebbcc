from ipaddress import ip_network

from django.apps import AppConfig
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured


class WebhooksConfig(AppConfig):
    name = "blockbook.webhooks"

    def ready(self) -> None:
        # These need the models, which load after this module.
        from blockbook.alerts.signals import alert_changed
        from blockbook.journal.writer import committed
        from blockbook.webhooks import jobs

        committed.connect(jobs.on_entries)
        alert_changed.connect(jobs.on_alert)
        for network in settings.BLOCKBOOK_WEBHOOK_NETWORKS:
            try:
                ip_network(network)
            except ValueError as error:
                raise ImproperlyConfigured(f"BLOCKBOOK_WEBHOOK_NETWORKS: {error}") from None
