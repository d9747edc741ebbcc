import pytest

from blockbook.editor.conversion import describe
from blockbook.editor.draft import draft_of
from interlock import read_layout
from tests.api.calls import bearer
from tests.railway import description, new_line


def short():
    return draft_of(read_layout(description("zugmeldung-short")))


def test_a_draft_keeps_the_setting():
    assert describe(short())["sections"][0]["departures"] is False


@pytest.mark.parametrize(
    "typed", [{"track": "double"}, {"system": "coupled"}, {"departures": True}]
)
def test_a_setting_that_is_hidden_or_usual_is_left_out(typed):
    draft = short()
    draft.sections[0].values |= typed
    assert "departures" not in describe(draft)["sections"][0]


@pytest.mark.django_db
def test_the_api_describes_the_setting_and_answers_with_it(client):
    new_line("zugmeldung-short")
    headers = bearer()
    line = client.get("/api/v1/lines/line/", headers=headers).json()
    assert line["sections"][0]["departures"] is False
    schemas = client.get("/api/v1/schema/?format=json", headers=headers).json()["components"]
    section = schemas["schemas"]["SectionDescription"]
    assert "departures" in section["properties"]
