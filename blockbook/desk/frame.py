"""A post's lever frame, works and waiting messages, for the desk and for the officer's page."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from blockbook.books.presenters import last_exchanges
from blockbook.desk.buttons import Lane
from blockbook.journal.state import Snapshot, post_key
from blockbook.lines.clock import line_clock
from blockbook.people.access import Visit
from blockbook.text.wording import spoken
from interlock import Layout, Post, Role
from interlock.engine.turns import due_for_works
from interlock.model.frame_state import AUXILIARY_KEY, Message, Stage, Works
from interlock.model.layout import Lever
from interlock.model.state import PostState
from interlock.post.frame.answers import words_of
from interlock.post.frame.authorisations import awaiting_orders
from interlock.post.frame.guidance import naming
from interlock.post.frame.kinds import CHECKS, KINDS
from interlock.post.frame.levers import is_held, position
from interlock.post.frame.protection import device_word, on_lever
from interlock.post.frame.route_table import KIND, NORMAL, POSITION, REVERSE, route
from interlock.post.frame.works import protection_says, reminders_of, works_named

LAST_EXCHANGES = 2
NO_FORM_FIELDS = dict.fromkeys(("lever", "position", "signal", "train", "from"))


def steps_json(op: str, **fields: Any) -> str:
    """Encode a button's request. A field set to None is left out of its form."""
    return json.dumps([{"op": op, **fields}])


@dataclass(frozen=True)
class Frame:
    visit: Visit
    snapshot: Snapshot
    post: Post
    holder: Role
    """This says whether the page is the signaller's or the officer's."""

    @property
    def layout(self) -> Layout:
        return self.visit.line.layout

    @property
    def state(self) -> PostState:
        return self.snapshot.state.posts[self.post.id]

    @property
    def seen(self) -> int:
        return self.snapshot.changed[post_key(self.post.id)]

    def may(self, op: str, role: Role | None = None) -> bool:
        return self.visit.rights.may(self.layout, self.snapshot.state, op, self.post.id, "", role)

    @cached_property
    def may_move(self) -> bool:
        return self.holder is Role.SIGNALLER and self.may("move_lever")

    @cached_property
    def is_officer(self) -> bool:
        return self.holder is Role.OFFICER and self.may("open_works")

    def _lever(self, lever: Lever) -> dict[str, Any]:
        stands = position(self.state, lever.id)
        protection = [each for w in self.state.works if (each := on_lever(w, lever.id))]
        held = stands == REVERSE and is_held(self.state, lever.id)
        to = NORMAL if stands == REVERSE else REVERSE
        needs = route(self.post.levers, lever.id).items()
        return {
            "id": lever.id,
            "kind": lever.kind,
            "kind_word": spoken(KIND.word(lever.kind)),
            "position": stands,
            "position_word": spoken(POSITION.word(stands)),
            "devices": {each.device for each in protection},
            "protection": list(dict.fromkeys(spoken(device_word(each)) for each in protection)),
            "needs": [f"{other} {spoken(POSITION.word(wanted))}" for other, wanted in needs],
            "steps": steps_json("move_lever", lever=lever.id, to=to),
            "when_clear": held
            and steps_json("move_lever", lever=lever.id, to=to, route_clear=True),
        }

    @cached_property
    def levers(self) -> list[dict[str, Any]]:
        return [self._lever(lever) for lever in self.post.levers.values()]

    def _lane(self, works: Works) -> Lane:
        lane = Lane("")
        for due in due_for_works(self.layout, self.snapshot.state, self.post.id, works):
            if self.may_move:
                lane.offer(self.layout, self.snapshot.state, "", due, one_go=False)
            else:
                lane.wait_for(self.layout, "", due)
        if works.round.stage in (Stage.ASKED, Stage.RESTORED):
            lane.waiting.append(_("The officer's answer is awaited."))
        return lane

    def _orders(self, works: Works) -> list[dict[str, Any]]:
        """List the movements that this person can order now, each with its checks."""
        awaiting = awaiting_orders(self.layout, self.snapshot.state, self.post.id, works)
        named = naming(self.post.levers, works)
        return [
            {
                "label": _("Authorise the auxiliary key")
                if lever == AUXILIARY_KEY
                else _("Order one movement of lever %(lever)s") % {"lever": lever},
                "checks": [(check, _(CHECKS[check])) for check in checks],
                "steps": steps_json("authorise", moves=lever, **named),
            }
            for lever, (protection, checks) in awaiting.items()
            if works.acknowledged and works.order != lever
            if (protection.by == Role.OFFICER) == (self.holder is Role.OFFICER)
            if self.may("authorise", Role(protection.by))
        ]

    @cached_property
    def works(self) -> list[dict[str, Any]]:
        return [
            {
                "works": works,
                "work": _(KINDS[works.kind].work),
                "protection": [spoken(phrase) for phrase in protection_says(works.protection)],
                "reminders": [spoken(each) for each in reminders_of(works.article, works.kind)],
                "lane": self._lane(works),
                "orders": self._orders(works),
                "close": steps_json(
                    "close_works",
                    **{"lever": None, "equipment": None} | naming(self.post.levers, works),
                ),
            }
            for works in self.state.works
        ]

    def _message(self, message: Message) -> dict[str, Any]:
        works = works_named(self.state, message.works)
        asking = works and works.round.stage is Stage.ASKED
        return {
            "number": message.number,
            "from": _("the officer")
            if message.speaker == Role.OFFICER
            else self.layout.posts[message.post].name,
            "words": spoken(words_of(self.layout, self.post.id, self.state, message, False)),
            "answer": spoken(words_of(self.layout, self.post.id, self.state, message, True)),
            "signal": works.round.signal if works and asking else "",
            "steps": steps_json("reply_message", answers=message.number),
            "may_answer": self.may("reply_message", self.holder),
        }

    @cached_property
    def messages(self) -> list[dict[str, Any]]:
        return [self._message(each) for each in self.state.waiting if each.listener == self.holder]

    @cached_property
    def exchanges(self) -> Sequence[object]:
        line = self.visit.line
        return last_exchanges(
            line, self.post.id, self.holder, LAST_EXCHANGES, line_clock(line).date()
        )

    @property
    def writing(self) -> list[tuple[str, str]]:
        """List the label and request of each message, order or notice this person may write."""
        listeners = {"signaller": _("the signaller")}
        if self.holder is Role.SIGNALLER:
            neighbours = sorted(self.layout.neighbours(self.post.id))
            listeners = {"officer": _("the officer")}
            listeners |= {post: self.layout.posts[post].name for post in neighbours}
        found = [
            (
                _("Message to %(listener)s") % {"listener": name},
                steps_json("send_message", form="free", to=to, **NO_FORM_FIELDS),
            )
            for to, name in listeners.items()
            if self.may("send_message", self.holder)
        ]
        for op, label in (
            ("issue_order", _("Issue a written order")),
            ("safety_notice", _("Write in the safety book")),
        ):
            found += [(label, steps_json(op))] if self.may(op) else []
        return found
