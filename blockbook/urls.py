from django.urls import include, path

from blockbook.desk.overview import lines
from blockbook.server.monitoring import health, metrics

handler500 = "blockbook.service.outages.server_error"

urlpatterns = [
    path("api/v1/", include("api.urls")),  # It comes first because it is used most.
    path("", lines, name="lines"),
    path("", include("blockbook.people.urls")),
    path("", include("blockbook.meetings.urls")),
    path("", include("blockbook.administration.urls")),
    path("lines/<slug:line>/", include("blockbook.desk.urls")),
    path("lines/<slug:line>/", include("blockbook.alerts.urls")),
    path("lines/<slug:line>/", include("blockbook.books.urls")),
    path("lines/<slug:line>/", include("blockbook.faults.urls")),
    path("", include("blockbook.editor.urls")),
    path("", include("blockbook.hand_signals.urls")),
    path("", include("blockbook.supervision.urls")),
    path("lines/<slug:line>/evidence/", include("blockbook.evidence.urls")),
    path("", include("blockbook.inquiry.urls")),
    path("lines/<slug:line>/", include("blockbook.webhooks.urls")),
    path("lines/<slug:line>/", include("blockbook.training.urls")),
    path("lines/<slug:line>/hall-clock/", include("blockbook.hall_clocks.urls")),
    path("lines/<slug:line>/timetable/", include("blockbook.timetables.urls")),
    path("guide/", include("blockbook.guide.urls")),
    path("lines/<slug:line>/guide/", include("blockbook.guide.urls")),
    path("healthz", health.healthz, name="healthz"),
    path("readyz", health.readyz, name="readyz"),
    path("metrics", metrics.metrics, name="metrics"),
]
