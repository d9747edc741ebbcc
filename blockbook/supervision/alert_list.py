"""A line's open alerts, each with what this person can do about it."""

from dataclasses import dataclass
from datetime import datetime

from django.utils.formats import date_format, number_format
from django.utils.translation import gettext as _

from blockbook.alerts.acknowledgements import may_acknowledge
from blockbook.alerts.kinds import RESOLVED_BY
from blockbook.alerts.models import Alert
from blockbook.desk.buttons import Button, button_for
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit
from interlock import Due, LineState
from interlock.model.clock import time_of_day


@dataclass(frozen=True)
class AlertRow:
    alert: Alert
    visit: Visit
    state: LineState

    def _when(self, moment: datetime) -> str:
        zone = self.visit.line.layout.zone
        day, time = moment.astimezone(zone).date(), time_of_day(moment, zone)
        today = line_clock(self.visit.line).date()
        return time if day == today else f"{date_format(day, 'j M')} {time}"

    @property
    def since(self) -> str:
        return self._when(self.alert.opened_at)

    @property
    def acknowledged(self) -> str:
        return self._when(self.alert.acknowledged_at) if self.alert.acknowledged_at else ""

    @property
    def place(self) -> str:
        layout, section = self.visit.line.layout, self.alert.section
        return layout.section_name(section) if section in layout.sections else ""

    @property
    def words(self) -> str:
        """Return what the reporter wrote. A watchdog's alert has no reporter."""
        latest = self.alert.latest
        return str(latest.record.operation.fields.get("text") or "") if latest else ""

    @property
    def km(self) -> str:
        latest = self.alert.latest
        km = latest.record.operation.fields.get("km") if latest else None
        return "" if km is None else _("km %(km)s") % {"km": number_format(km)}

    @property
    def whereabouts(self) -> list[str]:
        """List the section, the kilometre and the reporting post, unless the alert names them."""
        says, latest = str(self.alert), self.alert.latest
        found = ["" if self.place in says else self.place, self.km]
        post = self.visit.line.layout.post_name(latest.post) if latest else ""
        if post and post not in says.replace(self.place, ""):
            found.append(_("Reported from %(post)s") % {"post": post})
        return [each for each in found if each]

    @property
    def may_acknowledge(self) -> bool:
        return may_acknowledge(self.visit.rights, self.visit.line.layout)

    @property
    def awaited(self) -> list[str]:
        """List the posts that must confirm what is in the section before traffic can resume."""
        layout, section = self.visit.line.layout, self.alert.section
        stop = self.state.sections[section].stop if self.place else None
        if self.alert.kind != "traffic_stopped" or stop is None:
            return []
        ends = layout.sections[section].ends
        return [layout.posts[end].name for end in ends if end not in stop.clear]

    @property
    def post(self) -> str:
        """Return the post at which to enter the remedy: where the alert arose, if known."""
        posts, latest = self.visit.line.layout.sections[self.alert.section].posts, self.alert.latest
        return latest.post if latest and latest.post in posts else posts[0]

    @property
    def remedy(self) -> Button | None:
        layout, section = self.visit.line.layout, self.alert.section
        op = RESOLVED_BY.get(self.alert.kind)
        if op and self.place and self.visit.rights.may(layout, self.state, op, self.post, section):
            return button_for(layout, section, [Due(self.post, op)])
        return None


def alert_rows(visit: Visit, state: LineState) -> list[AlertRow]:
    alerts = visit.line.alerts.open().select_related("latest").worst_first()
    return [AlertRow(alert, visit, state) for alert in alerts]
