"""Translates the rules' reminders for display."""

from typing import Any

from blockbook.text.wording import spoken
from interlock import Layout
from interlock.model.system import Reminder


def for_display(reminder: Reminder, layout: Layout, here: str) -> dict[str, Any]:
    due = next((tick for tick in reminder.checklist if not tick.done), None)
    checklist = [
        {
            "post": layout.posts[tick.post].name,
            "label": spoken(tick.label),
            "state": "done" if tick.done else "due" if tick is due else "later",
            "yours": tick.post == here,
        }
        for tick in reminder.checklist
    ]
    rule = reminder.rule and spoken(reminder.rule)
    return {"says": spoken(reminder.says), "rule": rule, "checklist": checklist}
