"""The schema of the messages that webhook endpoints are sent."""

from api.schema_parts import Schema, record, ref
from blockbook.alerts.signals import ACKNOWLEDGED, CLOSED, OPENED
from blockbook.journal.record import ACCEPTED, REFUSED

_CHANGES = {"Entry": (ACCEPTED, REFUSED), "Alert": (OPENED, ACKNOWLEDGED, CLOSED)}
_HEADERS = {
    "webhook-id": "The same in every retry.",
    "webhook-timestamp": "When this attempt was made, in Unix seconds.",
    "webhook-signature": "HMAC-SHA256, to the Standard Webhooks specification.",
}


def message_schemas() -> Schema:
    return {
        f"{subject}Message": record(
            type={"type": "string", "enum": [f"{subject.lower()}.{each}" for each in changes]},
            timestamp={"type": "string", "format": "date-time"},
            line={"type": "string"},
            data=ref(subject),
        )
        for subject, changes in _CHANGES.items()
    }


def _delivery(subject: str) -> Schema:
    header = {"in": "header", "required": True, "schema": {"type": "string"}}
    body = {"application/json": {"schema": ref(f"{subject}Message")}}
    return {
        "operationId": f"{subject.lower()}_message",
        "summary": f"An {subject.lower()} is {' or '.join(_CHANGES[subject])}",
        "parameters": [header | {"name": n, "description": words} for n, words in _HEADERS.items()],
        "requestBody": {"required": True, "content": body},
        "responses": {
            "2XX": {"description": "Delivered."},
            "410": {"description": "Pauses the endpoint."},
        },
    }


def webhooks() -> Schema:
    return {subject.lower(): {"post": _delivery(subject)} for subject in _CHANGES}
