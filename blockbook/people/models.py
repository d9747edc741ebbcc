import hashlib
import secrets
import unicodedata
from collections.abc import Collection
from typing import Any, ClassVar

from django.contrib.auth.base_user import AbstractBaseUser, BaseUserManager
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models
from django.db.models.functions import Lower
from django.utils.translation import gettext_lazy as _

from blockbook.db.prepared import first, prepared
from blockbook.lines.models import Line
from blockbook.people import guest_names
from interlock import Actor, Role

ROLES = {
    Role.SIGNALLER.value: _("signaller"),
    Role.SUPERVISOR.value: _("station master"),
    Role.OFFICER.value: _("officer"),
    Role.TECHNICIAN.value: _("technician"),
    Role.VIEWER.value: _("viewer"),
    Role.ADMINISTRATOR.value: _("administrator"),
}
_REORDERING = ("LRE", "RLE", "LRO", "RLO", "LRI", "RLI", "FSI")
NAME_TAKEN = _("Somebody already has this user name.")


def _check_name(name: str, exclude: Collection[str] | None) -> None:
    """A name stands in the books, so it must show, and must not break or reverse a row."""
    kinds = {unicodedata.category(sign) for sign in name}
    reorders = any(unicodedata.bidirectional(sign) in _REORDERING for sign in name)
    shows = not name or any(kind[0] in "LNPS" for kind in kinds)
    if "name" not in (exclude or ()) and (reorders or not shows or kinds & {"Cc", "Zl", "Zp"}):
        raise ValidationError({"name": _("Write the name on one line, in signs that can be seen.")})


class People(BaseUserManager["Person"]):
    def get_by_natural_key(self, username: str | None) -> "Person":
        # A phone's keyboard capitalises the first letter.
        return self.called(username or "").get()

    def called(self, username: str) -> models.QuerySet["Person"]:
        """Ignores case. SQLite, and PostgreSQL in the C locale, do that only for ASCII."""
        found = self.filter(username__iexact=username)
        if username.isascii() or found.exists():
            return found
        names = self.values_list("username", flat=True)
        alike = [name for name in names if name.upper() == username.upper()]
        return self.filter(username=alike[0]) if len(alike) == 1 else found


class Accounts(People):
    def get_queryset(self) -> models.QuerySet["Person"]:
        return super().get_queryset().filter(guest_of=None)


class Person(AbstractBaseUser):
    """A person is deactivated and never deleted, because the journal names people by their id."""

    username = models.CharField(
        _("user name"), max_length=60, unique=True, validators=[UnicodeUsernameValidator()]
    )
    name = models.CharField(
        _("full name"), max_length=100, blank=True, help_text=_("As it will stand in the books.")
    )
    email = models.EmailField(_("e-mail address"), blank=True)
    is_active = models.BooleanField(_("may sign in"), default=True)
    is_admin = models.BooleanField(_("administrator of every line"), default=False)
    # The field has no choices, so a new language needs no migration. Blank means the browser's.
    language = models.CharField(_("language"), max_length=15, blank=True, default="")
    # This is the line on whose page the account was made: see `accounts.may_alter`.
    home = models.ForeignKey(Line, models.SET_NULL, null=True, blank=True, related_name="+")
    # A guest is a signaller of this meeting and nothing else, and has no appointment.
    guest_of = models.ForeignKey(
        Line, models.CASCADE, null=True, blank=True, editable=False, related_name="guests"
    )

    # Sessions use the first manager. Whatever lists or changes accounts never finds a guest.
    with_guests: ClassVar[People] = People()
    objects: ClassVar[Accounts] = Accounts()
    USERNAME_FIELD = "username"

    class Meta:
        ordering = ["username"]
        verbose_name = _("person")
        verbose_name_plural = _("people")
        constraints = [
            models.UniqueConstraint(
                Lower("username"),
                name="one_person_a_name",
                violation_error_message=NAME_TAKEN,
            ),
            models.CheckConstraint(
                condition=models.Q(guest_of=None) | models.Q(is_admin=False),
                name="no_guest_administers",
            ),
        ]

    def __str__(self) -> str:
        return guest_names.marked(self.name) if self.is_guest else self.name or self.username

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        # Django normalises only afterwards, which can add spaces and make the name too long.
        self.username = self.normalize_username(self.username)
        super().clean_fields(exclude)
        _check_name(self.name, exclude)

    def clean(self) -> None:
        """The constraint may ignore case only in ASCII. Two who are already stored can stay."""
        super().clean()
        unchecked = self.pk is None and not self.username.isascii()
        if unchecked and Person.with_guests.called(self.username).exists():
            raise ValidationError({"username": NAME_TAKEN})

    @property
    def is_guest(self) -> bool:
        return self.guest_of_id is not None

    @property
    def actor(self) -> Actor:
        if self.is_guest:
            return Actor(f"guest:{self.pk}", str(self))
        return Actor(f"person:{self.pk}", guest_names.unmarked(str(self)))


class Appointment(models.Model):
    """One role of one person on one line."""

    person = models.ForeignKey(Person, models.CASCADE, related_name="appointments")
    line = models.ForeignKey(Line, models.CASCADE, related_name="appointments")
    role = models.CharField(max_length=20, choices=ROLES)

    class Meta:
        constraints = [models.UniqueConstraint("person", "line", "role", name="one_appointment")]

    def __str__(self) -> str:
        return f"{self.person}, {self.get_role_display()}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if self.person.is_guest:
            raise PermissionDenied(_("A guest cannot be given a role."))
        super().save(*args, **kwargs)


class Invitation(models.Model):
    """The one link by which a person may choose a password. Only its hash is kept."""

    person = models.OneToOneField(Person, models.CASCADE, related_name="invitation")
    issuer = models.ForeignKey(Person, models.CASCADE, related_name="+")
    digest = models.CharField(max_length=64)
    expires_at = models.DateTimeField()

    def __str__(self) -> str:
        return str(self.person)


def _digest(secret: str) -> str:
    # A secret has 256 random bits, so a fast hash is as safe as a slow one.
    return hashlib.sha256(secret.encode()).hexdigest()


class Token(models.Model):
    """An integration's key. Without a line, it is an administrator's or a viewer's of them all."""

    name = models.CharField(max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    line = models.ForeignKey(Line, models.CASCADE, null=True, blank=True, related_name="tokens")
    role = models.CharField(max_length=20, choices=ROLES)
    posts = models.JSONField(default=list, blank=True)
    created_at = models.DateTimeField(auto_now_add=True)
    revoked_at = models.DateTimeField(null=True, blank=True)

    is_authenticated = True

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        super().clean_fields(exclude)
        _check_name(self.name, exclude)

    @classmethod
    def opened_by(cls, secret: str) -> "Token | None":
        return first(_good_token(_digest(secret)))

    def new_secret(self) -> str:
        """Gives the token a secret. Only its hash is kept, so it can be shown only once."""
        secret = f"bb_{secrets.token_urlsafe(32)}"
        self.digest = _digest(secret)
        return secret

    @property
    def is_active(self) -> bool:
        return self.revoked_at is None

    @property
    def is_admin(self) -> bool:
        return self.line_id is None and self.role == Role.ADMINISTRATOR

    @property
    def actor(self) -> Actor:
        return Actor(f"token:{self.pk}", guest_names.unmarked(self.name))


@prepared
def _good_token(digest: str) -> models.QuerySet[Token]:
    return Token.objects.filter(digest=digest, revoked_at=None).order_by()
