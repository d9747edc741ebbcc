from django.urls import path

from blockbook.timetables import views

urlpatterns = [
    path("", views.timetable, name="timetable"),
    path("confirm/", views.confirm, name="timetable-confirm"),
    path("sample/", views.sample_sheet, name="timetable-sample"),
    path("<slug:day>/", views.one_day, name="timetable-day"),
]
