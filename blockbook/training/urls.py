from django.urls import path

from blockbook.training import fresh_start_views, views

urlpatterns = [
    path("training/", views.instructor, name="training"),
    path("training/report/", views.trainee_report, name="training-report"),
    path("training/works-train/", views.works_train, name="works-train"),
    path("fresh-start/", fresh_start_views.fresh_start_page, name="fresh-start"),
]
