"""How far a long command has got, on standard error. A short one says nothing."""

from time import monotonic

from django.core.management.base import OutputWrapper
from django.utils.translation import gettext as _


class Progress:
    def __init__(self, stream: OutputWrapper, last: int | None = None) -> None:
        self.stream, self.last, self.shown = stream, last, False
        self.in_place = stream.isatty()
        self.pause = 0.25 if self.in_place else 2
        self.due = monotonic() + self.pause

    def __enter__(self) -> "Progress":
        return self

    def __call__(self, seq: int) -> None:
        if (now := monotonic()) < self.due:
            return
        self.due, self.shown = now + self.pause, True
        words = _("at entry %(seq)d of %(last)d") if self.last else _("at entry %(seq)d")
        text = words % {"seq": seq, "last": self.last}
        self.stream.write(text, style_func=str, ending="\r" if self.in_place else "\n")
        self.stream.flush()

    def __exit__(self, *error: object) -> None:
        if self.shown and self.in_place:
            self.stream.write(" " * 60, style_func=str, ending="\r")
