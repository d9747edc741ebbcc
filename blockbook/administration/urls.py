from django.urls import path

from blockbook.administration import installation_views, line_views

urlpatterns = [
    path("installation/", installation_views.installation, name="installation"),
    path("installation/backup/", installation_views.backup, name="backup"),
    path("lines/<slug:line>/archive/", line_views.archive, name="archive-line"),
    path("lines/<slug:line>/delete/", line_views.delete, name="delete-line"),
]
