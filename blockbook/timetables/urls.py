from django.urls import path

from blockbook.timetables import train_views, views

urlpatterns = [
    path("", views.timetable, name="timetable"),
    path("confirm/", views.confirm, name="timetable-confirm"),
    path("sample/", views.sample_sheet, name="timetable-sample"),
    path("<slug:day>/", views.one_day, name="timetable-day"),
    path("<slug:day>/copy/", views.copy_day, name="timetable-copy"),
    path("<slug:day>/sheet/", views.download_day, name="timetable-sheet"),
    path("<slug:day>/train/", train_views.one_train, name="timetable-train"),
]
