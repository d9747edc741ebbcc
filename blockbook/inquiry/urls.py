from django.urls import path

from blockbook.inquiry import views

urlpatterns = [
    path("figures/", views.all_figures, name="all-figures"),
    path("lines/<slug:line>/journal/", views.journal, name="journal"),
    path("lines/<slug:line>/journal/<int:seq>/", views.entry, name="entry"),
    path("lines/<slug:line>/journal/train/", views.train, name="train-story"),
    path("lines/<slug:line>/figures/", views.line_figures, name="figures"),
]
