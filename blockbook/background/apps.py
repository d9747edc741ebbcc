from django.apps import AppConfig
from django.utils.module_loading import autodiscover_modules


class BackgroundConfig(AppConfig):
    name = "blockbook.background"

    def ready(self) -> None:
        autodiscover_modules("jobs")
