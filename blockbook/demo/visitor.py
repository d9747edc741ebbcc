"""Seats the demo's visitor at a desk, with a train about to leave."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.http import HttpRequest
from django.utils.translation import gettext as _

from blockbook.demo.morning import EARLY_TURN, open_demo_line
from blockbook.journal.writer import enter
from blockbook.lines.clock import line_clock
from blockbook.lines.models import Line
from blockbook.people.models import Person
from blockbook.people.rights import rights_on
from blockbook.training import robots
from blockbook.training.clock import set_clock
from blockbook.training.models import Robot

POST = "heidebeek"
UNTIL_NINE = timedelta(minutes=60)
"""After this long, one train is coming in at the post and the next is about to leave."""


def open_line_for(visitor: Person) -> Line:
    """The clock stands until the visitor comes, so the train waits however long that takes."""
    line = set_clock(open_demo_line(UNTIL_NINE), EARLY_TURN, paused=True)
    # The robot takes the last train in, and leaves the next one to the visitor.
    line.robots.filter(post=POST).update(duty=Robot.Duty.ANSWERING)
    robots.work(line, at=line_clock(line))
    line.robots.filter(post=POST).update(duty=Robot.Duty.TIMETABLE)
    signing_on = {"op": "sign_on", "post": POST, "acknowledged": True}
    enter(line.pk, rights_on(line.pk, visitor), [signing_on])
    return line


def welcome(request: HttpRequest, **signal: Any) -> None:
    """Start the clock when somebody signs in."""
    line = Line.objects.get(pk="demo")
    if line.clock_paused:
        set_clock(line, EARLY_TURN, paused=False)
        advice = _(
            "You are the signaller here, and robots work the other posts. Type 3014, and press "
            "“Offer train”. Read each step before you take it, and report a train out only "
            "when it has arrived. The guide is in the menu."
        )
        messages.info(request, advice)
