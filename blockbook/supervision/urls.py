from django.urls import path

from blockbook.supervision import views

urlpatterns = [
    path("dashboard/", views.all_lines, name="all-lines"),
    path("lines/<slug:line>/dashboard/", views.dashboard, name="dashboard"),
]
