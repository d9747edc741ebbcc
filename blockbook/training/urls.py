from django.urls import path

from blockbook.training import views

urlpatterns = [
    path("training/", views.instructor, name="training"),
    path("training/report/", views.trainee_report, name="training-report"),
    path("training/works-train/", views.works_train, name="works-train"),
]
