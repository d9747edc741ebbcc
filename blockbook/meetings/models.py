from django.db import models
from django.urls import reverse
from django.utils import timezone

from blockbook.lines.models import Line


class JoinCode(models.Model):
    """A meeting's one code. It is kept readable, because the organiser shows it again and again."""

    line = models.OneToOneField(Line, models.CASCADE, primary_key=True, related_name="join_code")
    code = models.CharField(max_length=16, unique=True)
    expires_at = models.DateTimeField(help_text="By the server's clock, not the line's.")

    def __str__(self) -> str:
        return self.line_id

    @property
    def has_run_out(self) -> bool:
        return self.expires_at <= timezone.now()

    @property
    def grouped(self) -> str:
        half = len(self.code) // 2
        return f"{self.code[:half]}-{self.code[half:]}"

    def path(self, post: str = "") -> str:
        return reverse("join", args=[self.grouped], query={"post": post} if post else None)
