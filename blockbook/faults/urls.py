from django.urls import path

from blockbook.faults import views

urlpatterns = [path("faults/", views.register, name="faults")]
