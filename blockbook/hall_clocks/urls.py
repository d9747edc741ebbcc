from django.urls import path

from blockbook.hall_clocks import views

urlpatterns = [
    path("", views.hall_clock, name="hall-clock"),
    path("ask/", views.ask_to_stop, name="clock-stop-request"),
    path("answer/", views.answer, name="clock-stop-answer"),
]
