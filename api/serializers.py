"""What the API answers with. Input is read by `interlock`, from each operation's declaration."""

import json
from typing import Any

from drf_spectacular.utils import extend_schema_field
from rest_framework import serializers as s

from api.schema_parts import ref
from blockbook.alerts.models import Alert
from blockbook.alerts.presenters import as_data
from blockbook.books.models import BookRow, Exchange
from blockbook.journal.presenters import entry_data, local
from blockbook.journal.record import ACCEPTED, REFUSED
from blockbook.lines.models import Line


class EntrySerializer(s.Serializer[Any]):
    seq = s.IntegerField()
    op = s.CharField()
    post = s.CharField()
    section = s.CharField(allow_null=True)
    train = s.CharField(allow_null=True)
    time = s.DateTimeField(help_text="The time that the post wrote.")
    recorded_at = s.DateTimeField(help_text="When the server took it.")
    actor = s.CharField(help_text="The name of the person or token.")
    actor_id = s.CharField()
    role = s.CharField()
    outcome = s.ChoiceField([ACCEPTED, REFUSED])
    flags = s.ListField(child=s.CharField())
    wording = s.CharField(help_text="What the entry says, in the reader's language.")
    facts = s.DictField(help_text="What the rules worked out.")
    code = s.CharField(allow_null=True, help_text="Of a refusal.")
    rule = s.CharField(allow_null=True, help_text="Of a refusal.")
    detail = s.CharField(allow_null=True, help_text="Of a refusal.")
    previous = s.CharField()
    hash = s.CharField()

    def get_fields(self) -> dict[str, Any]:
        # A serializer has an attribute of this name, so it cannot be declared above.
        return super().get_fields() | {"fields": s.DictField(help_text="The operation's own.")}

    def to_representation(self, instance: Any) -> dict[str, Any]:
        return entry_data(instance, self.context["zone"])


class BookRowSerializer(EntrySerializer):
    number = s.IntegerField(
        allow_null=True,
        help_text="Null for a bell signal (art. 415) or a neighbour's correction.",
    )
    date = s.DateField()
    corrected_by = s.IntegerField(allow_null=True, help_text="The `seq` of its correction.")

    def to_representation(self, instance: BookRow) -> dict[str, Any]:
        return {
            "number": instance.number,
            "date": instance.day.isoformat(),
            "corrected_by": instance.corrected_by,
            **super().to_representation(instance.entry),
        }


class ExchangeSerializer(s.Serializer[Any]):
    number = s.IntegerField(
        allow_null=True, help_text="This book's own: null until its holder has answered."
    )
    seq = s.IntegerField(help_text="The message's.")
    date = s.DateField(help_text="The message's.")
    post = s.CharField(help_text="Where the message was sent.")
    speaker = s.CharField(help_text="`signaller` or `officer`.")
    to_post = s.CharField()
    listener = s.CharField(help_text="`signaller` or `officer`.")
    message_number = s.IntegerField()
    message_time = s.DateTimeField()
    message = s.CharField()
    message_corrected_by = s.IntegerField(allow_null=True)
    answer = s.CharField(allow_null=True)
    answer_number = s.IntegerField(allow_null=True)
    answer_time = s.DateTimeField(allow_null=True)
    answer_seq = s.IntegerField(allow_null=True)
    answer_corrected_by = s.IntegerField(allow_null=True)

    def to_representation(self, instance: Exchange) -> dict[str, Any]:
        zone, message, answer = self.context["zone"], instance.message, instance.answer
        worked_out = {
            "number": instance.number_in(self.context["post"], self.context["holder"]),
            "date": instance.day.isoformat(),
            "message": message.wording,
            "message_time": local(message.record.operation.time, zone),
            "answer": answer and answer.wording,
            "answer_time": answer and local(answer.record.operation.time, zone),
        }
        return {name: getattr(instance, name, None) for name in self._declared_fields} | worked_out


class AlertSerializer(s.ModelSerializer[Alert]):
    detail = s.CharField(source="__str__")
    severity = s.ChoiceField(["danger", "warning", "note"])
    open = s.BooleanField()
    acknowledger_id = s.CharField(allow_null=True, help_text="Like an entry's `actor_id`.")

    class Meta:
        model = Alert
        fields = [
            *("id", "kind", "section", "subject", "detail", "open"),
            *("opened_at", "opened_seq", "closed_at", "closed_seq"),
            *("severity", "acknowledged_at", "acknowledged_by", "acknowledger_id", "escalated_at"),
        ]

    def to_representation(self, instance: Alert) -> dict[str, Any]:
        return as_data(instance)


@extend_schema_field(ref("PostDescription"))
class _Post(s.DictField):
    pass


@extend_schema_field(ref("SectionDescription"))
class _Section(s.DictField):
    pass


class LineSerializer(s.Serializer[Any]):
    id = s.CharField()
    name = s.CharField()
    kind = s.ChoiceField(["live", "training", "meeting"])
    timezone = s.CharField()
    shared_desk = s.BooleanField()
    posts = s.ListField(child=_Post())
    sections = s.ListField(child=_Section())
    seq = s.IntegerField(help_text="Of its latest entry.")

    def to_representation(self, instance: Line) -> dict[str, Any]:
        layout = instance.layout
        described: dict[str, Any] = json.loads(instance.description)
        return described | {
            "name": instance.name,
            "kind": layout.kind,
            "timezone": str(layout.zone),
            "shared_desk": layout.shared_desk,
            "seq": instance.seq,
        }


class ProblemSerializer(s.Serializer[Any]):
    type = s.CharField()
    title = s.CharField()
    status = s.IntegerField()
    code = s.CharField(help_text="Stable: programs may rely on it.")
    detail = s.CharField(help_text="What stands in the way and, in a refusal, whose step is due.")
    field = s.CharField(required=False, allow_null=True, help_text="The field that is wrong.")
    rule = s.CharField(required=False, help_text="The article that refuses it.")
    seq = s.IntegerField(required=False, help_text="The refusal's place in the journal.")
    offers = s.ListField(child=s.CharField(), required=False, help_text="What to do instead.")


class BatchResultSerializer(s.Serializer[Any]):
    entries = EntrySerializer(many=True)
    refusal = ProblemSerializer(allow_null=True)
