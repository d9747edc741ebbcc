from django.urls import path

from blockbook.alerts import views

urlpatterns = [path("alerts/<int:alert>/acknowledge/", views.acknowledge, name="acknowledge-alert")]
