from django.apps import AppConfig


class HallClocksConfig(AppConfig):
    name = "blockbook.hall_clocks"

    def ready(self) -> None:
        from blockbook.hall_clocks.following import on_clock_set
        from blockbook.hall_clocks.switches import on_archived
        from blockbook.journal.archiving import archived
        from blockbook.training.clock import clock_set

        clock_set.connect(on_clock_set)
        archived.connect(on_archived)
