from django.urls import path

from blockbook.guide import views

urlpatterns = [
    path("", views.guide, name="guide"),
    path("glossary/", views.glossary, name="glossary"),
    path("rules/", views.rules, name="rules"),
]
