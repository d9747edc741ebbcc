from django.urls import path

from blockbook.evidence import views

urlpatterns = [
    path("", views.evidence, name="evidence"),
    path("export/", views.journal, name="evidence-export"),
    path("public-key/", views.public_key, name="evidence-key"),
    path("checkpoints/<int:number>/", views.checkpoint, name="evidence-checkpoint"),
]
