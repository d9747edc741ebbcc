from django.db import models
from django_fsm import FSMField, transition
from simple_history.models import HistoricalRecords


class Section(models.Model):
    phase = FSMField(default="at_rest")
    train = models.CharField(max_length=20, blank=True)
    history = HistoricalRecords()

    def __str__(self):
        return self.phase

    @transition(phase, "at_rest", "asked")
    def a(self): ...

    @transition(phase, "asked", "accepted")
    def b(self): ...

    @transition(phase, "accepted", "announced")
    def c(self): ...

    @transition(phase, "announced", "running")
    def cz(self): ...

    @transition(phase, "running", "cleared")
    def d(self): ...

    @transition(phase, "cleared", "at_rest")
    def dz(self): ...
