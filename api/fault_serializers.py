"""The fault register, as the API answers with it."""

from typing import Any

from rest_framework import serializers as s

from blockbook.faults.models import Fault, Kind, State
from blockbook.journal.models import Entry
from blockbook.journal.presenters import local


class FaultEntrySerializer(s.Serializer[Any]):
    seq = s.IntegerField()
    op = s.CharField()
    post = s.CharField()
    part = s.CharField(allow_null=True)
    time = s.DateTimeField(help_text="The time that the post wrote.")
    actor = s.CharField()
    actor_id = s.CharField()
    wording = s.CharField(help_text="What the entry says, in the reader's language.")
    text = s.CharField(allow_null=True, help_text="The writer's own words.")


class FaultSerializer(s.Serializer[Any]):
    seq = s.IntegerField(help_text="Of the entry that opened the row.")
    kind = s.ChoiceField(
        Kind.values,
        help_text="A seal was broken: `seal` to give a release back, `closing` to close a track.",
    )
    section = s.CharField()
    post = s.CharField()
    part = s.CharField(allow_null=True)
    article = s.CharField(allow_null=True, help_text="Null without coupled instruments.")
    description = s.CharField(help_text="What the report says, the reporter's words included.")
    text = s.CharField(allow_null=True, help_text="The reporter's own words.")
    reported_by = s.CharField()
    reported_by_id = s.CharField()
    reported_at = s.DateTimeField()
    date = s.DateField()
    state = s.ChoiceField(State.values)
    seals_broken = FaultEntrySerializer(many=True)
    steps = FaultEntrySerializer(many=True)
    repair = FaultEntrySerializer(allow_null=True)
    out_of_order_seconds = s.IntegerField(
        allow_null=True, help_text="Until the repair, or so far. Null if it was no fault."
    )

    def _entry(self, entry: Entry) -> dict[str, Any]:
        operation = entry.record.operation
        return {
            "seq": entry.seq,
            "op": entry.op,
            "post": entry.post,
            "part": operation.fields.get("part"),
            "time": local(operation.time, self.context["zone"]),
            "actor": operation.actor.name,
            "actor_id": operation.actor.id,
            "wording": entry.wording,
            "text": operation.fields.get("text"),
        }

    def to_representation(self, instance: Fault) -> dict[str, Any]:
        report, time = self._entry(instance.report), instance.out_of_order(self.context["now"])
        return {
            "seq": instance.opened_seq,
            "kind": instance.kind,
            "section": instance.section,
            "post": instance.post,
            "part": instance.part or None,
            "article": instance.article or None,
            "description": report["wording"],
            "text": report["text"],
            "reported_by": report["actor"],
            "reported_by_id": report["actor_id"],
            "reported_at": report["time"],
            "date": instance.day.isoformat(),
            "state": instance.state,
            "seals_broken": [self._entry(seal) for seal in instance.seals],
            "steps": [self._entry(step) for step in instance.steps],
            "repair": instance.repair and self._entry(instance.repair),
            "out_of_order_seconds": None if time is None else int(time.total_seconds()),
        }
