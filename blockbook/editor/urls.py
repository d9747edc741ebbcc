from django.urls import path

from blockbook.editor import file_views, views

urlpatterns = [
    path("new-line/", views.new_line, name="new-line"),
    path("new-line/timetable/", file_views.line_from_file, name="line-from-file"),
    path("lines/<slug:line>/edit/", views.edit_line, name="edit-line"),
    path("lines/<slug:line>/copy/", views.copy_line, name="copy-line"),
    path("lines/<slug:line>/description.toml", views.download, name="line-description"),
]
