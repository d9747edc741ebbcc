from django.urls import include, path

from blockbook import health

urlpatterns = [
    path("", include("blockbook.desk.urls")),
    path("", include("blockbook.people.urls")),
    path("api/v1/", include("api.urls")),
    path("healthz", health.healthz, name="healthz"),
]
