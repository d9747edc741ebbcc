import pytest

from api.ignored_parameters import HEADER, LONGEST_NAME, MOST_NAMES
from tests.api.calls import READS, REMARK, problem
from tests.railway import work


@pytest.mark.parametrize("route", [*READS, "figures/", "books/register/", "timetable/"])
def test_a_misspelt_filter_is_named_and_the_answer_kept(api, line, route):
    work(line, "p1", "A", train="1")
    plain, misspelt = (api.get(f"/lines/line/{route}{query}") for query in ("", "?trian=2&dat="))
    assert HEADER not in plain
    assert (misspelt.status_code, misspelt[HEADER]) == (200, "trian, dat")
    assert route == "state/" or misspelt.content == plain.content  # The state has the clock.


@pytest.mark.parametrize(
    "path",
    [
        "/lines/?after=a&limit=1&format=json",
        "/lines/line/journal/?post=p1&section=&train=1&op=A&outcome=refused&date=2024-06-01",
        "/lines/line/alerts/?open=true&kind=x&section=s",
        "/lines/line/faults/?post=p1&state=open&format=csv",
        "/lines/line/posts/p1/books/block/?bell=true&section=s&since=2024-06-01&run=1&until=",
        "/lines/line/events/?after=0",
        "/hand-signals/cover/?km=1&attended=true&track=single",
    ],
)
def test_a_good_filter_is_not_named(api, line, path):
    response = api.get(path)
    assert (response.status_code, response.get(HEADER)) == (200, None)


def test_a_parameter_of_an_operation_is_named(api, line):
    assert api.post("/lines/line/operations/?time=08:00", REMARK)[HEADER] == "time"


def test_a_failed_request_names_nothing(api, line):
    response = api.get("/lines/line/journal/?date=never&limit=1")
    assert problem(response, 400)["field"] == "date"
    assert HEADER not in response


def test_odd_names_stay_text_and_the_header_short(api, line):
    assert api.get("/lines/?a%0D%0Ab,%C3%A9=1")[HEADER] == "a%0D%0Ab%2C%C3%A9"
    names = api.get("/lines/?" + "&".join(f"{n}{'x' * 99}" for n in range(50)))[HEADER].split(", ")
    assert [len(name) for name in names] == [LONGEST_NAME] * MOST_NAMES
