"""Shows a long command's progress on standard error. A short command shows nothing."""

from time import monotonic

from django.core.management.base import OutputWrapper
from django.utils.translation import gettext as _


class Progress:
    def __init__(self, stream: OutputWrapper, last: int | None = None) -> None:
        self.stream, self.last, self.width = stream, last, 0
        self.in_place = stream.isatty()
        self.pause = 0.25 if self.in_place else 2
        self.due = monotonic() + self.pause

    def __enter__(self) -> "Progress":
        return self

    def __call__(self, seq: int) -> None:
        if monotonic() >= self.due:
            words = _("at entry %(seq)d of %(last)d") if self.last else _("at entry %(seq)d")
            self._show(words % {"seq": seq, "last": self.last})

    def stage(self, words: str, done: int, last: int | None) -> None:
        """Shows the progress of one stage, in a command that has several."""
        if monotonic() >= self.due:
            self._show(f"{words} {done}/{last}" if last else f"{words} {done}")

    def _show(self, text: str) -> None:
        self.due, self.width = monotonic() + self.pause, max(self.width, len(text))
        if self.in_place:
            self.stream.write(text.ljust(self.width), style_func=str, ending="\r")
        else:
            self.stream.write(text, style_func=str)
        self.stream.flush()

    def __exit__(self, *error: object) -> None:
        if self.width and self.in_place:
            self.stream.write(" " * self.width, style_func=str, ending="\r")
