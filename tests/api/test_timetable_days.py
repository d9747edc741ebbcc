"""Listing, copying and removing the days of a timetable."""

import pytest

from tests.api.calls import ROOT, problem
from tests.timetables.planning import DAY, store, train

DAYS = "/lines/line/timetable/days/"
COPY = f"{DAYS}{DAY}/copy/"


@pytest.fixture(autouse=True)
def _planned(line):
    store(line, train("101", "p1 08:00", "p2 08:10"))


def test_a_day_is_copied_listed_and_removed(api):
    asked = {"date": "2025-03-20", "until": "2025-03-30", "weekdays": [7]}
    sundays = ["2025-03-23", "2025-03-30"]
    preview = api.post(COPY, asked | {"preview": True})
    assert preview.json() == {"days": sundays, "replaced": [], "stored": False}
    assert api.column(DAYS, "date") == [str(DAY)]
    assert api.post(COPY, asked).status_code == 201
    assert api.post(COPY, asked).json()["replaced"] == sundays
    assert api.column(DAYS + "?limit=1", "date") == [str(DAY), *sundays]
    (copy,) = api.rows("/lines/line/timetable/?date=2025-03-30")
    assert copy["calls"][0]["departure"] == "2025-03-30T08:00:00+02:00"
    assert api.client.delete(f"{ROOT}{DAYS}{DAY}/").status_code == 204
    assert api.column(DAYS, "date") == sundays
    problem(api.post(COPY, asked), 404)


def test_a_day_stored_without_a_count_is_counted(api, line):
    line.timetables.update(train_count=0)
    assert api.column(DAYS, "trains") == [1]


def test_bad_input_names_its_field_and_stores_nothing(api):
    day = {"date": "2025-03-20"}
    for body, field in [
        ({"date": str(DAY)}, "date"),
        (day | {"until": "2027-01-01"}, "until"),
        (day | {"weekdays": [4, 8]}, "weekdays[1]"),
        (day | {"preveiw": True}, "preveiw"),
        (day | {"\ud800": True}, "\\ud800"),
    ]:
        assert problem(api.post(COPY, body), 400)["field"] == field
    assert problem(api.post(COPY + "?preview=true", day), 400)["field"] == "preview"
    assert problem(api.get(DAYS + "?after=2025-02-30"), 400)["field"] == "after"
    problem(api.client.delete(f"{ROOT}{DAYS}never/"), 404)
    assert api.column(DAYS, "date") == [str(DAY)]
