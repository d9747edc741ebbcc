from datetime import date

import pytest

from blockbook.timetables.importer import draft
from blockbook.timetables.line_proposals import propose
from interlock import Malformed
from tests.timetables.sheets import DAY, LAYOUT, TRAINS, imported, trains, warnings, zipped

FEED = {
    "agency.txt": "agency_timezone\nEurope/Paris",
    "stops.txt": "stop_id,stop_name,parent_station,stop_lat,stop_lon\n1,AVAL,,50,4\n"
    "2,Pre Fleuri,,50.1,4\n2b  ,Platform b,2,50.1,4\n3,Cense,,50.2,4",
    "routes.txt": "route_id,route_type\nrail,103\nbus,700",
    "trips.txt": "route_id,service_id,trip_id,trip_short_name\nrail,week,b,101\nrail,week,a,101\n"
    "bus,week,c,901\nrail,feast,d,103",
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\nweek,1,1,1,1,1,0,0,20270501,20270531",
    "calendar_dates.txt": "service_id,date,exception_type\nweek,20270506,2\nfeast,20270506,1\n"
    "feast,20271031,1",
    "stop_times.txt": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "a,8:10:00,8:10:00,2b,10\na,8:00:00,8:00:00,1,9\nb,8:12:00,,2,1\nb,8:20:00,8:20:00,3,2\n"
    "c,9:00:00,9:00:00,1,1\nc,9:30:00,9:30:00,3,2\n"
    "d,23:50:00,23:50:00,1,1\nd,24:05:00,24:06:00,2,2\nd,24:15:00,24:15:00,3,3",
}
EVERY = "trip_id,start_time,end_time,headway_secs\n"


def test_trips_join_into_a_train_and_buses_stay_out():
    nested = {f"a/b/{name}": text for name, text in FEED.items()}
    loose = draft(LAYOUT, [(name, text.encode("utf-16")) for name, text in FEED.items()], DAY)
    for found in (imported(zipped(nested | {"__MACOSX/a/b/._stops.txt": "\0"})), loose):
        assert (trains(found), found.warnings) == ({"101": TRAINS["101"]}, [])


@pytest.mark.parametrize("day", [date(2027, 5, 6), date(2027, 10, 31)], ids=["feast", "25 hours"])
def test_exceptions_to_the_calendar(day):
    assert trains(imported(zipped(FEED), day)) == {"103": TRAINS["103"]}


def test_a_day_without_trains_is_told_the_dates():
    with pytest.raises(Malformed, match=r"on 2027-05-08\. It covers 2027-05-01 to 2027-10-31"):
        imported(zipped(FEED), date(2027, 5, 8))


def test_frequencies():
    feed = zipped(FEED | {"frequencies.txt": EVERY + "d,6:00:00,7:00:00,1800"})
    assert trains(imported(feed, date(2027, 5, 6))) == {
        "103-0600": "p1 06:00, p2 06:15 06:16, p3 06:25",
        "103-0630": "p1 06:30, p2 06:45 06:46, p3 06:55",
    }


def test_a_feed_of_buses_from_elsewhere_is_taken_with_warnings():
    changes = {"routes.txt": "route_id,route_type\nrail,3\nbus,3"}
    zone, buses = warnings(zipped(FEED | changes | {"agency.txt": "agency_timezone\nAsia/Tokyo"}))
    assert "Asia/Tokyo" in zone
    assert "none of its routes" in buses


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"stops.txt": None}, "lacks stops.txt"),
        ({"trips.txt": "trip_id\na"}, "trips.txt: The column service_id is missing"),
        ({"stops.txt": "stop_id\n1"}, "stop_times.txt: Row 2, column stop_id: “2b”"),
        ({"frequencies.txt": EVERY + "a,6:00:00,7:00:00,0"}, "column headway_secs"),
        ({"frequencies.txt": EVERY + "a,0:00:00,47:00:00,1\n" * 2}, "The frequencies make more"),
        ({"other/stop_times.txt": ""}, "several feeds"),
    ],
)
def test_a_broken_feed(changes, message):
    files = {name: text for name, text in (FEED | changes).items() if text is not None}
    with pytest.raises(Malformed, match=message):
        imported(zipped(files))


def test_posts_are_proposed_in_running_order():
    [proposal] = propose("feed.zip", zipped(FEED))
    assert (proposal.name, proposal.trains) == ("AVAL – Cense", 2)
    assert proposal.posts == [
        {"id": "aval", "name": "AVAL", "km": 0},
        {"id": "pre-fleuri", "name": "Pre Fleuri", "km": 11.1},
        {"id": "cense", "name": "Cense", "km": 22.2},
    ]
