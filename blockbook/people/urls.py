from django.contrib.auth.views import LogoutView
from django.urls import path

from blockbook.people import views

urlpatterns = [
    path("setup/", views.setup, name="setup"),
    path("sign-in/", views.SignIn.as_view(), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("password/", views.ChangePassword.as_view(), name="password"),
    path("welcome/<int:person_id>/<slug:token>/", views.welcome, name="welcome"),
]
