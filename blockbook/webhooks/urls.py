from django.urls import path

from blockbook.webhooks import views

urlpatterns = [
    path("webhooks/", views.webhooks, name="webhooks"),
    path("webhooks/<int:endpoint>/", views.change, name="webhook-change"),
    path("webhooks/attempts/<int:attempt>/resend/", views.resend, name="webhook-resend"),
]
