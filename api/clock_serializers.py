from typing import Any

from rest_framework import serializers as s

from blockbook.hall_clocks.models import Source, Trouble
from blockbook.hall_clocks.status import STATES


class FollowSerializer(s.Serializer[Any]):
    name = s.CharField(required=False, allow_blank=True, help_text="Needed among several clocks.")
    url = s.CharField(required=False, allow_blank=True, help_text="For JMRI and Tellurian.")
    hall_network = s.BooleanField(required=False, help_text="Allows private and loopback hosts.")

    def get_fields(self) -> dict[str, Any]:
        # A serializer has an attribute `source` of its own.
        return {"source": s.ChoiceField(Source.values), **super().get_fields()}


class FollowedSerializer(FollowSerializer):
    state = s.ChoiceField(STATES)
    went_back_to = s.TimeField(format="%H:%M", allow_null=True)
    trouble = s.ChoiceField(Trouble.values, allow_blank=True)


class ServeSerializer(s.Serializer[Any]):
    name = s.CharField()
