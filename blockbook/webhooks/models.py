from typing import Self

from django.db import models
from django.db.models import Exists, F, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from blockbook.lines.models import Line
from blockbook.webhooks import sealing

LONGEST_URL = 500


class Endpoints(models.QuerySet["Endpoint"]):
    def due(self) -> Self:
        """Selects the endpoints that have messages, are not backing off, and are not leased."""
        now = timezone.now()
        head = Line.objects.filter(pk=OuterRef("line"), seq__gt=OuterRef("cursor"))
        behind = Q(Exists(head), entries=True)
        queued = Q(Exists(QueuedMessage.objects.filter(endpoint=OuterRef("pk"))))
        return self.filter(behind | queued, active=True, due_at__lte=now, leased_until__lte=now)

    def with_backlog(self) -> "models.QuerySet[Endpoint]":
        behind = models.Case(
            models.When(entries=True, then=F("line__seq") - F("cursor")),
            default=0,
            output_field=models.BigIntegerField(),
        )
        return self.annotate(waiting=behind + models.Count("queue")).order_by("id")


class Endpoint(models.Model):
    """Its times are the server's, not the line's: a paused exercise must not stop a retry."""

    line = models.ForeignKey(Line, models.CASCADE, related_name="endpoints")
    url = models.CharField(max_length=LONGEST_URL)
    sealed_secret = models.TextField()
    entries = models.BooleanField(default=True)
    alerts = models.BooleanField(default=True)
    active = models.BooleanField(default=True)
    created_at = models.DateTimeField(default=timezone.now)

    cursor = models.PositiveBigIntegerField(help_text="Entries after this one are yet to be sent.")
    attempts_made = models.PositiveBigIntegerField(default=0)
    failures = models.PositiveIntegerField(default=0, help_text="Since the last delivery.")
    rejections = models.PositiveIntegerField(default=0, help_text="Of the message now due.")
    due_at = models.DateTimeField(default=timezone.now)
    lease = models.UUIDField(null=True)
    leased_until = models.DateTimeField(default=timezone.now)

    objects = Endpoints.as_manager()

    def __str__(self) -> str:
        return self.url

    @property
    def secret(self) -> str:
        """Raises `sealing.WrongKeys`."""
        return sealing.unseal(self.sealed_secret)

    @secret.setter
    def secret(self, secret: str) -> None:
        self.sealed_secret = sealing.seal(secret)


class Message(models.Model):
    message_id = models.CharField(max_length=40, help_text="The `webhook-id` header.")
    type = models.CharField(max_length=40)
    seq = models.PositiveBigIntegerField(null=True, help_text="Of the entry, if it is one.")
    body = models.TextField()

    class Meta:
        abstract = True

    def contents(self) -> dict[str, object]:
        return {name: getattr(self, name) for name in ("message_id", "type", "seq", "body")}


class QueuedMessage(Message):
    """Holds an alert or a resend. A new entry needs no row, because the cursor tracks entries."""

    endpoint = models.ForeignKey(Endpoint, models.CASCADE, related_name="queue")
    after = models.PositiveBigIntegerField(help_text="It takes its turn after this entry.")

    class Meta:
        db_table = "webhooks_owed"  # The table keeps its released name.
        constraints = [models.UniqueConstraint(fields=["endpoint", "message_id"], name="owed_once")]

    def __str__(self) -> str:
        return self.message_id


class SetAsideMessage(Message):
    """Keeps a message that was rejected too often, until it is resent."""

    endpoint = models.ForeignKey(Endpoint, models.CASCADE, related_name="set_aside")

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["endpoint", "message_id"], name="set_aside_once")
        ]

    def __str__(self) -> str:
        return self.message_id


class Outcome(models.TextChoices):
    DELIVERED = "delivered", _("Delivered")
    REJECTED = "rejected", _("Not accepted")
    TIMEOUT = "timeout", _("No answer in time")
    UNREACHABLE = "unreachable", _("Connection failed")
    UNKNOWN_HOST = "unknown_host", _("Host not found")
    FORBIDDEN = "forbidden_address", _("Address not allowed")
    SET_ASIDE = "set_aside", _("Rejected too often, set aside")
    WRONG_KEYS = "wrong_keys", _("This server’s keys do not open the secret")


class Attempt(Message):
    endpoint = models.ForeignKey(Endpoint, models.CASCADE, related_name="attempts", db_index=False)
    number = models.PositiveBigIntegerField()
    at = models.DateTimeField()
    milliseconds = models.PositiveIntegerField()
    outcome = models.CharField(max_length=20, choices=Outcome)
    status = models.PositiveSmallIntegerField(null=True, help_text="The answer's HTTP status.")
    detail = models.CharField(max_length=200, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["endpoint", "number"], name="one_attempt_a_number")
        ]

    def __str__(self) -> str:
        return f"{self.message_id} {self.outcome}"
