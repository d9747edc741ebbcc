from django.contrib.auth.views import LogoutView
from django.urls import path

from blockbook.people import language, qr_sheet, staff_views, token_views, views

urlpatterns = [
    path("setup/", views.setup, name="setup"),
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", views.ChangePassword.as_view(), name="password"),
    path("welcome/<int:person_id>/<slug:token>/", views.welcome, name="welcome"),
    path("join/<int:person_id>/<slug:secret>/", views.invitation, name="invitation"),
    path("language/", language.choose, name="language"),
    path("lines/<slug:line>/people/", staff_views.people, name="people"),
    path("lines/<slug:line>/people/list/", staff_views.pasted_list, name="people-list"),
    path("lines/<slug:line>/people/<int:person_id>/", staff_views.person, name="person"),
    path("lines/<slug:line>/tokens/", token_views.tokens, name="tokens"),
    path(
        "lines/<slug:line>/tokens/<int:token_id>/revoke/",
        token_views.revoke_token,
        name="token-revoke",
    ),
    path("lines/<slug:line>/qr-codes/", qr_sheet.qr_codes, name="qr-codes"),
]
