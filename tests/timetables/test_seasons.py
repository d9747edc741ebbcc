"""Many days from one upload, and the calendar."""

from dataclasses import replace
from datetime import date, timedelta
from io import BytesIO, StringIO

import pytest
from django.core.management import CommandError, call_command
from openpyxl import load_workbook

from blockbook.journal.new_lines import open_line
from blockbook.timetables import importer, plan, previews, seasons
from blockbook.timetables.days import chosen_days
from blockbook.timetables.models import Timetable
from blockbook.timetables.presenters import reading_on
from blockbook.timetables.readers.files import unpacked
from blockbook.timetables.readers.parsed_trains import Problems, Unused
from interlock.model.words import say
from tests.api.calls import Api, bearer, problem
from tests.railway import INSTRUCTOR, new_person
from tests.timetables.sheets import DAY, GRID, LAYOUT, VALLEY, imported, zipped
from tests.timetables.test_importing import PAGE, form

SPRING, AUTUMN = date(2027, 3, 28), date(2027, 10, 31)
FEED = {
    "stops.txt": "stop_id,stop_name\na,Aval\nc,Cense\nx,Far\ny,Away",
    "trips.txt": "trip_id,service_id,route_id\n1,week,r\n2,sun,r\n3,all,r",
    "stop_times.txt": "trip_id,stop_id,stop_sequence,arrival_time,departure_time\n"
    "1,a,1,,8:00:00\n1,c,2,8:20:00,\n2,c,1,,1:30:00\n2,a,2,25:20:00,\n"
    "3,x,1,,9:00:00\n3,y,2,9:20:00,",
    "calendar.txt": "service_id,start_date,end_date,"
    "monday,tuesday,wednesday,thursday,friday,saturday,sunday\n"
    "week,20270101,20271231,1,1,1,1,1,0,0\nsun,20270101,20271231,0,0,0,0,0,0,1\n"
    "all,20270101,20271231,1,1,1,1,1,1,1",
    "calendar_dates.txt": "service_id,date,exception_type\nweek,20270329,2\nsun,20270329,1",
}


@pytest.fixture
def line(db):
    return open_line(VALLEY, INSTRUCTOR.actor)


@pytest.fixture
def planner(client, line):
    client.force_login(new_person("planner", line, "supervisor"))
    return client


def stored_days(line):
    return list(line.timetables.values_list("day", flat=True))


def confirm(client, preview):
    return client.post(f"{PAGE}confirm/", {"sealed": preview.context["sealed"]}, follow=True)


def altered_reading(monkeypatch, alter):
    read = importer.reading_of
    monkeypatch.setattr(importer, "reading_of", lambda *given: alter(read(*given)))


@pytest.mark.parametrize("change", [SPRING, AUTUMN])
@pytest.mark.parametrize("raw", [GRID.encode(), zipped(FEED)], ids=["sheet", "feed"])
def test_a_season_is_read_once_and_equals_its_days_one_by_one(line, monkeypatch, raw, change):
    days, readings = chosen_days(change - timedelta(days=9), change + timedelta(days=9), ()), []
    altered_reading(monkeypatch, lambda reading: readings.append(reading) or reading)
    season = seasons.drafted(LAYOUT, unpacked([("file", raw)]), days, ["file"])
    assert len(readings) == 1
    seasons.store(line, previews.verify(line, previews.sign(line, season)))
    saturdays = [day for day in days if day.isoweekday() == 6]
    assert season.skipped == ([] if raw == GRID.encode() else saturdays)
    assert stored_days(line) == [day for day in days if day not in season.skipped]
    for day in season.days:
        assert plan.planned(line, day) == imported(raw, day).trains


def test_sundays_by_the_page(planner, line):
    sunday = date(2027, 5, 9)
    plan.store(line, sunday, imported(GRID, sunday).trains[:1])
    one = planner.post(PAGE, form(GRID))
    preview = planner.post(PAGE, form(GRID, until="2027-10-31", weekdays=["7"]))
    assert "It will replace the timetable of 9 May 2027." in preview.text
    assert 'data-train="103"' in preview.text
    assert len(preview.context["sealed"]) < 2 * len(one.context["sealed"])
    page = confirm(planner, preview)
    assert "stored for 26 days" in page.text
    assert [(kind.train_count, len(kind.days)) for kind in page.context["kinds"]] == [(3, 26)]


def test_a_season_is_stored_whole_or_not_at_all(line, monkeypatch):
    plan.store(line, DAY, before := imported(GRID).trains[:1])
    days = chosen_days(DAY, DAY + timedelta(days=3), ())
    season = seasons.drafted(LAYOUT, unpacked([("file", GRID.encode())]), days, [])
    monkeypatch.setattr(plan, "touch", lambda line: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        seasons.store(line, season)
    assert (stored_days(line), plan.planned(line, DAY)) == ([DAY], before)


def test_the_api_honours_a_files_own_days(line, monkeypatch):
    def on_sundays(reading):
        return replace(reading, runs=[r._replace(weekdays=frozenset({7})) for r in reading.runs])

    saturday = date(2027, 5, 8)
    plan.store(line, saturday, imported(GRID, saturday).trains)
    altered_reading(monkeypatch, on_sundays)
    post, route = Api(bearer()).client.post, f"/api/v1{PAGE}"
    for weekdays, replaced in (("6, 7", []), (["6", "7"], ["2027-05-09"])):
        answer = post(route, form(GRID, until="2027-05-15", weekdays=weekdays)).json()
        assert (answer["days"], answer["replaced"]) == (["2027-05-09"], replaced)
        assert answer["skipped"] == ["2027-05-08", "2027-05-15"]
    assert stored_days(line) == [saturday, date(2027, 5, 9)]
    monkeypatch.setattr(seasons, "MOST_CALLS", 10)
    for field, wrong in (
        ("date", {}),
        ("until", {"until": "2027-05-03"}),
        ("until", {"until": "2028-05-04"}),
        ("until", {"until": "2027-05-31"}),
        ("weekdays", {"weekdays": "0,6"}),
        ("weekdays", {"weekdays": "7"}),
    ):
        assert problem(post(route, form(GRID, **wrong)), 400)["field"] == field


def test_unused_times_and_problems_reach_page_api_and_command(planner, monkeypatch, tmp_path):
    monkeypatch.setattr("blockbook.management.base.migrate", lambda: None)
    (tmp_path / "down.csv").write_bytes(GRID.encode())
    command = "load_timetable", "valley", str(tmp_path), f"--date={DAY}", "--preview"
    api, out = Api(bearer()).client, StringIO()
    unused = Unused("Row 9", "<9:15>", say("It has no station."))
    altered_reading(monkeypatch, lambda reading: replace(reading, unused=[unused]))
    assert "<li>Row 9: “&lt;9:15&gt;”. It has no station." in planner.post(PAGE, form(GRID)).text
    assert api.post(f"/api/v1{PAGE}", form(GRID)).json()["unused"] == [
        {"place": "Row 9", "text": "<9:15>", "why": "It has no station."}
    ]
    call_command(*command, "--until=2027-05-12", "--weekdays=2,3", stdout=out)
    assert "Row 9: “<9:15>”" in out.getvalue()
    assert "on 2027-05-04 – 2027-05-05, 2027-05-11 – 2027-05-12: 3." in out.getvalue()
    assert "will replace the timetable of 2027-05-04." in out.getvalue()

    def refuse(reading):
        raise Problems([say("One."), say("Two.")])

    altered_reading(monkeypatch, refuse)
    assert planner.post(PAGE, form(GRID)).context["form"].non_field_errors() == ["One.", "Two."]
    assert problem(api.post(f"/api/v1{PAGE}", form(GRID)), 400)["problems"] == ["One.", "Two."]
    with pytest.raises(CommandError, match=r"One\.\nTwo\."):
        call_command(*command)


def test_a_copy_keeps_the_times_on_the_clock_and_never_runs_backwards(planner, line):
    plan.store(line, DAY, imported("Station,1,3\nAval,2:50,10:00\nCense,3:10,10:20").trains)
    preview = planner.post(f"{PAGE}{DAY}/copy/", {"date": "2027-03-20", "until": SPRING})
    confirm(planner, preview)

    def times(day):
        calls = (call for train in plan.planned(line, day) for call in train.calls)
        return [reading_on(LAYOUT, day, call.leaves) for call in calls]

    assert times(date(2027, 3, 21)) == ["02:50", "03:10", "10:00", "10:20"]
    assert times(SPRING) == ["03:50", "04:10", "10:00", "10:20"]
    assert "Choose another day" in planner.post(f"{PAGE}{DAY}/copy/", {"date": DAY}).text


def test_a_download_is_text_and_imports_again(planner, line):
    plan.store(line, DAY, trains := imported(GRID).trains)
    assert imported(planner.get(f"{PAGE}{DAY}/sheet/").getvalue()).trains == trains
    start, middle, end = trains[1].calls
    middle = replace(middle, stops=False, track="02", remark="=1+1")
    plan.store(line, DAY, [plan.Train("00103", (start, middle, end), "Owl", "Mail")])
    sheet = load_workbook(BytesIO(planner.get(f"{PAGE}{DAY}/sheet/").getvalue())).active
    expected = ["00103", "Owl", "Pré-Fleuri", "24:05", "24:06", "no", "02", "=1+1", "Mail"]
    assert [(cell.value, cell.data_type) for cell in sheet[3]] == [(e, "s") for e in expected]


def test_the_calendar_pages_through_days_of_an_older_version(planner, line):
    days = [date(2100 + month // 12, month % 12 + 1, 1) for month in range(14)]
    for day in days:
        plan.store(line, day, imported(GRID, day).trains)
    Timetable.objects.filter(day=days[0]).update(pattern="", train_count=0)
    first = planner.get(PAGE).context
    assert [(kind.train_count, kind.days) for kind in first["kinds"]] == [(3, days[:11])]
    assert f"{PAGE}{days[-1]}/" in planner.get(PAGE, {"from": first["later"]}).text
