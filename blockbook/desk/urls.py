from django.urls import path

from blockbook.desk import operation_views, overview, views

urlpatterns = [
    path("", overview.line, name="line"),
    path("live/", views.live, name="live"),
    path("posts/<slug:post>/", views.desk, name="desk"),
    path("posts/<slug:post>/operation/", operation_views.operation, name="operation"),
    path("posts/<slug:post>/officer/", views.officer, name="officer"),
    path("sections/<slug:section>/", views.both_ends, name="both-ends"),
]
