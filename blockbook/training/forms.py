"""The forms of the instructor's page. Each performs its own action."""

from datetime import datetime
from typing import Any

from django import forms
from django.http import QueryDict
from django.utils.translation import gettext_lazy as _

from blockbook.inquiry.forms import PeriodForm
from blockbook.people.access import Visit
from blockbook.training import mishaps
from blockbook.training.clock import set_by_hand
from blockbook.training.clock_times import (
    before_first_train,
    goes_far_back,
    read_setting,
    train_entries,
)
from blockbook.training.leftovers import leftovers
from blockbook.training.models import Robot
from blockbook.training.report import fault_name
from blockbook.training.robot_posts import NO_ROBOT, place_robots
from interlock import Layout, Malformed
from interlock.model.words import gettext_noop, say

DUTIES = [(NO_ROBOT, _("no robot")), *Robot.Duty.choices]


def _posts(layout: Layout) -> list[tuple[str, str]]:
    return [(post.id, post.name) for post in layout.posts.values()]


class FarBack(Exception):
    """The clock would go so far back that a fresh start is probably meant."""

    def __init__(self, time: datetime) -> None:
        super().__init__(time)
        self.time = time


class ActionForm(forms.Form):
    name: str
    card: str
    """This is the id of the card that holds the form on the page."""

    def __init__(self, visit: Visit, data: QueryDict | None = None) -> None:
        super().__init__(data, auto_id=f"{self.name}-%s")
        self.line, self.rights = visit.line, visit.rights
        self.offer(self.line.layout)

    def offer(self, layout: Layout) -> None:
        """Fill in the choices that depend on the line."""

    def choices(self, name: str, choices: list[tuple[str, str]]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = choices

    def check_setting(self, time: datetime | None) -> None:
        """A line on which nothing has happened has nothing to clear, so its clock is just set."""
        line = self.line
        if time and goes_far_back(line, time) and (train_entries(line).exists() or leftovers(line)):
            raise FarBack(time)

    def do(self, given: dict[str, Any]) -> None:
        raise NotImplementedError


class Pace(ActionForm):
    name, card = "pace", "time"
    rate = forms.FloatField(label=_("Speed"), required=False)
    paused = forms.NullBooleanField()
    first_train = forms.BooleanField(required=False)

    def do(self, given: dict[str, Any]) -> None:
        time = before_first_train(self.line) if given["first_train"] else None
        if given["first_train"] and not time:
            raise Malformed("", say(gettext_noop("The line has no timetable.")))
        self.check_setting(time)
        set_by_hand(self.line, self.rights, time=time, rate=given["rate"], paused=given["paused"])


class Setting(ActionForm):
    name, card = "setting", "time"
    time = forms.CharField(
        label=_("Set the clock to"),
        widget=forms.TextInput({"autocomplete": "off", "placeholder": "08:05"}),
        help_text=_("08:05 stays on the line's day. For another day, write 2031-03-19 08:05."),
    )

    def do(self, given: dict[str, Any]) -> None:
        time = read_setting(self.line, given["time"])
        self.check_setting(time)
        set_by_hand(self.line, self.rights, time=time)


class OneRobot(ActionForm):
    name, card = "robot", "robots"
    robot = forms.CharField(label=_("Robot"))

    def do(self, given: dict[str, Any]) -> None:
        post, _colon, duty = given["robot"].partition(":")
        place_robots(self.line, self.rights, {post: duty})


class OtherPosts(ActionForm):
    name, card = "others", "robots"
    post = forms.ChoiceField(label=_("Trainee's post"))
    duty = forms.ChoiceField(
        label=_("All other posts"), choices=DUTIES, initial=Robot.Duty.TIMETABLE
    )

    def offer(self, layout: Layout) -> None:
        self.choices("post", _posts(layout))

    def do(self, given: dict[str, Any]) -> None:
        place_robots(self.line, self.rights, {given["post"]: NO_ROBOT}, given["duty"])


class Fault(ActionForm):
    name, card = "fault", "mishaps"
    instrument = forms.ChoiceField(label=_("Instrument"))
    kind = forms.ChoiceField(label=_("Fault"))

    def offer(self, layout: Layout) -> None:
        def words(post: str, far: str) -> str:
            names = {"post": layout.posts[post].name, "far": layout.posts[far].name}
            return _("%(post)s, towards %(far)s") % names

        ends = mishaps.instruments(layout)
        self.choices("instrument", [(f"{p}:{s.id}", words(p, s.far_end(p))) for p, s in ends])
        # Some rows differ only in their moment.
        rows = [(a, f"{fault_name(a)}: {_(f.moment)}") for a, f in mishaps.TABLE.items()]
        wires = [(kind, fault_name(kind)) for kind in (mishaps.BELL, mishaps.TELEPHONE)]
        self.choices("kind", rows + wires)

    def do(self, given: dict[str, Any]) -> None:
        post, section = given["instrument"].split(":")
        mishaps.spring(self.line, self.rights, post, given["kind"], section=section)


class WrongClock(ActionForm):
    name, card = "wrong_clock", "mishaps"
    post = forms.ChoiceField(label=_("Post"))
    minutes = forms.IntegerField(
        label=_("Minutes fast"), initial=3, help_text=_("With a minus sign it is slow.")
    )

    def offer(self, layout: Layout) -> None:
        self.choices("post", _posts(layout))

    def do(self, given: dict[str, Any]) -> None:
        post, minutes = given["post"], given["minutes"]
        mishaps.spring(self.line, self.rights, post, mishaps.CLOCK, minutes=minutes)


class Failure(ActionForm):
    name, card = "failure", "mishaps"
    train = forms.CharField(label=_("Train"))

    def do(self, given: dict[str, Any]) -> None:
        section, _colon, train = given["train"].partition(":")
        mishaps.fail_train(self.line, self.rights, section, train)


class Withdrawal(ActionForm):
    name, card = "withdrawal", "mishaps"
    mishap = forms.IntegerField(label=_("Fault"))

    def do(self, given: dict[str, Any]) -> None:
        mishaps.withdraw(self.line, self.rights, given["mishap"])


ACTION_FORMS = {
    form.name: form
    for form in (Pace, Setting, OneRobot, OtherPosts, Fault, WrongClock, Failure, Withdrawal)
}


class ReportForm(PeriodForm):
    post = forms.ChoiceField(label=_("Post"))
    field_order = ["post"]

    def __init__(self, data: dict[str, Any], layout: Layout) -> None:
        super().__init__(data)
        self.fields["post"] = forms.ChoiceField(label=_("Post"), choices=_posts(layout))
