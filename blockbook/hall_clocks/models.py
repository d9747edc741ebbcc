from django.db import models
from django.utils.translation import gettext_lazy as _

from blockbook.lines.models import Line
from blockbook.people.actor_names import shown_name
from blockbook.webhooks.models import LONGEST_URL
from interlock import Actor

LONGEST_NAME = 60
LONGEST_REASON = 120


class Source(models.TextChoices):
    MRCLOCK = "mrclock", "MRClock"
    JMRI = "jmri", "JMRI"
    TELLURIAN = "tellurian", "Tellurian"


class Trouble(models.TextChoices):
    NETWORK = "network", _("The server cannot use the network for MRClock. Its log says why.")
    FORBIDDEN = "forbidden", _("The clock's address is not allowed.")
    UNREACHABLE = "unreachable", _("The clock does not answer at this URL.")
    UNREADABLE = "unreadable", _("What answers at this URL is not a clock that can be followed.")
    NAMELESS = "nameless", _("Give the name of the clock to follow.")


class FollowedClock(models.Model):
    """It is written under the line's lock, and only when something has changed."""

    line = models.OneToOneField(Line, models.CASCADE, related_name="followed_clock")
    source = models.CharField(max_length=16, choices=Source)
    name = models.CharField(max_length=LONGEST_NAME, blank=True)
    url = models.CharField(max_length=LONGEST_URL, blank=True)
    hall_network = models.BooleanField(default=False)
    since = models.DateTimeField(help_text="What was heard before this moment no longer counts.")

    taken_up = models.BooleanField(default=False, help_text="The clock has given its time.")
    lost = models.BooleanField(default=False)
    reached = models.DateTimeField(null=True, help_text="The hall's time at the last correction.")
    went_back_to = models.TimeField(null=True, help_text="A jump that awaits a fresh start.")
    trouble = models.CharField(max_length=16, choices=Trouble, blank=True)
    others = models.JSONField(default=list, help_text="The names of other clocks that were heard.")

    def __str__(self) -> str:
        return self.name or self.get_source_display()


class ServedClock(models.Model):
    line = models.OneToOneField(Line, models.CASCADE, related_name="served_clock")
    name = models.CharField(max_length=LONGEST_NAME)
    trouble = models.CharField(max_length=16, choices=Trouble, blank=True)

    def __str__(self) -> str:
        return self.name


class StopRequest(models.Model):
    line = models.ForeignKey(Line, models.CASCADE, related_name="clock_stop_requests")
    actor = models.TextField()
    name = models.TextField()
    posts = models.TextField(blank=True)
    reason = models.CharField(max_length=LONGEST_REASON)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["line", "actor"], name="one_stop_request_each")
        ]

    def __str__(self) -> str:
        return f"{self.name}: {self.reason}"

    @property
    def asker(self) -> str:
        return shown_name(Actor(self.actor, self.name))


class Lease(models.Model):
    """Its one row says which process listens and sends for the whole installation."""

    holder = models.CharField(max_length=32)
    until = models.DateTimeField()

    def __str__(self) -> str:
        return self.holder
