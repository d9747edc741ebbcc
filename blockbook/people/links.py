"""A link that signs one person in, once."""

from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.urls import reverse

from blockbook.people.models import Person


class WelcomeLinks(PasswordResetTokenGenerator):
    """Django's tokens cover the time of the last sign-in, so that using one spends it."""

    key_salt = "blockbook.people.links"  # Links that were sent are signed with this text.


welcome_links = WelcomeLinks()


def welcome_path(person: Person) -> str:
    return reverse("welcome", args=[person.pk, welcome_links.make_token(person)])
