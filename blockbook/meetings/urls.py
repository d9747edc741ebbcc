from django.urls import path

from blockbook.meetings import join_views, organiser_views

urlpatterns = [
    path("join/", join_views.join_by_code, name="join-by-code"),
    path("join/<slug:code>/", join_views.join, name="join"),
    path("lines/<slug:line>/change-post/", join_views.change_post, name="change-post"),
    path("lines/<slug:line>/operators/", organiser_views.operators, name="operators"),
    path("lines/<slug:line>/operators/qr-codes/", organiser_views.join_sheet, name="join-sheet"),
]
