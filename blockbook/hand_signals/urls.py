from django.urls import path

from blockbook.hand_signals import detonators, views

urlpatterns = [
    path("hand-signals/", views.covering, name="hand-signals"),
    path("hand-signals/distances/", views.distances, name="hand-signal-distances"),
    path("hand-signals/head-and-tail/", views.head_and_tail, name="head-and-tail"),
    path("hand-signals/codes/", views.codes, name="hand-signal-codes"),
    path(
        "lines/<slug:line>/posts/<slug:post>/detonators/", detonators.detonators, name="detonators"
    ),
]
